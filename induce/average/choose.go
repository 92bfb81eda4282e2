package average

import (
	"slices"
	"sort"

	"bracketdb/db/corpus"
)

// maxCandidates bounds the exact search, whose time is their square.
const maxCandidates = 4096

// choose returns the candidates that do not cross and have the highest sum of
// confidence. They must be in the order of bySpan, so that those inside a span
// come before it. Of too many, it returns the ones with a majority, which cannot cross.
func choose(candidates []corpus.Bracket) []corpus.Bracket {
	if len(candidates) > maxCandidates {
		const rounding = 1e-5
		return slices.DeleteFunc(candidates, func(b corpus.Bracket) bool { return b.Confidence <= 0.5+rounding })
	}
	s := search{
		candidates: candidates,
		before:     make([]int, len(candidates)),
		worth:      make([]float64, len(candidates)),
		best:       make([]float64, len(candidates)+1),
	}
	for i, b := range candidates {
		s.before[i] = sort.Search(i, func(k int) bool { return candidates[k].End > b.Start })
		s.worth[i] = float64(b.Confidence) + s.schedule(s.before[i], i, b.Start)
	}
	s.collect(0, len(candidates), 0)
	return s.chosen
}

type search struct {
	candidates, chosen []corpus.Bracket
	before             []int     // how many candidates end before each one starts
	worth              []float64 // of each candidate, with the best set inside it
	best               []float64 // of each prefix of the candidates, in the last schedule
}

// schedule is weighted interval scheduling: it returns the worth of the best
// row of disjoint spans among candidates[first:end] that start at start or later.
func (s *search) schedule(first, end, start int) float64 {
	s.best[first] = 0
	for i := first; i < end; i++ {
		s.best[i+1] = s.best[i]
		if s.candidates[i].Start >= start {
			s.best[i+1] = max(s.best[i], s.best[s.before[i]]+s.worth[i])
		}
	}
	return s.best[end]
}

// collect chooses the spans of a schedule, and then those inside each.
func (s *search) collect(first, end, start int) {
	s.schedule(first, end, start)
	var row []int
	for i := end - 1; i >= first; i-- {
		if s.best[i+1] > s.best[i] {
			row = append(row, i)
			i = s.before[i]
		}
	}
	for _, i := range row {
		s.chosen = append(s.chosen, s.candidates[i])
		s.collect(s.before[i], i, s.candidates[i].Start)
	}
}
