package query

import (
	"context"
	"slices"
	"strings"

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
		textOption("format", "auto", "how to read the text: as word/TAG if every token looks so, else as prose, unless given", formatNames()...),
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
			return parseStream(ctx, x, using, func(b *parseBatch) error {
				return readLiteral(ctx, text, as, b.tagged(), b.add)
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
			return parseStream(ctx, x, using, func(b *parseBatch) error {
				var sum reading
				defer sum.report(x)
				files, err := from.files(x)
				for i := 0; i < len(files) && err == nil; i++ {
					err = from.read(ctx, x, files[i], &sum, b.add)
				}
				return err
			})
		}}, nil
	},
})

func readLiteral(ctx context.Context, text string, as format.Format, tagged bool, yield func(*corpus.Sentence) error) error {
	if as == "auto" {
		as = format.Text
		// A model of words needs more to go by, since and/or is a word.
		tokens := strings.Fields(text)
		if !slices.ContainsFunc(tokens, func(token string) bool { return !strings.Contains(token, "/") }) &&
			(tagged || len(tokens) > 1 && slices.ContainsFunc(tokens, endsInCapitalTag)) {
			as = format.Tagged
		}
	}
	_, err := format.Read(ctx, "the text", strings.NewReader(text), format.Options{Format: as, Encoding: "utf-8", Header: new(0)}, yield)
	return err
}

func endsInCapitalTag(token string) bool {
	tag := token[strings.LastIndexByte(token, '/')+1:]
	return tag == strings.ToUpper(tag) && tag != strings.ToLower(tag)
}
