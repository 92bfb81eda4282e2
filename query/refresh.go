package query

import (
	"context"
	"fmt"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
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
