package cdc

import (
	"context"
	"math/rand/v2"
	"slices"

	"bracketdb/induce/internal/parallel"
)

const (
	maxRounds = 12
	// Probabilities are whole numbers of 1/unit, so sums do not depend on their order.
	unit = 1 << 24
)

// The city-block distance between distributions p and q is 2 - 2 overlap, where
// overlap is the sum of min(p, q). So the nearest centre has the most overlap,
// and only the cells of the sparse side need a visit.
type kmeans struct {
	sequences []*sequence
	shares    [][]cell // by sequence: its contexts as probabilities
	centres   [][contextCells]int32
	overlaps  [][]int32 // by centre, then sequence
	nearest   []int     // by sequence
}

// clusterSequences returns up to k groups, each in the order of sequences.
func clusterSequences(ctx context.Context, sequences []*sequence, k int, random *rand.Rand) ([][]*sequence, error) {
	m := &kmeans{sequences: sequences, nearest: make([]int, len(sequences))}
	for _, s := range sequences {
		shares := slices.Clone(s.contexts)
		for i := range shares {
			shares[i].count = int32(int64(shares[i].count) * unit / int64(s.count))
		}
		m.shares = append(m.shares, shares)
	}
	if err := m.seed(ctx, k, random); err != nil {
		return nil, err
	}
	moved := make([]int, len(m.centres))
	for c := range moved {
		moved[c] = c
	}
	m.assign()
	for round := 0; round < maxRounds && len(moved) > 0; round++ {
		err := parallel.For(ctx, len(moved), func() func(int) error {
			return func(i int) error {
				m.recentre(moved[i])
				m.measure(moved[i])
				return nil
			}
		})
		if err != nil {
			return nil, err
		}
		moved = m.assign()
	}
	groups := make([][]*sequence, len(m.centres))
	for i, c := range m.nearest {
		groups[c] = append(groups[c], sequences[i])
	}
	return slices.DeleteFunc(groups, func(group []*sequence) bool { return group == nil }), nil
}

// seed starts from the commonest sequence, and draws each further centre with
// a chance that grows with a sequence's count and its distance from the others.
func (m *kmeans) seed(ctx context.Context, k int, random *rand.Rand) error {
	closest := make([]int32, len(m.sequences))
	running := make([]float64, len(m.sequences))
	m.centres = make([][contextCells]int32, 0, min(k, len(m.sequences)))
	for next := 0; len(m.centres) < cap(m.centres) && ctx.Err() == nil; {
		c := len(m.centres)
		m.centres, m.overlaps = m.centres[:c+1], append(m.overlaps, make([]int32, len(m.sequences)))
		for _, share := range m.shares[next] {
			m.centres[c][share.context] = share.count
		}
		m.measure(c)
		total := 0.0
		for i, s := range m.sequences {
			closest[i] = max(closest[i], m.overlaps[c][i])
			// Rounding down loses up to one part in each cell.
			distance := float64(max(unit-contextCells-closest[i], 0))
			total += float64(distance * distance * float64(s.count))
			running[i] = total
		}
		if total == 0 {
			break
		}
		next, _ = slices.BinarySearch(running, (1-random.Float64())*total)
	}
	return ctx.Err()
}

// recentre pools the contexts of a cluster's members.
func (m *kmeans) recentre(c int) {
	var pooled [contextCells]int64
	var total int64
	for i, s := range m.sequences {
		if m.nearest[i] == c {
			total += int64(s.count)
			for _, cell := range s.contexts {
				pooled[cell.context] += int64(cell.count)
			}
		}
	}
	for context, count := range pooled {
		m.centres[c][context] = 0
		if count > 0 {
			m.centres[c][context] = int32(count * unit / total)
		}
	}
}

func (m *kmeans) measure(c int) {
	centre := &m.centres[c]
	for i, shares := range m.shares {
		var overlap int32
		for _, share := range shares {
			overlap += min(share.count, centre[share.context%contextCells])
		}
		m.overlaps[c][i] = overlap
	}
}

// assign moves each sequence to its nearest centre, and returns the clusters that changed.
func (m *kmeans) assign() (changed []int) {
	for i, was := range m.nearest {
		for c := range m.centres {
			if m.overlaps[c][i] > m.overlaps[m.nearest[i]][i] {
				m.nearest[i] = c
			}
		}
		if m.nearest[i] != was {
			changed = append(changed, was, m.nearest[i])
		}
	}
	slices.Sort(changed)
	return slices.Compact(changed)
}
