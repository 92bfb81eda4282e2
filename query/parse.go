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

// parseStream gives a row for each sentence that read adds.
func parseStream(ctx context.Context, x *execution, using name, read func(*parseBatch) error) error {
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
	b := &parseBatch{ctx: ctx, x: x, parser: p, layers: layers}
	if err := read(b); err != nil {
		return err
	}
	return b.flush()
}

// A parseBatch holds sentences until there are enough to keep all cores busy.
type parseBatch struct {
	ctx    context.Context
	x      *execution
	parser *parser
	layers []string // what the text must bring besides its words

	sentences    []*corpus.Sentence // nil stands for a blank line
	tokens, done int
}

func (b *parseBatch) tagged() bool { return len(b.layers) > 0 }

func (b *parseBatch) add(s *corpus.Sentence) error {
	if s != nil {
		if at := slices.IndexFunc(b.layers, func(layer string) bool { return s.Layer(layer) == nil }); at >= 0 {
			return fmt.Errorf("the model of %s reads the layer %s, which this text lacks; give it as word/TAG, or induce on word classes", b.parser.source, b.layers[at])
		}
		b.tokens += len(s.Words)
	}
	if b.sentences = append(b.sentences, s); b.tokens+len(b.sentences) < batchTokens/8 {
		return nil
	}
	return b.flush()
}

func (b *parseBatch) flush() error {
	held := b.sentences
	b.sentences, b.tokens = nil, 0
	// The method's own progress would start again with each batch.
	quiet := method.WithProgress(b.ctx, func(Progress) {})
	trees, _, err := b.parser.parse(quiet, slices.DeleteFunc(slices.Clone(held), func(s *corpus.Sentence) bool { return s == nil }), nil)
	for i := 0; i < len(held) && err == nil; i++ {
		var tree Value
		if s := held[i]; s != nil {
			s.Tree, trees = trees[0], trees[1:]
			tree = corpus.Text(format.PennString(s))
		}
		err = b.x.row(tree)
	}
	if b.done += len(held); err != nil {
		return err
	}
	return method.Report(b.ctx, "parsing sentences", b.done, 0)
}
