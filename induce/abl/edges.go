package abl

// edgeTypes remembers what became of the spans at the start and at the end of
// each sentence. Most pairs share one word, so they differ in such spans, and
// all but a few in a hundred say what is known already.
type edgeTypes struct {
	types  []typeID
	starts []int // by sentence
}

// refused marks a span that is empty, or lost to an older hypothesis. No part of
// a sentence has this type. A span that was not yet supposed has noType.
const refused = sentenceType

func newEdgeTypes(sentences []*sentence) edgeTypes {
	starts := make([]int, len(sentences)+1)
	for i, s := range sentences {
		starts[i+1] = starts[i] + 2*len(s.words)
	}
	return edgeTypes{make([]typeID, starts[len(sentences)]), starts}
}

// sentenceEdges is a type for each proper prefix of a sentence and then for each
// proper suffix, the shortest first.
type sentenceEdges []typeID

func (e edgeTypes) of(sentence int) sentenceEdges {
	return e.types[e.starts[sentence]:e.starts[sentence+1]]
}

// at returns nil for a span that touches neither edge.
func (e sentenceEdges) at(s span) *typeID {
	switch {
	case s.start == 0:
		return &e[s.end]
	case int(s.end) == len(e)/2:
		return &e[len(e)-int(s.start)]
	}
	return nil
}

// addsNothing reports whether both spans were supposed before, and have no types to merge.
func addsNothing(a, b typeID) bool {
	low, high := min(a, b), max(a, b)
	if low == refused {
		high = low
	}
	return low == high && low != noType
}

func (sp *space) remember(edge *typeID, h *hypothesis) {
	switch {
	case edge == nil:
	case h == nil:
		*edge = refused
	default:
		*edge = sp.current(h.typ)
	}
}
