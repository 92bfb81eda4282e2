package query

import (
	"context"
	"errors"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/syntax"
)

var _ = declare(statement{
	Form:    bql.Form{Verb: "DROP", Usage: "DROP corpus[.name]", Takes: bql.OneTerm},
	summary: "removes a corpus, a treebank or an induced layer",
	columns: "dropped",
	example: "DROP masc.ccl",
	options: []method.Option{boolOption("if_exists", false, "do nothing if there is no such thing")},
	writes:  true,
	prepare: func(a *arguments) (plan, error) {
		target, lenient := a.name(a.term("")), a.options()["if_exists"].Bool()
		return plan{run: func(ctx context.Context, x *execution) error {
			if err := x.Columns("dropped"); err != nil {
				return err
			}
			err := x.store.Update(ctx, func(change *db.Change) error { return drop(x, change, target) })
			if _, missing := errors.AsType[*syntax.Error](err); lenient && missing {
				return nil
			} else if err != nil {
				return err
			}
			return x.Row(corpus.Text(target.String()))
		}}, nil
	},
})

func drop(x *execution, change *db.Change, target name) error {
	err := change.View(func(s *db.Snapshot) error {
		c, err := target.findCorpus(s)
		if err != nil || target.part == "" {
			return err
		}
		if _, err := target.findDerived(c); err != nil {
			return err
		}
		for _, derived := range allDerived(c) {
			if slices.Contains(dependencies(c.Name, derived.Recipe), target.part) {
				x.note("%s keeps its trees, but cannot be refreshed without %s", target.withPart(derived.Name), target)
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case target.part == "":
		return change.DropCorpus(target.corpus)
	}
	return change.DropDerived(target.corpus, target.part)
}
