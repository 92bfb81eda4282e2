package query

import (
	"context"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

const countColumns = "the keys of BY, count, per_million; with AGAINST: the keys, treebank, count, constituent, crossing, share"

var _ = declare(statement{
	Form: bql.Form{
		Verb: "COUNT", Takes: bql.TokenPattern, Required: []string{"IN"}, Optional: []string{"BY", "ON", "AGAINST", "WHERE"},
		Usage: "COUNT pattern IN corpus [BY match | size | length | layer | field, ...] [ON layer] [AGAINST treebank, ...] [WHERE condition]",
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
		Usage: "COUNT TREES 'pattern' IN corpus.name [BY match | label | size | length | layer | node | field, ...] [ON layer] [AGAINST treebank, ...] [WHERE condition]",
	},
	summary: "counts the nodes that match a tree pattern, or how many of them each treebank brackets",
	columns: countColumns,
	example: "COUNT TREES '@PP <, IN=head' IN masc.gold BY head LIMIT 10",
	options: []method.Option{foldOption},
	prepare: func(a *arguments) (plan, error) { return a.countPlan(a.treeHits()), nil },
})

// A counting is what COUNT does with its hits.
type counting struct {
	grouping
	against []name
}

func (a *arguments) countPlan(request hitRequest, nodes []string) plan {
	c := counting{
		grouping: grouping{by: a.mentions("BY"), on: a.layerName(), nodes: nodes, fold: a.options()["fold"].Bool()},
		against:  a.treebanksOf(request.in, a.terms("AGAINST")),
	}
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

// share is a percentage, and null if the whole is 0.
func share(part, whole int) Value { return corpus.Rounded(100*float64(part)/float64(whole), 2) }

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
	columns := keys.columns()
	if c.against == nil {
		columns = append(columns, "count", "per_million")
	} else {
		columns = append(columns, "treebank", "count", "constituent", "crossing", "share")
	}
	if err := x.Columns(columns...); err != nil {
		return err
	}
	groups, err := groupHits(ctx, s, keys, treebanks)
	if err != nil {
		return err
	}
	tokensOf, err := keys.tokensSearched(ctx, s, groups, len(treebanks))
	if err != nil {
		return err
	}
	sorted := groups.sorted()
	x.SetTotal(len(sorted) * max(1, len(treebanks)))
	for _, g := range sorted {
		if c.against == nil {
			err = x.Row(append(g.keys, corpus.Int(g.count), hitsPerMillion(g.count, tokensOf(g.keys)))...)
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

// tokensSearched returns a function that gives the tokens that a group's hits came from:
// those of the searched sentences that share its fields. If all the keys are
// fields, it also adds the groups that have no hits.
func (keys groupKeys) tokensSearched(ctx context.Context, s *search, groups hitGroups, treebanks int) (func(Row) int, error) {
	onlyFields := !slices.ContainsFunc(keys, func(key groupKey) bool { return !key.isField })
	sizes, values := map[string]int{}, make(Row, len(keys))
	var id []byte
	add := func(tokens int) {
		id = groupID(id[:0], values)
		sizes[string(id)] += tokens
		if onlyFields {
			groups.find(id, values, treebanks)
		}
	}
	var err error
	if slices.ContainsFunc(keys, func(key groupKey) bool { return key.isField }) {
		err = eachSentence(ctx, s.corpus, s.sentences(), func(segment *db.Segment, sentence int) error {
			for i, key := range keys {
				if key.isField {
					values[i] = key.read(hit{segment: segment, sentence: sentence}, nil)
				}
			}
			start, end := segment.Bounds(sentence)
			add(end - start)
			return nil
		})
	} else {
		var tokens int
		tokens, err = s.tokens(ctx)
		add(tokens)
	}
	return func(group Row) int {
		for i, key := range keys {
			if key.isField {
				values[i] = group[i]
			}
		}
		id = groupID(id[:0], values)
		return sizes[string(id)]
	}, err
}
