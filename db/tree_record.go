package db

import (
	"math"
	"slices"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
)

// A stored tree is its number of brackets and two flags; for each bracket the
// step from the last start, the length, the label and perhaps the confidence;
// and perhaps a tag for each token.
const (
	hasConfidence = 1 << iota
	hasTags
	treeFlagBits = iota
)

func encodeTree(w *record.Writer, tree corpus.Tree, labelID func(string) int) {
	confident := slices.ContainsFunc(tree.Brackets, func(b corpus.Bracket) bool { return b.Confidence != 0 })
	w.Uint(len(tree.Brackets)<<treeFlagBits | bit(confident)*hasConfidence | bit(tree.Tags != nil)*hasTags)
	start := 0
	for _, b := range tree.Brackets {
		w.Uint(b.Start - start)
		w.Uint(b.End - b.Start)
		w.Uint(labelID(b.Label))
		if confident {
			w.Float32(b.Confidence)
		}
		start = b.Start
	}
	for _, tag := range tree.Tags {
		w.Uint(labelID(tag))
	}
}

func decodeTree(data []byte, labels []string, room []corpus.Bracket) corpus.Tree {
	r := record.NewReader(data)
	header := r.Below(len(data) << treeFlagBits)
	count := header >> treeFlagBits
	tree := corpus.Tree{Brackets: slices.Grow(room[:0], count)[:count]}
	start, limit := 0, math.MaxInt32 // every bracket ends inside the first
	for i := range tree.Brackets {
		step, length, label, ok := r.ThreeSmall()
		if !ok {
			step, length, label = r.Below(limit), r.Uint(), r.Uint()
		}
		start += step
		if length > limit-start || label >= len(labels) {
			r.Fail()
			break
		}
		b := &tree.Brackets[i]
		b.Start, b.End, b.Label, b.Confidence = start, start+length, labels[label], 0
		if header&hasConfidence != 0 {
			b.Confidence = r.Float32()
		}
		limit = tree.Brackets[0].End
	}
	for header&hasTags != 0 && r.More() {
		if id := r.Below(len(labels)); id < len(labels) {
			tree.Tags = append(tree.Tags, labels[id])
		}
	}
	mustBeWhole(r, "a tree")
	return tree
}
