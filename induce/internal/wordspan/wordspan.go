// Package wordspan serves methods that bracket words and ignore punctuation.
package wordspan

import (
	"cmp"
	"slices"

	"bracketdb/db/corpus"
)

// Unlabelled is the label of a bracket that has no category.
const Unlabelled = "X"

// WordsBefore returns how many words precede each token, and the sentence's end.
// It takes the edges of a bracket over tokens to those over words.
func WordsBefore(punctuation []bool) []int {
	before := make([]int, len(punctuation)+1)
	for i, mark := range punctuation {
		before[i+1] = before[i]
		if !mark {
			before[i+1]++
		}
	}
	return before
}

// Tree turns brackets over a sentence's words into a tree over its tokens, in
// which punctuation hangs as high as it can. The brackets may come in any order
// but must not cross; of those with one span the first stands. A bracket over
// all the words becomes the root, and one is added if there is none.
func Tree(brackets []corpus.Bracket, punctuation []bool) corpus.Tree {
	all := make([]corpus.Bracket, 1+len(brackets))
	copy(all[1:], brackets)
	return TreeInPlace(all, punctuation)
}

// TreeInPlace is Tree for the brackets in all[1:]. The tree keeps their memory, and all[0] for its root.
func TreeInPlace(all []corpus.Bracket, punctuation []bool) corpus.Tree {
	positions := slices.Grow(make([]int32, 0, 128), len(punctuation))
	for i, mark := range punctuation {
		if !mark {
			positions = append(positions, int32(i))
		}
	}
	all[0] = corpus.Bracket{End: len(punctuation), Label: Unlabelled}
	if !inPreorder(all[1:]) {
		corpus.SortBrackets(all[1:])
	}
	if len(all) > 1 && all[1].Start == 0 && all[1].End == len(positions) {
		all[0] = all[1]
		all[0].End, all[0].Label = len(punctuation), cmp.Or(all[0].Label, Unlabelled)
	}
	kept := all[:1]
	start, end := 0, len(positions)
	for _, b := range all[1:] {
		if b.Start == start && b.End == end {
			continue
		}
		start, end = b.Start, b.End
		b.Start, b.End = int(positions[start]), int(positions[end-1])+1
		if b.Label == "" {
			b.Label = Unlabelled
		}
		kept = append(kept, b)
	}
	return corpus.Tree{Brackets: kept}
}

func inPreorder(brackets []corpus.Bracket) bool {
	for i := 1; i < len(brackets); i++ {
		if a, b := &brackets[i-1], &brackets[i]; a.Start > b.Start || a.Start == b.Start && a.End < b.End {
			return false
		}
	}
	return true
}
