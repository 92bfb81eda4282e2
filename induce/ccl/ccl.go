// Package ccl is the common cover link parser of Seginer (2007), "Fast
// Unsupervised Incremental Parsing".
//
// It reads a sentence word by word and links each new word to earlier ones. The
// lexicon (lexicon.go) says how well two words match (match.go) and so what a
// link between them weighs (weigh.go). Of the links that keep the sentence a
// bracketing (links.go) it adds the heaviest (read.go). The links decide what
// the lexicon learns (learn.go), and give the brackets (brackets.go).
//
// Arithmetic is float32, as the published scores need. Nothing here multiplies
// floats, so no compiler can fuse operations and round them differently.
package ccl

import (
	"context"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/parallel"
	"bracketdb/induce/internal/wordspan"
	"bracketdb/induce/method"
)

// Method declares the common cover link parser.
var Method = method.Method{
	Name:    "ccl",
	Summary: "Seginer's common cover link parser: incremental, from plain words",
	Options: []method.Option{{
		Name: "direction", Default: corpus.Text("forward"), Choices: []string{"forward", "reversed"},
		Help: "read each sentence from its first word or from its last",
	}},
	Views: []method.View{
		{Name: "lexicon", Help: "the words, most frequent first, with their strongest labels; for one word, its points with their sums and top labels"},
		{Name: "labels", Help: "a row for each label in a top list; for one word, for each label that it has seen"},
		{Name: "links", Help: "the links of a sentence, given as tokens with spaces between them"},
	},
	Incremental: func(method.Options) bool { return true },
	Open:        open,
}

type model struct {
	lexicon  *lexicon
	reversed bool
}

func open(stored method.Records, options method.Options) (method.Model, error) {
	lex, err := openLexicon(stored)
	if err != nil {
		return nil, err
	}
	return &model{lexicon: lex, reversed: options["direction"].String() == "reversed"}, nil
}

// Learn runs on one core, since each sentence is parsed with what the last one taught.
func (m *model) Learn(ctx context.Context, text *method.Text) error {
	entries, err := resolve(ctx, text, m.lexicon.forLearning)
	if err != nil {
		return err
	}
	in := input{text: text, entries: entries, reversed: m.reversed}
	p := parser{lexicon: m.lexicon, learning: true}
	pieces := 0
	for i := range text.Len() {
		for piece := range in.pieces(i) {
			if pieces++; pieces%64 == 1 {
				if err := method.Report(ctx, "learning", i, text.Len()); err != nil {
					return err
				}
			}
			p.read(piece)
			if err := p.applyUpdates(); err != nil {
				return err
			}
		}
	}
	return method.Report(ctx, "learning", text.Len(), text.Len())
}

func (m *model) Parse(ctx context.Context, text *method.Text) ([]corpus.Tree, error) {
	entries, err := resolve(ctx, text, m.lexicon.forParsing)
	if err != nil {
		return nil, err
	}
	trees := make([]corpus.Tree, text.Len())
	err = parallel.For(ctx, text.Len(), func() func(int) error {
		in := input{text: text, entries: entries, reversed: m.reversed}
		p := parser{lexicon: m.lexicon}
		var finder bracketFinder
		var brackets []corpus.Bracket
		return func(i int) error {
			if i%256 == 0 {
				if err := method.Report(ctx, "parsing", i, text.Len()); err != nil {
					return err
				}
			}
			brackets = brackets[:0]
			for piece := range in.pieces(i) {
				if err := ctx.Err(); err != nil {
					return err
				}
				p.read(piece)
				for _, s := range finder.find(len(p.words), p.links) {
					first, last := in.position(piece, int(s.first)), in.position(piece, int(s.last))
					brackets = append(brackets, corpus.Bracket{Start: min(first, last), End: max(first, last) + 1})
				}
			}
			start, end := text.Bounds(i)
			trees[i] = wordspan.Tree(brackets, text.Punctuation[start:end])
			return nil
		}
	})
	return trees, err
}

func (m *model) Save(put func(key string, value []byte)) error {
	return m.lexicon.save(put)
}
