package abl

import (
	"cmp"
	"slices"
)

// A matcher aligns sentences with their partners. It only reads the space, so
// several can work at once.
type matcher struct {
	space   *space
	limit   int // of partners, or 0
	aligner *aligner

	lists    [][]uint32
	taken    []bool // by sentence
	partners []uint32
}

func (m *model) newMatcher() *matcher {
	return &matcher{
		space:   m.space,
		limit:   m.partners,
		aligner: newAligner(len(m.names), m.biased),
		taken:   make([]bool, len(m.sentences)),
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
	slices.SortStableFunc(m.lists, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })

	limit := cmp.Or(m.limit, earlier)
	m.partners = m.partners[:0]
	for _, list := range m.lists {
		for i := len(list) - 1; i >= 0 && len(m.partners) < limit; i-- {
			if id := list[i]; !m.taken[id] {
				m.taken[id], m.partners = true, append(m.partners, id)
			}
		}
	}

	if len(m.partners) < earlier/32 {
		slices.Sort(m.partners)
	} else { // so many that a sweep is quicker
		m.partners = m.partners[:0]
		for id, taken := range m.taken[:earlier] {
			if taken {
				m.partners = append(m.partners, uint32(id))
			}
		}
	}
	for _, id := range m.partners {
		m.taken[id] = false
	}
	return m.partners
}
