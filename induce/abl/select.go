package abl

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// A combination is a set of hypotheses that do not overlap.
type combination struct {
	surprisal int64 // summed
	size      int32
	split     uint8 // where the chart divides it
}

// compare puts the higher geometric mean first, then the larger set. The empty set is last.
func (c combination) compare(other combination) int {
	if a, b := c.surprisal*int64(other.size), other.surprisal*int64(c.size); a != b {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(other.size, c.size)
}

// A selector chooses among overlapping hypotheses, and reuses its memory.
type selector struct {
	counts *counts
	seed   uint64

	random     rand.PCG
	surprisals []int64 // by hypothesis
	contested  []int32 // by cell: 1 + the index of a hypothesis that overlaps another, or 0
	chart      []combination
	width      int
	kept       []hypothesis
	rest       []int
}

// choose returns hypotheses of s that do not overlap, and to which no other can be added.
func (sel *selector) choose(s *sentence) []hypothesis {
	sel.random.Seed(sel.seed, fingerprint(0, s.words))
	sel.width = len(s.words) + 1
	sel.contested = slices.Grow(sel.contested[:0], sel.width*sel.width)[:sel.width*sel.width]
	clear(sel.contested)
	sel.kept, sel.rest, sel.surprisals = sel.kept[:0], sel.rest[:0], sel.surprisals[:0]
	for i, h := range s.hypotheses {
		sel.surprisals = append(sel.surprisals, surprisal(sel.counts.probability(s, h)))
		if crossesAny(h.span, s.hypotheses) {
			sel.contested[sel.cell(int(h.start), int(h.end))] = int32(i + 1)
			sel.rest = append(sel.rest, i)
		} else {
			sel.kept = append(sel.kept, h)
		}
	}
	if len(sel.rest) > 0 {
		sel.fillChart()
		sel.collect(s, 0, len(s.words))
		sel.complete(s)
	}
	return sel.kept
}

func (sel *selector) cell(start, end int) int { return start*sel.width + end }

// fillChart is the Viterbi search. The combination for a span is the best union
// of those for two halves, plus the span's own hypothesis.
func (sel *selector) fillChart() {
	sel.chart = slices.Grow(sel.chart[:0], len(sel.contested))[:len(sel.contested)]
	for length := 1; length < sel.width; length++ {
		for start, end := 0, length; end < sel.width; start, end = start+1, end+1 {
			var own, best combination
			if i := sel.contested[sel.cell(start, end)]; i > 0 {
				own = combination{surprisal: sel.surprisals[i-1], size: 1}
			}
			ties := uint64(0)
			for split := start + 1; split < end; split++ {
				l, r := sel.chart[sel.cell(start, split)], sel.chart[sel.cell(split, end)]
				next := combination{own.surprisal + l.surprisal + r.surprisal, own.size + l.size + r.size, uint8(split)}
				if order := next.compare(best); ties == 0 || order < 0 {
					best, ties = next, 1
				} else if order == 0 && next.size > own.size {
					ties++
					if sel.random.Uint64()%ties == 0 {
						best = next
					}
				}
			}
			sel.chart[sel.cell(start, end)] = best
		}
	}
}

// collect keeps the chart's combination for a span.
func (sel *selector) collect(s *sentence, start, end int) {
	best := sel.chart[sel.cell(start, end)]
	if best.size == 0 {
		return
	}
	if i := &sel.contested[sel.cell(start, end)]; *i > 0 {
		sel.kept, *i = append(sel.kept, s.hypotheses[*i-1]), 0
	}
	sel.collect(s, start, int(best.split))
	sel.collect(s, int(best.split), end)
}

// complete adds the hypotheses that overlap none of those kept, the most
// probable first. A mean gains by leaving them out, but nothing speaks against them.
func (sel *selector) complete(s *sentence) {
	rand.New(&sel.random).Shuffle(len(sel.rest), func(i, j int) { sel.rest[i], sel.rest[j] = sel.rest[j], sel.rest[i] })
	slices.SortStableFunc(sel.rest, func(a, b int) int { return cmp.Compare(sel.surprisals[a], sel.surprisals[b]) })
	for _, i := range sel.rest {
		h := s.hypotheses[i]
		if sel.contested[sel.cell(int(h.start), int(h.end))] > 0 && !crossesAny(h.span, sel.kept) {
			sel.kept = append(sel.kept, h)
		}
	}
}
