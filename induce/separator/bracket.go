package separator

import (
	"slices"

	"bracketdb/db/corpus"
)

// Each separator nests the rest of its part, so a longer sentence is bracketed
// in pieces of this many words, to bound the depth of its tree.
const longestPiece = 1000

// bracket appends the groups of two or more words in a sentence.
func bracket(brackets []corpus.Bracket, words []*behaviour) []corpus.Bracket {
	g := grouper{words: words, brackets: brackets}
	for start := 0; start < len(words); start += longestPiece {
		end := min(start+longestPiece, len(words))
		verb := slices.IndexFunc(words[start:end], func(w *behaviour) bool { return w.verb && w.role == separates })
		split := start + max(verb, 0)
		g.part(start, split)
		g.part(split, end)
	}
	return g.brackets
}

type grouper struct {
	words    []*behaviour
	brackets []corpus.Bracket
}

func (g *grouper) group(start, end int) {
	if end-start > 1 {
		g.brackets = append(g.brackets, corpus.Bracket{Start: start, End: end})
	}
}

// part groups each separator with the rest of the part, and each run of words between separators.
func (g *grouper) part(start, end int) {
	g.group(start, end)
	run := start
	for i := start; i < end; i++ {
		if g.words[i].role == separates {
			g.run(run, i)
			g.group(i, end)
			run = i + 1
		}
	}
	g.run(run, end)
}

// run groups words that hold no separator, and divides them at sub-separators.
func (g *grouper) run(start, end int) {
	g.group(start, end)
	for i := start + 1; i < end; i++ {
		if divides(g.words[i-1], g.words[i]) {
			g.group(start, i)
			start = i
		}
	}
	g.group(start, end)
}

// divides reports whether a group ends between two words. Sub-separators of one
// direction share a group if one is the other's partner: that keeps NNP NNP POS
// together and apart from a following NN, as in the paper's example.
func divides(a, b *behaviour) bool {
	switch {
	case a.role == closes && b.role == closes:
		return b.partner != a.tag
	case a.role == opens && b.role == opens:
		return a.partner != b.tag
	}
	return a.role == closes || b.role == opens
}
