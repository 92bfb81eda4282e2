package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

const countColumns = "the keys of BY, count, per_million; with AGAINST: the keys, treebank, count, constituent, crossing, percent"

var _ = declare(statement{
	Form: bql.Form{
		Verb: "COUNT", Takes: bql.TokenPattern, Required: []string{"IN"}, Optional: []string{"BY", "ON", "AGAINST", "WHERE"},
		Usage: "COUNT pattern IN corpus [BY match | layer | field, ...] [ON layer] [AGAINST treebank, ...] [WHERE condition]",
	},
	summary: "counts the hits of a token pattern, or how many of them each treebank brackets",
	columns: countColumns,
	example: `COUNT "of"%c "the" [] IN masc BY match LIMIT 10`,
	options: []method.Option{foldOption},
	prepare: func(a *arguments) (plan, error) { return a.countPlan(a.tokenHits(), nil), nil },
})

var _ = declare(statement{
	Form: bql.Form{
		Verb: "COUNT TREES", Takes: bql.OneTerm, Required: []string{"IN"}, Optional: []string{"BY", "ON", "AGAINST", "WHERE"},
		Usage: "COUNT TREES 'pattern' IN corpus.name [BY match | label | layer | node | field, ...] [ON layer] [AGAINST treebank, ...] [WHERE condition]",
	},
	summary: "counts the nodes that match a tree pattern, or how many of them each treebank brackets",
	columns: countColumns,
	example: "COUNT TREES '@PP <, IN=head' IN masc.gold BY head LIMIT 10",
	options: []method.Option{foldOption},
	prepare: func(a *arguments) (plan, error) { return a.countPlan(a.treeHits()), nil },
})

// A counting is what COUNT does with its hits.
type counting struct {
	by      []mention
	on      mention  // the layer of BY match
	nodes   []string // the names in a tree pattern
	against []name
	fold    bool
}

func (a *arguments) countPlan(request hitRequest, nodes []string) plan {
	c := counting{a.mentions("BY"), a.layerName(), nodes, a.treebanksOf(request.in, a.terms("AGAINST")), a.options()["fold"].Bool()}
	if t := a.term("ON"); t != nil && c.by == nil {
		a.fail(t.Errorf("ON gives the layer of BY match; a pattern names its own layers, as in [%s=\"...\"]", c.on.text))
	}
	if c.by == nil && c.against == nil {
		return request.plan(countHits)
	}
	var steps []string
	for _, key := range c.by {
		steps = append(steps, "group by "+key.text)
	}
	for _, treebank := range c.against {
		steps = append(steps, "look for each hit among the brackets of "+treebank.String())
	}
	return request.plan(c.run, steps...)
}

func countHits(ctx context.Context, x *execution, s *search) error {
	if err := x.Columns("count", "per_million"); err != nil {
		return err
	}
	count, err := s.count(ctx)
	if err != nil {
		return err
	}
	tokens, err := s.tokens(ctx)
	if err != nil {
		return err
	}
	x.SetTotal(1)
	return x.Row(corpus.Int(count), hitsPerMillion(count, tokens))
}

// hitsPerMillion is null if there are no tokens.
func hitsPerMillion(count, tokens int) Value {
	return corpus.Rounded(1e6*float64(count)/float64(tokens), 2)
}

func (c counting) run(ctx context.Context, x *execution, s *search) error {
	keys, err := c.findKeys(s)
	if err != nil {
		return err
	}
	treebanks := make([]*db.Treebank, len(c.against))
	for i, n := range c.against {
		if treebanks[i], err = n.findTreebank(s.corpus); err != nil {
			return err
		}
	}
	var columns []string
	for _, key := range c.by {
		columns = append(columns, key.text)
	}
	if c.against == nil {
		columns = append(columns, "count", "per_million")
	} else {
		columns = append(columns, "treebank", "count", "constituent", "crossing", "percent")
	}
	if err := x.Columns(columns...); err != nil {
		return err
	}
	groups, err := groupHits(ctx, s, keys, treebanks)
	if err != nil {
		return err
	}
	sizes, err := keys.sizes(ctx, s, groups, len(treebanks))
	if err != nil {
		return err
	}
	sorted := slices.SortedFunc(maps.Values(groups), func(a, b *hitGroup) int {
		return cmp.Or(cmp.Compare(b.count, a.count), slices.CompareFunc(a.keys, b.keys, Value.Compare))
	})
	x.SetTotal(len(sorted) * max(1, len(treebanks)))
	for _, g := range sorted {
		if c.against == nil {
			err = x.Row(append(g.keys, corpus.Int(g.count), hitsPerMillion(g.count, sizes(g.keys)))...)
		}
		for i := 0; i < len(g.against) && err == nil; i++ {
			err = x.Row(slices.Concat(g.keys, Row{corpus.Text(c.against[i].String())}, g.against[i].cells())...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
