package query

import (
	"context"
	"maps"

	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/syntax"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "BRACKETS", Required: []string{"IN"},
		Optional: []string{"NOT IN", "ALSO IN", "CROSSING", "BY", "MIN", "ON", "SHOW", "SAMPLE", "WHERE"},
		Usage: "BRACKETS IN corpus.name [NOT IN corpus.other] [ALSO IN ...] [CROSSING ...] " +
			"[BY label | words | tags | size | length | layer | field, ... [MIN k]] [ON layer, ...] [SHOW field, ...] [SAMPLE n] [WHERE condition]",
	},
	summary: "lists or counts the brackets of one treebank that others lack, share or cross",
	columns: "sentence, the fields of SHOW, label, left, match, right; or the keys of BY, count, total, share",
	example: "BRACKETS IN masc.gold NOT IN masc.ccl BY tags WITH label = 'PP' LIMIT 10",
	options: []method.Option{
		labelOption,
		textOption("protocol", eval.Top.String(), "inner leaves out the whole-sentence span", eval.Top.String(), eval.Inner.String()),
		minConfidenceOption,
		contextOption,
		method.Seed(),
	},
	prepare: prepareBrackets,
})

func prepareBrackets(a *arguments) (plan, error) {
	options := a.options()
	m := bracketMatcher{
		in: a.treebankName(a.term("IN")), label: labelFilter(options["label"].String()),
		protocol: protocolNamed(options["protocol"].String()), minConfidence: float32(options["min_confidence"].Float()),
	}
	for _, test := range bracketTests {
		for _, test.name = range a.treebanksOf(m.in, a.terms(test.clause)) {
			m.tests = append(m.tests, test)
		}
	}
	m.keepsRejected = a.Clause("BY") != nil
	request := hitRequest{in: m.in, where: a.where(), bind: m.bind}
	if a.Clause("BY") != nil {
		return a.bracketGroupsPlan(request), nil
	}
	if least := a.term("MIN"); least != nil {
		return plan{}, least.Errorf("MIN needs BY")
	}
	list, layers, width := a.listing(options), a.layerNames(), options["context"].Int()
	return request.plan(func(ctx context.Context, x *execution, s *search) error {
		describe, err := concordanceCells(x, s.corpus, layers, width)
		if err != nil {
			return err
		}
		return list.run(ctx, x, s, []string{"label", "left", "match", "right"}, func(row Row, h hit) Row {
			return describe(append(row, corpus.Text(h.node.Label)), h)
		})
	}, list.steps()...), nil
}

func (a *arguments) bracketGroupsPlan(request hitRequest) plan {
	for _, keyword := range []string{"SHOW", "SAMPLE"} {
		if clause := a.Clause(keyword); clause != nil {
			a.fail(syntax.Errorf(clause.Pos.Offset, "%s applies to a concordance, and BY gives groups instead", keyword))
		}
	}
	by, least := grouping{by: a.mentions("BY"), on: a.layerName()}, a.count("MIN", 1)
	return request.plan(func(ctx context.Context, x *execution, s *search) error {
		keys, err := by.findKeys(s)
		if err != nil {
			return err
		}
		if err := x.Columns(append(keys.columns(), "count", "total", "share")...); err != nil {
			return err
		}
		groups, err := groupHits(ctx, s, keys, nil)
		if err != nil {
			return err
		}
		maps.DeleteFunc(groups, func(_ string, g *hitGroup) bool { return g.count < least })
		x.SetTotal(len(groups))
		for _, g := range groups.sorted() {
			total := g.count + g.rejected
			if err := x.Row(append(g.keys, corpus.Int(g.count), corpus.Int(total), share(g.count, total))...); err != nil {
				return err
			}
		}
		return nil
	}, "group them, the most frequent first")
}
