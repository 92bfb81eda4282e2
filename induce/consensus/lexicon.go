package consensus

import (
	"strings"

	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/pcfg"
)

// minCount is how often a word must occur to be a terminal of its own.
const minCount = 4

// A lexicon numbers the terminals: first the pool of each class, then the
// frequent words. It follows from the cues, and so is not stored.
type lexicon struct {
	cues      *cue.Cues
	terminals []pcfg.Terminal
	words     []string // by terminal; "" for a pool
	byWord    map[string]int32
}

func newLexicon(cues *cue.Cues) lexicon {
	l := lexicon{cues: cues, words: make([]string, cue.Classes), byWord: map[string]int32{}}
	for class := range cue.Classes {
		l.terminals = append(l.terminals, pcfg.Terminal{Class: class, Count: cues.ClassCount(class), Pooled: true})
	}
	for _, name := range cues.Names() {
		if p := cues.Profile(name); p.Count >= minCount {
			l.byWord[name] = int32(len(l.terminals))
			l.terminals, l.words = append(l.terminals, pcfg.Terminal{Class: p.Class, Count: p.Count}), append(l.words, name)
			l.terminals[p.Class].Count = max(0, l.terminals[p.Class].Count-p.Count)
		}
	}
	return l
}

// lookUp returns the terminal of each word as written, seen or not.
func (l lexicon) lookUp(words []string) []int32 {
	terminals := make([]int32, len(words))
	for i, word := range words {
		terminal, ok := l.byWord[strings.ToLower(word)]
		if !ok {
			terminal = int32(l.cues.Profile(word).Class)
		}
		terminals[i] = terminal
	}
	return terminals
}
