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
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/syntax"
)

var _ = declare(statement{
	Form:    bql.Form{Verb: "REFRESH", Usage: "REFRESH corpus[.name]", Takes: bql.OneTerm},
	summary: "brings induced treebanks and layers up to date by their recipes, each after what it is made from",
	columns: "name, learned, parsed, how",
	example: "REFRESH masc.ccl WITH reparse = false",
	options: []method.Option{
		boolOption("reparse", true, "parse the old sentences again too; without that, older trees come from an older model"),
		boolOption("warm", false, "let a method that can start from its stored model do so: quicker, but not exact"),
	},
	writes: true,
	prepare: func(a *arguments) (plan, error) {
		options := a.options()
		r := refresh{a.name(a.term("")), options["reparse"].Bool(), options["warm"].Bool()}
		return plan{run: r.run, explain: r.explain}, nil
	},
})

type refresh struct {
	target        name
	reparse, warm bool
}

// order lists what is to be refreshed, each after its inputs.
func (r refresh) order(ctx context.Context, x *execution) (parts []string, err error) {
	err = x.viewCorpus(ctx, r.target, func(c *db.Corpus) error {
		roots := allDerived(c)
		if r.target.part != "" {
			root, err := r.target.findDerived(c)
			if err != nil {
				return err
			} else if !root.Induced() {
				return r.target.errorf("%s holds imported trees, so it has no recipe to follow", r.target)
			}
			roots = []db.Derived{root}
		}
		visited := map[string]bool{}
		var visit func(db.Derived) error
		visit = func(d db.Derived) error {
			if visited[d.Name] || !d.Induced() {
				return nil
			}
			visited[d.Name] = true
			for _, part := range dependencies(c.Name, d.Recipe) {
				input, found := c.Derived(part)
				if !found {
					return fmt.Errorf("%s is made from %s, which was dropped\n%s",
						r.target.withPart(d.Name), r.target.withPart(part), remakeAdvice(r.target.withPart(d.Name)))
				}
				if err := visit(input); err != nil {
					return err
				}
			}
			parts = append(parts, d.Name)
			return nil
		}
		for _, root := range roots {
			if err := visit(root); err != nil {
				return err
			}
		}
		return nil
	})
	return parts, err
}

func (r refresh) explain(ctx context.Context, x *execution) error {
	parts, err := r.order(ctx, x)
	for _, part := range parts {
		var w *refreshWork
		if w, err = r.plan(ctx, x, r.target.withPart(part)); err == nil {
			err = x.step(int(w.parse.GetCardinality()), "%s, as its inputs stand now: %s", w.target, w.how)
		}
		if err != nil {
			break
		}
	}
	return err
}

func (r refresh) run(ctx context.Context, x *execution) error {
	if err := x.Columns("name", "learned", "parsed", "how"); err != nil {
		return err
	}
	parts, err := r.order(ctx, x)
	if err != nil {
		return err
	}
	var rows []Row
	refreshAll := func(store *db.DB) error {
		x.store = store
		for _, part := range parts {
			w, err := r.plan(ctx, x, r.target.withPart(part))
			if err == nil {
				err = w.run(ctx, x)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", r.target.withPart(part), err)
			}
			rows = append(rows, Row{corpus.Text(w.target.String()), cardinality(w.learn), cardinality(w.parse), corpus.Text(w.how)})
		}
		return nil
	}
	// Later parts read the earlier ones, yet all must be published together.
	if len(parts) > 1 {
		err = x.store.Batch(ctx, r.target.corpus, refreshAll)
	} else {
		err = refreshAll(x.store)
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		err = x.Row(rows[i]...)
	}
	return err
}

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

func (r refresh) decide(w *refreshWork) {
	all, old := w.material.picked, w.old.Recipe
	fresh := all.Clone()
	fresh.RemoveRange(0, uint64(w.old.Seen))
	inputsChanged := !maps.Equal(old.Inputs, w.derived.Recipe.Inputs)
	// Deletion renumbers sentences, so WHERE may now pick other old ones.
	renumbered := w.old.Deleted > 0 && old.Where != ""
	w.extend = !r.reparse && !inputsChanged && !renumbered && w.classes == nil
	stale := !fresh.IsEmpty() || inputsChanged || w.classes != nil && w.old.Seen < w.derived.Seen // a layer is only stored whole

	w.learn, w.parse = all, all
	switch m := w.recipe.method; {
	case w.parser != nil:
		w.learn, w.extend, stale = roaring.New(), !inputsChanged && !renumbered, stale || renumbered
		w.how = "parsed with the model of " + old.Parser
	case !stale && w.old.Deleted == 0 && (r.warm || !old.Warm):
		w.learn, w.resume, w.derived.Recipe.Warm = roaring.New(), true, old.Warm
		w.how, stale = "parsed the old text with the current model", old.Partial && r.reparse
	case r.warm && m.WarmStarts:
		w.resume, w.derived.Recipe.Warm, stale = true, true, true
		w.how = "started warm, from the stored model"
	case m.Incremental != nil && m.Incremental(w.recipe.options) && w.old.Deleted == 0 && !inputsChanged:
		w.learn, w.resume = fresh, true
		w.how = "learned from the new text alone"
	default:
		w.how, stale = "started again: "+w.whyRestart(inputsChanged), true
	}
	if !stale {
		w.current, w.extend, w.parse, w.how = true, true, roaring.New(), "up to date"
	} else if w.extend {
		w.parse, w.derived.Recipe.Partial = fresh, w.parser == nil
	}
	if w.derived.Recipe.Partial {
		w.how += "; kept the old trees"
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
