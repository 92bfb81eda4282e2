package ccl

import "slices"

// A span runs from one word of a piece to another, both included.
type span struct {
	first, last int32
}

// An edge says that one word's span takes in another's.
type edge struct {
	from, to int32
}

// A bracketFinder turns links into brackets, and reuses its memory.
type bracketFinder struct {
	outer, level, inner []span // by word
	edges               []edge
	keys                []uint32
	open                []int32 // the last words of the brackets around the current one
	found               []span
}

// find returns the distinct brackets of a piece of n words, in preorder.
//
// Words that reach each other by links of depth 0 are a group. Each group has an
// outer bracket, over all that it reaches, and an inner one, which leaves out
// what it reaches only by its own links of depth 1.
func (f *bracketFinder) find(n int, links []link) []span {
	f.outer, f.level, f.inner = singles(f.outer, n), singles(f.level, n), singles(f.inner, n)

	f.edges = f.edges[:0]
	for _, l := range links {
		f.edges = append(f.edges, edge{int32(l.base), int32(l.head)})
	}
	spread(f.outer, f.edges)

	f.edges = f.edges[:0]
	for _, l := range links {
		if l.depth == 0 {
			f.edges = append(f.edges, edge{int32(l.base), int32(l.head)})
		}
	}
	spread(f.level, f.edges)

	// Two linked words are of one group just if depth 0 takes them equally far.
	inGroup := f.edges[:0]
	for _, e := range f.edges {
		if f.level[e.from] == f.level[e.to] {
			inGroup = append(inGroup, e)
		} else {
			f.inner[e.from].widen(f.outer[e.to])
		}
	}
	spread(f.inner, inGroup)
	return f.distinct()
}

// distinct sorts the brackets. On rare sentences the rules for links allow two
// brackets to cross, and then the one that starts later is dropped.
func (f *bracketFinder) distinct() []span {
	f.keys = f.keys[:0]
	for x, outer := range f.outer {
		f.keys = append(f.keys, outer.key())
		if f.inner[x] != outer {
			f.keys = append(f.keys, f.inner[x].key())
		}
	}
	slices.Sort(f.keys)
	f.found, f.open = f.found[:0], append(f.open[:0], maxWords)
	for _, key := range slices.Compact(f.keys) {
		s := span{int32(key >> 16), int32(^uint16(key))}
		for f.open[len(f.open)-1] < s.first {
			f.open = f.open[:len(f.open)-1]
		}
		if s.last <= f.open[len(f.open)-1] {
			f.found, f.open = append(f.found, s), append(f.open, s.last)
		}
	}
	return f.found
}

// key sorts spans into preorder. Positions are below maxWords.
func (s span) key() uint32 { return uint32(s.first)<<16 | uint32(^uint16(s.last)) }

// widen makes s take in other, and reports whether it had to grow.
func (s *span) widen(other span) bool {
	old := *s
	*s = span{min(s.first, other.first), max(s.last, other.last)}
	return *s != old
}

// singles returns the spans of n single words.
func singles(spans []span, n int) []span {
	spans = spans[:0]
	for x := range int32(n) {
		spans = append(spans, span{x, x})
	}
	return spans
}

// spread widens each span to all that its edges lead to. Edges come in the order
// of reading, so a pass each way settles paths that do not turn, and few turn.
func spread(spans []span, edges []edge) {
	for {
		for _, e := range slices.Backward(edges) {
			spans[e.from].widen(spans[e.to])
		}
		grew := false
		for _, e := range edges {
			grew = spans[e.from].widen(spans[e.to]) || grew
		}
		if !grew {
			return
		}
	}
}
