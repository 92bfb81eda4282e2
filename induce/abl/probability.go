package abl

import (
	"context"
	"math"
)

// counts holds what the probabilities of leaf and branch need. A hypothesis
// counts once for each time that its sentence occurs.
type counts struct {
	byType bool           // branch: each type has a distribution of its own
	yields map[uint64]int // by fingerprint
	totals []int          // by group
}

// group returns the distribution to which a hypothesis belongs.
func (c *counts) group(h hypothesis) typeID {
	if c.byType {
		return h.typ
	}
	return noType
}

// fingerprint hashes words under a salt. With 64 bits, two of ten million
// yields collide in one corpus of some 400,000, and then only share a count.
func fingerprint(salt uint64, words []symbol) uint64 {
	const odd = 0x9E3779B97F4A7C15
	hash := (salt + 1) * odd
	for _, w := range words {
		hash = (hash ^ hash>>29 ^ uint64(w)) * odd
	}
	return hash
}

func countHypotheses(ctx context.Context, sp *space, byType bool) (*counts, error) {
	hypotheses := 0
	for _, s := range sp.sentences {
		hypotheses += len(s.hypotheses)
	}
	c := &counts{byType: byType, yields: make(map[uint64]int, hypotheses), totals: make([]int, len(sp.merged))}
	for _, s := range sp.sentences {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, h := range s.hypotheses {
			c.yields[fingerprint(uint64(c.group(h)), s.yield(h.span))] += s.count
			c.totals[c.group(h)] += s.count
		}
	}
	return c, nil
}

// probability returns the paper's P_leaf or P_branch. A hypothesis of a
// sentence that was not learned is counted as if it alone had been.
func (c *counts) probability(s *sentence, h hypothesis) float64 {
	count, total := c.yields[fingerprint(uint64(c.group(h)), s.yield(h.span))], c.totals[c.group(h)]
	if s.count == 0 {
		count, total = count+1, total+1
	}
	return float64(count) / float64(total)
}

// surprisal is minus the log of a probability, in fixed point, so that sums do
// not depend on their order and equal combinations tie exactly.
func surprisal(probability float64) int64 {
	return int64(math.Round(-math.Log(probability) * (1 << 20)))
}
