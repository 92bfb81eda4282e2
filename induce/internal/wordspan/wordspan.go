// Package wordspan serves methods that bracket words and ignore punctuation.
package wordspan

import "bracketdb/db/corpus"

// Unlabelled is the label of a bracket that has no category.
const Unlabelled = "X"

// Tree turns brackets over a sentence's words into a tree over its tokens, in
// which punctuation hangs as high as it can. The brackets may come in any order
// but must not cross; of those with one span the first stands. A bracket over
// all the words becomes the root, and one is added if there is none.
func Tree(brackets []corpus.Bracket, punctuation []bool) corpus.Tree {
	positions := make([]int, 0, 64)
	for i, mark := range punctuation {
		if !mark {
			positions = append(positions, i)
		}
	}
	all := append(make([]corpus.Bracket, 0, len(brackets)+1), brackets...)
	all = append(all, corpus.Bracket{End: len(positions)})
	corpus.SortBrackets(all)
	kept := all[:0]
	start, end := -1, -1
	for _, b := range all {
		if b.Start == start && b.End == end {
			continue
		}
		start, end = b.Start, b.End
		if len(kept) == 0 {
			b.Start, b.End = 0, len(punctuation)
		} else {
			b.Start, b.End = positions[start], positions[end-1]+1
		}
		if b.Label == "" {
			b.Label = Unlabelled
		}
		kept = append(kept, b)
	}
	return corpus.Tree{Brackets: kept}
}
