// Package consensus induces trees from words and punctuation. Surface cues and CCL
// teach several probabilistic grammars, and the result is what those agree on.
//
// The cues (internal/cue) and the votes of CCL (votes.go) give each span a prior
// probability (prior.go). Grammars (internal/pcfg) learn under that prior, which
// weakens as they improve (learn.go, plan.go). A sentence gets the binary tree with
// the highest mean marginals, less the brackets of low confidence (parse.go).
package consensus

import (
	"bracketdb/db/corpus"
	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/pcfg"
	"bracketdb/induce/method"
)

// Method declares the consensus of grammars.
var Method = method.Method{
	Name:    "consensus",
	Summary: "an ensemble of probabilistic grammars taught by surface cues and ccl: the best trees, from plain words",
	Options: []method.Option{
		{Name: "effort", Default: corpus.Int(3), Min: 1, Max: float64(len(plans)), Help: "more takes longer, and up to 3 tends to give better trees"},
		{Name: "threshold", Default: corpus.Float(0.2), Max: 1, Help: "least confidence of a bracket; 0 gives binary trees"},
		{
			Name: "heads", Default: corpus.Text("auto"), Choices: directionNames[:],
			Help: "where function words stand in a phrase: initial as in English, final as in Japanese",
		},
		method.Seed(),
	},
	Views: []method.View{
		{Name: "summary", Help: "what was found in the text, and the size of the model"},
		{Name: "words", Help: "the words, most frequent first, with their classes and cues; or one word"},
		{Name: "rules", Help: "the likely children of each nonterminal of the grammar that gives the labels; or of one"},
		{Name: "preterminals", Help: "the likely words of each preterminal of that grammar; or of one"},
		{Name: "spans", Help: "the likely spans of a sentence, given as tokens with spaces between them"},
	},
	WarmStarts: true,
	Open:       open,
}

var directionNames = [...]string{cue.Unknown: "auto", cue.HeadInitial: "initial", cue.HeadFinal: "final"}

type model struct {
	options method.Options
	// Without cues, nothing has been learned.
	cues     *cue.Cues
	lexicon  lexicon
	grammars []*pcfg.Grammar // the first gives the labels
	unsaved  bool
}
