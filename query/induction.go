package query

import (
	"context"
	"fmt"
	"maps"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

// An induction is one treebank or layer in the making. It is worked out with no
// lock held, and then published in one change.
type induction struct {
	target   name
	material *material
	derived  db.Derived
	replaces uint64 // the Version that it was planned against; 0 if there was none
	extend   bool   // its trees follow the stored ones

	trees   *db.Trees
	classes *db.Classes // instead, for a layer
	model   *db.ModelChange
}

// newInduction refuses to make a target that would replace what no method can make again.
func newInduction(x *execution, c *db.Corpus, target name, m *material, stored db.Recipe, makesLayer bool) (*induction, error) {
	old, exists := c.Derived(target.part)
	switch {
	case makesLayer:
		if err := c.CanInduceLayer(target.part); err != nil {
			return nil, target.errorf("%v", err)
		}
	case target.part == db.Gold:
		return nil, target.errorf("%s is kept for imported trees; give this treebank another name", target)
	case exists && c.Treebank(target.part) == nil:
		return nil, target.errorf("%s is a layer; give this treebank another name", target)
	case exists && !old.Induced():
		return nil, target.errorf("%s holds imported trees; DROP it first, or give this treebank another name", target)
	}
	inputs := maps.Clone(m.inputs)
	maps.Copy(inputs, stored.Inputs)
	stored.Inputs = inputs
	if readsItself(c, target.part, stored, len(c.Treebanks)+len(c.InducedLayers())) {
		return nil, target.errorf("%s would be made from itself; give it another name", target)
	}
	in := &induction{target: target, material: m, replaces: old.Version, derived: db.Derived{Name: target.part, Seen: m.seen, Recipe: stored}}
	if makesLayer {
		in.classes = &db.Classes{}
	} else {
		in.trees = x.store.NewTrees()
	}
	return in, nil
}

func readsItself(c *db.Corpus, part string, stored db.Recipe, depth int) bool {
	for _, input := range dependencies(c.Name, stored) {
		if derived, _ := c.Derived(input); input == part || depth > 0 && readsItself(c, part, derived.Recipe, depth-1) {
			return true
		}
	}
	return false
}

// learn opens a model on the stored records, if any, and lets it learn from some sentences.
func (m *material) learn(ctx context.Context, x *execution, r recipe, stored method.Records, sentences *roaring.Bitmap) (method.Model, error) {
	var options method.Options
	err := m.view(ctx, x, func(c *db.Corpus) (err error) {
		options, err = r.numericOptions(ctx, c, m.picked)
		return err
	})
	if err != nil {
		return nil, err
	}
	resumes := stored != nil
	if !resumes {
		stored = method.Memory{}
	}
	model, err := r.method.Open(stored, options)
	if err != nil || resumes && sentences.IsEmpty() {
		return model, err
	}
	text, err := m.text(ctx, x, sentences)
	if err != nil {
		return nil, err
	}
	return model, model.Learn(ctx, text)
}

// induce learns from some sentences, on top of the stored model unless that is nil, and parses others.
func (in *induction) induce(ctx context.Context, x *execution, r recipe, stored method.Records, learn, parse *roaring.Bitmap) error {
	model, err := in.material.learn(ctx, x, r, stored, learn)
	if err != nil {
		return err
	}
	if err := in.parse(ctx, x, parse, in.material.modelParser(x, model)); err != nil {
		return err
	}
	in.derived.Recipe.Learned = int(in.material.picked.GetCardinality())
	in.model = &db.ModelChange{Records: map[string][]byte{}, Extend: stored != nil}
	return model.Save(func(key string, value []byte) { in.model.Records[key] = value })
}

func (in *induction) parse(ctx context.Context, x *execution, sentences *roaring.Bitmap, parser batchParser) error {
	return in.material.parse(ctx, x, sentences, parser, func(sentence int, punctuation []bool, tree corpus.Tree) error {
		if in.classes != nil {
			in.classes.Add(sentence, tree.Tags)
			return nil
		}
		return in.trees.Add(sentence, len(punctuation), tree)
	})
}

// publish stores the induction, unless what it was made from has changed.
func (in *induction) publish(ctx context.Context, x *execution) error {
	return x.store.Update(ctx, func(change *db.Change) error {
		err := change.View(func(s *db.Snapshot) error {
			c, err := in.material.find(s)
			if err != nil {
				return err
			}
			if now, _ := c.Derived(in.target.part); now.Version != in.replaces {
				return fmt.Errorf("%s was written by another statement: %w", in.target, db.ErrChanged)
			}
			if added := c.Sentences - in.material.total; added > 0 {
				x.note("%s gained %s meanwhile; REFRESH %s takes them in", c.Name, plural(added, "sentence"), in.target)
			}
			return nil
		})
		switch {
		case err != nil:
			return err
		case in.classes != nil:
			return change.PutLayer(ctx, in.target.corpus, in.derived, in.classes, in.model)
		}
		return change.PutTreebank(in.target.corpus, in.derived, in.trees, in.extend, in.model)
	})
}
