package query

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

func prepareParseCorpus(a *arguments) (plan, error) {
	owner := a.corpusName(a.term(""))
	a.term("INTO") // refuses a list
	target, using, where := a.treebanksOf(owner, a.terms("INTO"))[0], a.treebankName(a.term("USING")), a.where()
	if given := a.givenOption("format"); given != nil {
		return plan{}, given.Errorf("format applies to text in quotes, and this parses a corpus")
	}
	start := func(ctx context.Context, x *execution) (in *induction, p *parser, err error) {
		err = x.store.View(ctx, func(s *db.Snapshot) (err error) {
			in, p, err = planParsing(ctx, x, s, target, using, where)
			return err
		})
		return in, p, err
	}
	explain := func(ctx context.Context, x *execution) error {
		in, _, err := start(ctx, x)
		if err != nil {
			return err
		}
		return x.step(int(in.material.picked.GetCardinality()), "parse the sentences %s", describeRecipe(owner.corpus, in.derived.Recipe))
	}
	run := func(ctx context.Context, x *execution) error {
		if err := x.Columns("sentences", "brackets"); err != nil {
			return err
		}
		in, p, err := start(ctx, x)
		if err == nil {
			err = in.parseWith(ctx, x, p, in.material.picked)
		}
		if err == nil {
			err = in.publish(ctx, x)
		}
		if err != nil {
			return err
		}
		return x.Row(corpus.Int(in.trees.Len()), corpus.Int(in.trees.Brackets()))
	}
	return plan{run: run, explain: explain, writes: true}, nil
}

// planParsing prepares to fill target with the trees that another treebank's model gives.
func planParsing(ctx context.Context, x *execution, s *db.Snapshot, target, using name, where *filter) (*induction, *parser, error) {
	c, err := target.findCorpus(s)
	if err != nil {
		return nil, nil, err
	}
	p, err := findTreeParser(s, using)
	if err != nil {
		return nil, nil, err
	}
	// The corpus must itself have whatever the models cannot make.
	layers, treebanks := p.imported()
	needs := recipe{method: p.recipe.method, where: where, from: treebanks}
	if layers != nil {
		if checkLayer(c, layers[0], 0) != nil {
			return nil, nil, fmt.Errorf("the model of %s reads the layer %s, which %s lacks", using, layers[0], c.Name)
		}
		needs.options = method.Options{"layer": corpus.Text(layers[0])}
	}
	m, err := gather(ctx, x, c, target, needs)
	if err != nil {
		return nil, nil, err
	}
	stored := needs.stored()
	stored.Options, stored.From = nil, nil
	stored.Parser, stored.Inputs = using.String(), map[string]uint64{using.String(): p.derived.Version}
	in, err := newInduction(x, c, target, m, stored, false)
	return in, p, err
}

func (in *induction) parseWith(ctx context.Context, x *execution, p *parser, sentences *roaring.Bitmap) error {
	if err := p.open(ctx, x.store); err != nil {
		return err
	}
	return in.parse(ctx, x, sentences, func(ctx context.Context, picked *roaring.Bitmap) ([]corpus.Tree, *method.Text, error) {
		var batch []*corpus.Sentence
		given := map[string][]corpus.Tree{}
		err := in.material.view(ctx, x, func(c *db.Corpus) error {
			return eachSentence(ctx, c, picked, func(s *db.Segment, i int) error {
				for _, part := range in.material.from {
					if len(given[part]) == len(batch) {
						given[part] = append(given[part], corpus.Tree{Brackets: c.Treebank(part).Tree(s.First+i, nil).Brackets})
					}
				}
				batch = append(batch, s.Sentence(i))
				return nil
			})
		})
		if err != nil {
			return nil, nil, err
		}
		return p.parse(ctx, batch, given)
	})
}
