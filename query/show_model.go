package query

import (
	"context"
	"io"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format/rows"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
)

var viewOption = textOption("view", "", "which of the model's tables; HELP method lists them, the default first")

var _ = declare(statement{
	Form:    bql.Form{Verb: "SHOW MODEL", Usage: "SHOW MODEL corpus.name [FOR 'subject']", Takes: bql.OneTerm, Optional: []string{"FOR"}},
	summary: "shows what a method has learned; FOR narrows that to a word, a label or a sentence",
	columns: "those of the view",
	example: "SHOW MODEL masc.ccl FOR 'the'",
	options: []method.Option{viewOption},
	prepare: func(a *arguments) (plan, error) {
		v := a.modelView(a.options())
		return plan{run: func(ctx context.Context, x *execution) error {
			table, err := v.show(ctx, x)
			if err != nil {
				return err
			}
			return x.Table(table)
		}}, nil
	},
})

var _ = declare(statement{
	Form: bql.Form{
		Verb: "EXPORT MODEL", Usage: "EXPORT MODEL corpus.name TO 'path' [FOR 'subject']",
		Takes: bql.OneTerm, Required: []string{"TO"}, Optional: []string{"FOR"},
	},
	summary: "writes a table of SHOW MODEL to a file, and counts its rows",
	columns: "written",
	example: "EXPORT MODEL masc.ccl TO 'lexicon.tsv'",
	options: []method.Option{viewOption, textOption("format", "auto", "the file's format: by its extension unless given, else tsv",
		append([]string{"auto"}, rows.Formats()...)...)},
	exports: true,
	prepare: func(a *arguments) (plan, error) {
		options := a.options()
		v, as := a.modelView(options), options["format"].String()
		path, fileName := a.destination()
		if as == "auto" {
			as = rows.ForPath(fileName)
		}
		return plan{run: func(ctx context.Context, x *execution) error {
			table, err := v.show(ctx, x)
			if err != nil {
				return err
			}
			return x.export(path, "written", func(out io.Writer) (int, error) { return len(table.Rows), rows.WriteTable(out, as, table) })
		}}, nil
	},
})

type modelView struct {
	source        name
	view, subject string
}

func (a *arguments) modelView(options method.Options) modelView {
	return modelView{a.treebankName(a.term("")), strings.ToLower(options["view"].String()), a.text(a.term("FOR"))}
}

func (v modelView) show(ctx context.Context, x *execution) (table corpus.Table, err error) {
	var p *parser
	err = x.store.View(ctx, func(s *db.Snapshot) (err error) {
		p, err = findParser(s, v.source)
		return err
	})
	if err != nil {
		return table, err
	}
	var views []string
	for _, view := range p.recipe.method.Views {
		views = append(views, view.Name)
	}
	switch {
	case len(views) == 0:
		return table, v.source.errorf("%s learns nothing, so %s has no model to show", p.recipe.method.Name, v.source)
	case v.view == "":
		v.view = views[0]
		if len(views) > 1 {
			x.note("this is the view '%s'; WITH view = ... gives '%s'", v.view, strings.Join(views[1:], "', '"))
		}
	case !slices.Contains(views, v.view):
		return table, v.source.errorf("the model of %s has no view %s%s", v.source, v.view, suggest.Hint(v.view, views))
	}
	if err := p.open(ctx, x.store); err != nil {
		return table, err
	}
	return p.model.Show(ctx, v.view, v.subject)
}
