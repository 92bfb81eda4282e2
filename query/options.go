package query

import (
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

func textOption(name, fallback, help string, choices ...string) method.Option {
	return method.Option{Name: name, Default: corpus.Text(fallback), Help: help, Choices: choices}
}

func boolOption(name string, fallback bool, help string) method.Option {
	return method.Option{Name: name, Default: corpus.Bool(fallback), Help: help}
}

// Options that several statements share.
var (
	foldOption          = boolOption("fold", false, "count values in lower case")
	labelOption         = textOption("label", "", "only the brackets with this label; NP takes in NP-SBJ")
	contextOption       = method.Option{Name: "context", Default: corpus.Int(5), Max: corpus.MaxSentenceTokens, Help: "tokens shown on each side"}
	minConfidenceOption = method.Option{Name: "min_confidence", Default: corpus.Float(0), Max: 1, Help: "leave out brackets of lower confidence"}
)

// A labelFilter is the value of labelOption. The empty one accepts any label.
type labelFilter string

// accepts lets function tags and indexes follow.
func (f labelFilter) accepts(label string) bool {
	rest, found := strings.CutPrefix(label, string(f))
	return f == "" || found && (rest == "" || rest[0] == '-' || rest[0] == '=')
}
