package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "PARSE", Usage: "PARSE 'text' USING corpus.name  or  PARSE corpus INTO corpus.name USING other.name [WHERE condition]",
		Takes: bql.OneTerm, Required: []string{"USING"}, Optional: []string{"INTO", "WHERE"},
	},
	summary: "parses new text, or a whole corpus, with a stored model, which learns nothing",
	columns: "tree; with INTO: sentences, brackets",
	example: "PARSE 'the board will meet on Friday' USING masc.ccl",
	options: []method.Option{
		textOption("format", "auto", "how to read the text: as prose unless given, or as word/TAG if the model reads tags", formatNames()...),
	},
	prepare: func(a *arguments) (plan, error) {
		if a.Clause("INTO") != nil {
			return prepareParseCorpus(a)
		}
		if a.term("").IsName() || a.Clause("WHERE") != nil {
			return plan{}, a.term("").Errorf("put text to parse in single quotes; to parse a corpus, add INTO corpus.name")
		}
		text, as, using := a.text(a.term("")), format.Format(a.options()["format"].String()), a.treebankName(a.term("USING"))
		return plan{run: func(ctx context.Context, x *execution) error {
			return parseStream(ctx, x, using, func(tagged bool, yield func(*corpus.Sentence) error) error {
				return readLiteral(ctx, text, as, tagged, yield)
			})
		}}, nil
	},
})

var _ = declare(statement{
	Form:    bql.Form{Verb: "PARSE FILE", Usage: "PARSE FILE 'path' USING corpus.name", Takes: bql.OneTerm, Required: []string{"USING"}},
	summary: "parses files with a stored model, as a stream, and stores nothing",
	columns: "tree",
	example: "PARSE FILE 'new.txt' USING masc.ccl",
	options: readOptions,
	prepare: func(a *arguments) (plan, error) {
		from, using := a.source(a.term(""), a.options()), a.treebankName(a.term("USING"))
		return plan{run: func(ctx context.Context, x *execution) error {
			return parseStream(ctx, x, using, func(_ bool, yield func(*corpus.Sentence) error) error {
				var sum reading
				defer sum.report(x)
				files, err := from.files(x)
				for i := 0; i < len(files) && err == nil; i++ {
					err = from.read(ctx, x, files[i], &sum, yield)
				}
				return err
			})
		}}, nil
	},
})

func readLiteral(ctx context.Context, text string, as format.Format, tagged bool, yield func(*corpus.Sentence) error) error {
	if as == "auto" {
		as = format.Text
		if tagged && !slices.ContainsFunc(strings.Fields(text), func(token string) bool { return !strings.Contains(token, "/") }) {
			as = format.Tagged
		}
	}
	_, err := format.Read(ctx, "the text", strings.NewReader(text), format.Options{Format: as, Encoding: "utf-8", Header: new(0)}, yield)
	return err
}

// parseStream gives a row for each sentence that read yields, a batch at a time.
func parseStream(ctx context.Context, x *execution, using name, read func(tagged bool, yield func(*corpus.Sentence) error) error) error {
	var p *parser
	err := x.store.View(ctx, func(s *db.Snapshot) (err error) {
		p, err = findTreeParser(s, using)
		return err
	})
	if err != nil {
		return err
	}
	layers, treebanks := p.imported()
	if treebanks != nil {
		return using.errorf("the model of %s reads the imported trees of %s, which new text lacks", using, using.withPart(treebanks[0]))
	}
	if err := p.open(ctx, x.store); err != nil {
		return err
	}
	if err := x.columns("tree"); err != nil {
		return err
	}
	var batch []*corpus.Sentence
	tokens := 0
	flush := func() error {
		trees, _, err := p.parse(ctx, batch, nil)
		for i := 0; i < len(trees) && err == nil; i++ {
			batch[i].Tree = trees[i]
			err = x.row(corpus.Text(format.PennString(batch[i])))
		}
		batch, tokens = batch[:0], 0
		return err
	}
	err = read(len(layers) > 0, func(s *corpus.Sentence) error {
		if at := slices.IndexFunc(layers, func(layer string) bool { return s.Layer(layer) == nil }); at >= 0 {
			return fmt.Errorf("the model of %s reads the layer %s, which this text lacks; give it as word/TAG, or induce on word classes", using, layers[at])
		}
		if batch, tokens = append(batch, s), tokens+len(s.Words); tokens < batchTokens/8 {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}
