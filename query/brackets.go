package query

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/treepattern"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "BRACKETS", Required: []string{"IN"},
		Optional: []string{"NOT IN", "ALSO IN", "CROSSING", "BY", "MIN", "ON", "SHOW", "SAMPLE", "WHERE"},
		Usage: "BRACKETS IN corpus.name [NOT IN corpus.other] [ALSO IN ...] [CROSSING ...] " +
			"[BY label|words|tags|size, ... [MIN k]] [ON layer, ...] [SHOW field, ...] [SAMPLE n] [WHERE condition]",
	},
	summary: "lists or counts the brackets of one treebank that others lack, share or cross",
	columns: "sentence, the fields of SHOW, label, left, match, right; or the keys of BY, count, total, share",
	example: "BRACKETS IN masc.gold NOT IN masc.ccl BY tags WITH label = 'PP' LIMIT 10",
	options: []method.Option{
		textOption("label", "", "only brackets of this category, such as NP or NP-SBJ"),
		textOption("protocol", eval.Top.String(), "inner leaves out the whole-sentence span", eval.Top.String(), eval.Inner.String()),
		{Name: "min_confidence", Default: corpus.Float(0), Help: "leave out brackets of lower confidence, in every treebank", Max: 1},
		{Name: "context", Default: corpus.Int(5), Max: corpus.MaxSentenceTokens, Help: "tokens shown on each side"},
		method.Seed(),
	},
	prepare: prepareBrackets,
})

// A bracketTest asks that a bracket have one of some fates in another treebank.
type bracketTest struct {
	clause   string
	fates    []eval.Fate
	name     name
	treebank *db.Treebank
}

var bracketTests = []bracketTest{
	{clause: "NOT IN", fates: []eval.Fate{eval.Missing, eval.Crossed}},
	{clause: "ALSO IN", fates: []eval.Fate{eval.Shared}},
	{clause: "CROSSING", fates: []eval.Fate{eval.Crossed}},
}

// A bracketMatcher finds the brackets that COMPARE would count and that pass all
// the tests. Each hit's node has the bracket's category.
type bracketMatcher struct {
	in            name
	treebank      *db.Treebank
	tests         []bracketTest
	label         string
	protocol      eval.Protocol
	minConfidence float32
}

func prepareBrackets(a *arguments) (plan, error) {
	options := a.options()
	m := bracketMatcher{
		in: a.treebankName(a.term("IN")), label: options["label"].String(),
		protocol: protocolNamed(options["protocol"].String()), minConfidence: float32(options["min_confidence"].Float()),
	}
	for _, test := range bracketTests {
		for _, test.name = range a.treebanksOf(m.in, a.terms(test.clause)) {
			m.tests = append(m.tests, test)
		}
	}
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

// bind drops from the search the sentences that any of the treebanks lacks.
func (m bracketMatcher) bind(s *search) (_ matcher, err error) {
	narrow := func(n name, accept func(label string) bool) (*db.Treebank, error) {
		treebank, err := n.findTreebank(s.corpus)
		if err != nil {
			return nil, err
		}
		parsed, err := treebank.SentencesWith(accept)
		if err == nil {
			s.picked = roaring.And(parsed, s.sentences())
		}
		return treebank, err
	}
	m.treebank, err = narrow(m.in, m.wants)
	m.tests = slices.Clone(m.tests)
	for i := 0; i < len(m.tests) && err == nil; i++ {
		m.tests[i].treebank, err = narrow(m.tests[i].name, func(string) bool { return true })
	}
	return m, err
}

func (m bracketMatcher) wants(label string) bool {
	rest, found := strings.CutPrefix(label, m.label)
	return m.label == "" || found && (rest == "" || rest[0] == '-' || rest[0] == '=')
}

// walk visits the brackets that have the wanted label, and says if each passes the tests.
func (m bracketMatcher) walk(ctx context.Context, s *db.Segment, within *roaring.Bitmap, visit func(h hit, passes bool) error) error {
	scorer := eval.Scorer{Protocol: m.protocol, MinConfidence: m.minConfidence}
	var tree, other corpus.Tree
	var marks, fails []bool
	var node treepattern.Hit
	for i := range s.Sentences {
		if within != nil && !within.ContainsInt(i) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		tree, marks = m.treebank.Tree(s.First+i, tree.Brackets), s.AppendPunctuation(marks[:0], i)
		tree.Brackets = eval.AppendConfident(tree.Brackets[:0], tree.Brackets, m.minConfidence)
		fails = append(fails[:0], make([]bool, len(tree.Brackets))...)
		if m.tests == nil {
			scorer.Score(tree, tree, marks)
		}
		for _, test := range m.tests {
			other = test.treebank.Tree(s.First+i, other.Brackets)
			scorer.Score(tree, other, marks)
			for bracket, fate := range scorer.Fates() {
				fails[bracket] = fails[bracket] || !slices.Contains(test.fates, fate)
			}
		}
		for bracket := range scorer.Fates() {
			if b := tree.Brackets[bracket]; m.wants(b.Label) {
				node.Label = corpus.Category(b.Label)
				start, end := trimPunctuation(marks, b.Start, b.End)
				if err := visit(hit{segment: s, sentence: i, start: start, end: end, node: &node}, !fails[bracket]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// trimPunctuation narrows a span that holds a word.
func trimPunctuation(marks []bool, start, end int) (int, int) {
	for marks[start] {
		start++
	}
	for marks[end-1] {
		end--
	}
	return start, end
}

func (m bracketMatcher) each(ctx context.Context, s *db.Segment, within *roaring.Bitmap, visit func(hit) error) error {
	return m.walk(ctx, s, within, func(h hit, passes bool) error {
		if !passes {
			return nil
		}
		return visit(h)
	})
}

func (m bracketMatcher) count(ctx context.Context, s *db.Segment, within *roaring.Bitmap) (count int, err error) {
	err = m.each(ctx, s, within, func(hit) error { count++; return nil })
	return count, err
}

func (m bracketMatcher) explain(_ context.Context, x *execution, in *search) error {
	err := x.step(int(in.picked.GetCardinality()), "read the %s brackets of %s where every treebank has a tree (sentences)", cmp.Or(m.label, "counted"), m.in)
	for _, test := range m.tests {
		if err == nil {
			err = x.step(-1, "keep those %s %s", strings.ToLower(test.clause), test.name)
		}
	}
	return err
}
