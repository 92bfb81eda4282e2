package query

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/syntax"
)

// refreshWork is what refreshing one treebank or layer comes to.
type refreshWork struct {
	*induction
	old          db.Derived
	recipe       recipe
	parser       *parser // if another treebank's model makes the trees
	learn, parse *roaring.Bitmap
	resume       bool // learning starts from the stored model
	current      bool // there is nothing to do
	how          string
}

func (r refresh) plan(ctx context.Context, x *execution, target name) (*refreshWork, error) {
	w := &refreshWork{}
	err := x.store.View(ctx, func(s *db.Snapshot) error {
		c, err := target.findCorpus(s)
		if err == nil {
			w.old, err = target.findDerived(c)
		}
		if err != nil {
			return err
		}
		if w.old.Recipe.Parser != "" {
			err = w.planParsing(ctx, x, s, target)
		} else {
			err = w.planInduction(ctx, x, c, target)
		}
		// The fault is in the stored recipe, so its offset is no place in this script.
		if fault, ok := errors.AsType[*syntax.Error](err); ok {
			return fmt.Errorf("its recipe no longer fits: %s\n%s", fault.Message, remakeAdvice(target))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	r.decide(w)
	return w, nil
}

func remakeAdvice(target name) string { return "make " + target.String() + " anew, or DROP it" }

func (w *refreshWork) planInduction(ctx context.Context, x *execution, c *db.Corpus, target name) (err error) {
	if w.recipe, err = loadRecipe(w.old.Recipe); err != nil {
		return err
	}
	if layer := w.recipe.layer(); layer != "" && layer != corpus.WordLayer {
		if err := checkLayer(c, layer, 0); err != nil {
			return err
		}
	}
	m, err := gather(ctx, x, c, target, w.recipe)
	if err == nil {
		w.induction, err = newInduction(x, c, target, m, w.recipe.stored(), w.recipe.method.MakesLayer)
	}
	return err
}

func (w *refreshWork) planParsing(ctx context.Context, x *execution, s *db.Snapshot, target name) error {
	where, err := storedFilter(w.old.Recipe)
	if err == nil {
		w.induction, w.parser, err = planParsing(ctx, x, s, target, splitName(w.old.Recipe.Parser, target.offset), where)
	}
	return err
}

// decide sets what to learn from and what to parse, by what has changed.
func (r refresh) decide(w *refreshWork) {
	all, old := w.material.picked, w.old.Recipe
	fresh := all.Clone()
	fresh.RemoveRange(0, uint64(w.old.Seen))
	inputsChanged := !maps.Equal(old.Inputs, w.derived.Recipe.Inputs)
	deleted := w.old.Deleted > 0
	renumbered := deleted && old.Where != "" // so WHERE may now pick other old sentences
	oldTreesFit := !inputsChanged && !renumbered
	isLayer := w.classes != nil // a layer is only stored whole
	stale := !fresh.IsEmpty() || inputsChanged || isLayer && w.old.Seen < w.derived.Seen

	w.learn, w.parse = all, all
	w.extend = !r.reparse && oldTreesFit && !isLayer
	switch m := w.recipe.method; {
	case w.parser != nil:
		w.how = "parsed with the model of " + old.Parser
		w.learn, w.extend = roaring.New(), oldTreesFit
		w.current = !stale && !renumbered
	case !stale && !deleted && (r.warm || !old.Warm):
		w.how = "parsed the old text with the current model"
		w.learn, w.resume = roaring.New(), true
		w.derived.Recipe.Warm = old.Warm
		w.current = !old.Partial || !r.reparse
	case r.warm && m.WarmStarts:
		w.how = "started warm, from the stored model"
		w.resume, w.derived.Recipe.Warm = true, true
	case m.Incremental != nil && m.Incremental(w.recipe.options) && !deleted && !inputsChanged:
		w.how = "learned from the new text alone"
		w.learn, w.resume = fresh, true
		w.current = !stale
	default:
		w.how = "started again: " + w.whyRestart(inputsChanged)
	}
	switch {
	case w.current:
		w.how = "up to date"
		w.parse, w.extend = roaring.New(), true
	case w.extend:
		w.parse = fresh
		if w.parser == nil {
			w.how += "; kept the old trees"
			w.derived.Recipe.Partial = true
		}
	}
}

func (w *refreshWork) whyRestart(inputsChanged bool) string {
	switch {
	case w.old.Deleted > 0:
		return "text was deleted"
	case inputsChanged:
		changed := slices.DeleteFunc(slices.Sorted(maps.Keys(w.derived.Recipe.Inputs)), func(input string) bool {
			return w.derived.Recipe.Inputs[input] == w.old.Recipe.Inputs[input]
		})
		return someOf(changed) + " changed"
	case w.old.Recipe.Warm:
		return "the model had started warm"
	}
	return w.recipe.method.Name + " cannot learn in parts"
}

func (w *refreshWork) run(ctx context.Context, x *execution) (err error) {
	switch {
	case w.current && w.old.Seen >= w.derived.Seen && w.old.Deleted == 0:
		return nil
	case w.current: // only note that it has seen the new text, which its filter passes over
		w.derived.Recipe, w.model = w.old.Recipe, &db.ModelChange{Extend: true}
	case w.parser != nil:
		err = w.parseWith(ctx, x, w.parser, w.parse)
	case w.resume:
		err = w.induce(ctx, x, w.recipe, x.store.Model(ctx, w.target.corpus, w.old), w.learn, w.parse)
	default:
		err = w.induce(ctx, x, w.recipe, nil, w.learn, w.parse)
	}
	if err != nil {
		return err
	}
	return w.publish(ctx, x)
}
