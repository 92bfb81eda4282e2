package abl

import (
	"cmp"
	"math/bits"
	"slices"
)

// A matcher aligns sentences with their partners. It only reads the space, so
// several can work at once.
type matcher struct {
	space   *space
	limit   int // of partners, or 0
	aligner *aligner

	lists    [][]uint32
	taken    []uint64 // a bit for each sentence
	partners []uint32
}

func (m *model) newMatcher() *matcher {
	return &matcher{
		space:   m.space,
		limit:   m.partners,
		aligner: newAligner(len(m.names), m.biased),
		taken:   make([]uint64, len(m.sentences)/64+1),
	}
}

// differences appends the distinct parts of words and each of its partners
// among the first so many sentences, earliest partner first.
func (m *matcher) differences(found []difference, words []symbol, earlier int) []difference {
	m.aligner.start(words)
	for _, partner := range m.findPartners(words, earlier) {
		found = m.aligner.align(found, partner, m.space.sentences[partner].words)
	}
	return found
}

// findPartners returns, in order, the earlier sentences that share a word with
// words. Under a limit it takes the rarest words first, and the latest
// sentences for each. Later sentences have no say, so a refresh is exact.
func (m *matcher) findPartners(words []symbol, earlier int) []uint32 {
	m.lists = m.lists[:0]
	for i, w := range words {
		if !slices.Contains(words[:i], w) {
			end, _ := slices.BinarySearch(m.space.postings[w], uint32(earlier))
			m.lists = append(m.lists, m.space.postings[w][:end])
		}
	}
	if m.limit == 0 {
		return m.allPartners(earlier)
	}

	slices.SortStableFunc(m.lists, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	m.partners = m.partners[:0]
	for _, list := range m.lists {
		for i := len(list) - 1; i >= 0 && len(m.partners) < m.limit; i-- {
			if id := list[i]; m.taken[id/64]&(1<<(id%64)) == 0 {
				m.taken[id/64] |= 1 << (id % 64)
				m.partners = append(m.partners, id)
			}
		}
	}
	slices.Sort(m.partners)
	for _, id := range m.partners {
		m.taken[id/64] = 0
	}
	return m.partners
}

// allPartners returns the union of the lists.
func (m *matcher) allPartners(earlier int) []uint32 {
	for _, list := range m.lists {
		for _, id := range list {
			m.taken[id/64] |= 1 << (id % 64)
		}
	}
	partners, taken := m.partners[:0], m.taken[:earlier/64+1]
	for i, set := range taken {
		for ; set != 0; set &= set - 1 {
			partners = append(partners, uint32(64*i+bits.TrailingZeros64(set)))
		}
	}
	clear(taken)
	m.partners = partners
	return partners
}
