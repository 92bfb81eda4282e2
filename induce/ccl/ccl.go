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
	"bracketdb/db/corpus"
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

func (m *model) Save(put func(key string, value []byte)) error {
	return m.lexicon.save(put)
}
