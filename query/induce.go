package query

import (
	"context"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "INDUCE", Usage: "INDUCE corpus.name USING method [FROM corpus.other, ...] [WHERE condition] [WITH option = value, ...]",
		Takes: bql.OneTerm, Required: []string{"USING"}, Optional: []string{"FROM", "WHERE"},
	},
	summary: "learns a model from sentences, and stores it with their trees; the options are the method's",
	columns: "sentences, brackets",
	example: "INDUCE masc.ccl USING ccl",
	writes:  true,
	prepare: func(a *arguments) (plan, error) { return prepareInduce(a, false) },
})

var _ = declare(statement{
	Form: bql.Form{
		Verb: "INDUCE LAYER", Usage: "INDUCE LAYER corpus.name USING method [WHERE condition] [WITH option = value, ...]",
		Takes: bql.OneTerm, Required: []string{"USING"}, Optional: []string{"WHERE"},
	},
	summary: "learns word classes, and stores them as a layer; the options are the method's",
	columns: "classes, sentences",
	example: "INDUCE LAYER masc.class USING classes",
	writes:  true,
	prepare: func(a *arguments) (plan, error) { return prepareInduce(a, true) },
})

type induceStatement struct {
	target name
	recipe recipe
}

func prepareInduce(a *arguments, layer bool) (plan, error) {
	target := a.treebankName(a.term(""))
	m, err := a.method(a.term("USING"))
	switch {
	case err != nil:
		return plan{}, err
	case m.MakesLayer && !layer:
		return plan{}, a.term("USING").Errorf("%s makes a layer: write INDUCE LAYER %s USING %[1]s", m.Name, target)
	case !m.MakesLayer && layer:
		return plan{}, a.term("USING").Errorf("%s makes trees: write INDUCE %s USING %[1]s", m.Name, target)
	}
	s := induceStatement{target, recipe{method: m, options: a.options(m.Options...), where: a.where(), from: a.from(m, target)}}
	return plan{run: s.run, explain: s.explain}, nil
}

func (s induceStatement) start(ctx context.Context, x *execution) (in *induction, err error) {
	err = x.viewCorpus(ctx, s.target, func(c *db.Corpus) error {
		m, err := gather(ctx, x, c, s.target, s.recipe)
		if err == nil {
			in, err = newInduction(x, c, s.target, m, s.recipe.stored(), s.recipe.method.MakesLayer)
		}
		return err
	})
	return in, err
}

func (s induceStatement) explain(ctx context.Context, x *execution) error {
	in, err := s.start(ctx, x)
	if err != nil {
		return err
	}
	return x.step(int(in.material.picked.GetCardinality()), "learn from and parse the sentences %s", describeRecipe(s.target.corpus, in.derived.Recipe))
}

func (s induceStatement) run(ctx context.Context, x *execution) error {
	columns := []string{"sentences", "brackets"}
	if s.recipe.method.MakesLayer {
		columns = []string{"classes", "sentences"}
	}
	if err := x.Columns(columns...); err != nil {
		return err
	}
	in, err := s.start(ctx, x)
	if err != nil {
		return err
	}
	if err := in.induce(ctx, x, s.recipe, nil, in.material.picked, in.material.picked); err != nil {
		return err
	}
	if err := in.publish(ctx, x); err != nil {
		return err
	}
	if in.material.picked.IsEmpty() {
		x.note("there were no sentences to learn from, so %s is empty", s.target)
	}
	if in.classes != nil {
		return x.Row(corpus.Int(in.classes.Distinct()), corpus.Int(in.classes.Len()))
	}
	return x.Row(corpus.Int(in.trees.Len()), corpus.Int(in.trees.Brackets()))
}
