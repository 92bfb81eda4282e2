package query

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb:  "EVALUATE",
		Usage: "EVALUATE method AGAINST corpus.gold [FROM corpus.other, ...] [LEARN condition] [WHERE condition] [WITH option = (value, ...), seed = n..m]",
		Takes: bql.OneTerm, Required: []string{"AGAINST"}, Optional: []string{"FROM", "LEARN", "WHERE"},
	},
	summary: "induces and scores under every combination of the method's options, averages over seeds, and stores nothing; " +
		"it scores the sentences of WHERE, and learns from those of LEARN if given, else from the same",
	columns: "method, each option given but seed, protocol, runs, learned, sentences, precision, recall, f1, f1_sd",
	example: "EVALUATE ccl AGAINST masc.gold LEARN sentence % 10 != 0 WHERE sentence % 10 = 0 WITH direction = ('forward', 'reversed')",
	options: []method.Option{textOption("protocol", eval.Top.String(), "which brackets count", eval.ProtocolNames()[:eval.Evalb]...)},
	prepare: prepareEvaluate,
})

type evaluation struct {
	gold          name
	recipe        recipe // its filter picks the sentences to learn from
	scored        *filter
	axes          []axis // the options given, but for these two:
	seeds, scores axis
}

func prepareEvaluate(a *arguments) (plan, error) {
	m, err := a.method(a.term(""))
	if err != nil {
		return plan{}, err
	}
	if m.MakesLayer {
		return plan{}, a.term("").Errorf("%s makes a layer, and no trees to score", m.Name)
	}
	e := evaluation{gold: a.treebankName(a.term("AGAINST")), scored: a.where(), scores: axis{"protocol", []Value{corpus.Text(eval.Top.String())}}}
	e.recipe = recipe{method: m, where: e.scored, from: a.from(m, e.gold)}
	if learn := a.filter("LEARN"); learn != nil {
		e.recipe.where = learn
	}
	if e.recipe.options, err = method.Resolve(m.Options, nil); err != nil {
		return plan{}, err
	}
	for _, axis := range a.grid(slices.Concat(a.declared.options, m.Options)) {
		switch axis.option {
		case "seed":
			e.seeds = axis
		case "protocol":
			e.scores = axis
		default:
			e.axes = append(e.axes, axis)
		}
	}
	return plan{run: e.run, explain: e.explain}, nil
}

func (e evaluation) explain(ctx context.Context, x *execution) error {
	runs := len(combinations(e.axes)) * max(len(e.seeds.values), 1)
	learning, scoring, err := e.gather(ctx, x, e.with(combinations(e.axes)[0]))
	if err == nil {
		err = x.step(int(learning.picked.GetCardinality()), "in each of %s, learn %s from these sentences", plural(runs, "run"), e.recipe.method.Name)
	}
	if err != nil {
		return err
	}
	return x.step(int(scoring.picked.GetCardinality()), "parse these, and score them against %s", e.gold)
}

func (e evaluation) with(settings method.Options) recipe {
	r := e.recipe
	r.options = maps.Clone(r.options)
	maps.Copy(r.options, settings)
	return r
}

func (e evaluation) run(ctx context.Context, x *execution) error {
	columns := []string{"method"}
	for _, axis := range e.axes {
		columns = append(columns, axis.option)
	}
	if err := x.Columns(append(columns, "protocol", "runs", "learned", "sentences", "precision", "recall", "f1", "f1_sd")...); err != nil {
		return err
	}
	seeds := []method.Options{nil}
	if e.seeds.values != nil {
		seeds = combinations([]axis{e.seeds})
	}
	for _, settings := range combinations(e.axes) {
		runs := make([][]eval.Counts, len(e.scores.values)) // by protocol, then seed
		var learned Value
		for _, seed := range seeds {
			r := e.with(settings)
			maps.Copy(r.options, seed)
			counts, sentences, err := e.once(ctx, x, r)
			if err != nil {
				return err
			}
			for p := range runs {
				runs[p], learned = append(runs[p], counts[p]), cardinality(sentences)
			}
		}
		for p, protocol := range e.scores.values {
			row := Row{corpus.Text(e.recipe.method.Name)}
			for _, axis := range e.axes {
				row = append(row, settings[axis.option])
			}
			row = append(row, protocol, corpus.Int(len(seeds)), learned, corpus.Int(runs[p][0].Sentences))
			if err := x.Row(append(row, summariseRuns(runs[p])...)...); err != nil {
				return err
			}
		}
	}
	return nil
}

// summariseRuns gives the means of precision, recall and F1, and the sample standard deviation of F1.
// Like COMPARE, it gives no scores if there are no sentences.
func summariseRuns(runs []eval.Counts) Row {
	if runs[0].Sentences == 0 {
		return make(Row, 4)
	}
	var precision, recall, f1, squares float64
	n := float64(len(runs))
	for _, run := range runs {
		precision, recall, f1 = precision+run.Spans.Precision(), recall+run.Spans.Recall(), f1+run.Spans.F1()
	}
	for _, run := range runs {
		squares += math.Pow(run.Spans.F1()-f1/n, 2)
	}
	return Row{corpus.Rounded(precision/n, 2), corpus.Rounded(recall/n, 2), corpus.Rounded(f1/n, 2), corpus.Rounded(math.Sqrt(squares/(n-1)), 2)}
}

func (e evaluation) gather(ctx context.Context, x *execution, r recipe) (learning, scoring *material, err error) {
	err = x.viewCorpus(ctx, e.gold, func(c *db.Corpus) error {
		gold, err := e.gold.findTreebank(c)
		if err != nil {
			return err
		}
		if learning, err = gather(ctx, x, c, e.gold, r); err != nil {
			return err
		}
		r.where = e.scored
		if scoring, err = gather(ctx, x, c, e.gold, r); err != nil {
			return err
		}
		return scoring.requireTrees(x, c, gold)
	})
	return learning, scoring, err
}

// once induces by one recipe, and returns the counts under each protocol.
func (e evaluation) once(ctx context.Context, x *execution, r recipe) (counts []eval.Counts, learned *roaring.Bitmap, err error) {
	learning, scoring, err := e.gather(ctx, x, r)
	if err != nil {
		return nil, nil, err
	}
	model, err := learning.learn(ctx, x, r, nil, learning.picked)
	if err != nil {
		return nil, nil, err
	}
	counts, scorers := make([]eval.Counts, len(e.scores.values)), make([]eval.Scorer, len(e.scores.values))
	for p, protocol := range e.scores.values {
		scorers[p] = eval.Scorer{Protocol: protocolNamed(protocol.String()), SpansOnly: true}
	}
	err = scoring.parse(ctx, x, scoring.picked, scoring.modelParser(x, model), func(sentence int, punctuation []bool, tree corpus.Tree) error {
		return scoring.view(ctx, x, func(c *db.Corpus) error {
			gold := c.Treebank(e.gold.part).Tree(sentence, nil)
			for p := range scorers {
				counts[p].Add(scorers[p].Score(gold, tree, punctuation))
			}
			return nil
		})
	})
	return counts, learning.picked, err
}
