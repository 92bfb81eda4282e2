package cdc

import (
	"context"
	"slices"
	"sort"

	"bracketdb/index"
	"bracketdb/induce/internal/parallel"
)

const (
	longestSequence = 8
	maxSequences    = 5000 // the commonest are kept
	// Contexts tell this many symbols apart; the rarer tags count as one.
	contextSymbols = 64
	contextCells   = contextSymbols * contextSymbols
)

// A sequence is a frequent run of symbols and what surrounds it.
type sequence struct {
	symbols  []symbol
	count    int
	contexts []cell
	lengths  [farthest]int // its occurrences by the words they cover; the last holds the rest
	suffixes []uint32
}

// A cell counts one context: a tag before, and a tag after.
type cell struct {
	context uint16
	count   int32
}

func contextOf(before, after uint8) int { return int(before)*contextSymbols + int(after) }

// frequentSequences returns the sequences that occur minCount times or more, commonest first.
func (w *rewritten) frequentSequences(ctx context.Context, symbols, minCount int) ([]*sequence, error) {
	var found []*sequence
	var descend func(suffixes []uint32, depth int)
	descend = func(suffixes []uint32, depth int) {
		for len(suffixes) >= minCount {
			start := int(suffixes[0])
			last := w.symbols[start+depth]
			n := sort.Search(len(suffixes), func(i int) bool { return w.symbols[int(suffixes[i])+depth] != last })
			if n >= minCount && last >= reserved {
				found = append(found, &sequence{symbols: slices.Clone(w.symbols[start : start+depth+1]), count: n, suffixes: suffixes[:n]})
				if depth+1 < longestSequence {
					descend(suffixes[:n], depth+1)
				}
			}
			suffixes = suffixes[n:]
		}
	}
	descend(index.SuffixArray(w.symbols, symbols), 0)
	slices.SortStableFunc(found, func(a, b *sequence) int { return b.count - a.count })
	found = found[:min(len(found), maxSequences)]
	return found, parallel.For(ctx, len(found), func() func(int) error {
		var counts [contextCells]int32
		return func(i int) error {
			w.countContexts(found[i], &counts)
			return nil
		}
	})
}

// countContexts leaves counts zero, as it finds them.
func (w *rewritten) countContexts(s *sequence, counts *[contextCells]int32) {
	for _, position := range s.suffixes {
		start, end := w.starts[position], w.starts[int(position)+len(s.symbols)]
		counts[contextOf(w.contexts[start-1], w.contexts[end])]++
		s.lengths[min(end-start, farthest-1)]++
	}
	s.suffixes = nil
	for context, count := range counts {
		if count > 0 {
			s.contexts = append(s.contexts, cell{uint16(context), count})
			counts[context] = 0
		}
	}
}
