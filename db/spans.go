package db

import (
	"slices"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
)

// A SpanReader reads trees without their labels, several times as fast as
// Treebank.Tree. It serves one goroutine.
type SpanReader struct {
	treebank *Treebank
	accept   func(label string) bool
	part     *part
	accepted []uint8 // 1 or 0 for each label of the part
	spans    []corpus.Span
}

// SpanReader returns a reader of the brackets whose labels accept accepts.
func (t *Treebank) SpanReader(accept func(label string) bool) *SpanReader {
	return &SpanReader{treebank: t, accept: accept}
}

// Read returns the spans of a sentence of so many tokens, in preorder; they last
// until the next call. It returns false if the spans would not tell the whole
// story: the tree is missing, has tags of its own, is only a tagged word, or
// does not fit the sentence.
func (s *SpanReader) Read(sentence, tokens int) ([]corpus.Span, bool) {
	p, data := s.treebank.find(sentence)
	r := record.NewReader(data)
	header := r.Below(len(data) << treeFlagBits)
	count := header >> treeFlagBits
	if count == 0 || header&hasTags != 0 {
		return nil, false
	}
	if p != s.part {
		s.part, s.accepted = p, s.accepted[:0]
		for _, label := range p.labels {
			s.accepted = append(s.accepted, uint8(bit(s.accept(label))))
		}
	}
	s.spans = slices.Grow(s.spans[:0], count)
	spans, accepted := s.spans[:count], s.accepted
	kept, start := 0, 0
	for i := range count {
		step, length, label, ok := r.ThreeSmall()
		if !ok {
			step, length, label = r.Below(tokens), r.Uint(), r.Uint()
		}
		if header&hasConfidence != 0 {
			r.Float32()
		}
		start += step
		if length > tokens-start || label >= len(accepted) || i == 0 && (length < tokens || tokens == 1 && p.labels[label] == "") {
			return nil, false
		}
		spans[kept] = corpus.Span{Start: int32(start), End: int32(start + length)}
		kept += int(accepted[label])
	}
	mustBeWhole(r, "a tree")
	return spans[:kept], true
}
