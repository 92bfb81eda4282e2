package index

import "slices"

// SuffixArray returns the positions of ids in the order of the suffixes that
// start there. Every id must be below alphabet.
//
// It is SA-IS (Nong, Zhang and Chan 2009), linear in len(ids) + alphabet
// however repetitive the ids are. A suffix is S-type if it sorts before the
// next one and L-type otherwise; a valley (the paper's LMS) is an S-type suffix
// after an L-type one. Sorted valleys induce the order of all the rest.
func SuffixArray(ids []uint32, alphabet int) []uint32 {
	s := sorter{ids: ids, suffixes: make([]uint32, len(ids))}
	if len(ids) < 2 {
		return s.suffixes
	}
	s.bounds = bucketBounds(ids, alphabet)
	s.next = make([]uint32, alphabet)

	// Inducing from valleys in any order sorts them by their substrings, which
	// run to the next valley. If some are equal, a shorter problem settles them.
	valleys := findValleys(ids)
	sorted := slices.Clone(valleys)
	s.induce(sorted)
	if names, distinct := s.nameValleys(valleys, sorted); distinct < len(valleys) {
		for rank, i := range SuffixArray(names, distinct) {
			sorted[rank] = valleys[i]
		}
	}
	s.induce(sorted)
	return s.suffixes
}

type sorter struct {
	ids, suffixes []uint32
	bounds        []uint32 // the suffixes that start with id lie from bounds[id] to bounds[id+1]
	next          []uint32 // the free end of each bucket
}

func bucketBounds(ids []uint32, alphabet int) []uint32 {
	bounds := make([]uint32, alphabet+1)
	for _, id := range ids {
		bounds[id+1]++
	}
	for id := range alphabet {
		bounds[id+1] += bounds[id]
	}
	return bounds
}

func findValleys(ids []uint32) []uint32 {
	valleys := make([]uint32, len(ids)/2+1)
	free := len(valleys) - 1
	// Without branches, which text would mispredict half the time. The last
	// suffix is L-type, since the empty one sorts first.
	var nextIsS uint64
	for i := len(ids) - 2; i >= 0; i-- {
		isS := (uint64(ids[i]) - uint64(ids[i+1]) - nextIsS) >> 63
		valleys[free] = uint32(i + 1)
		free -= int(nextIsS &^ isS)
		nextIsS = isS
	}
	return valleys[free+1:]
}

// induce fills the suffix array from the valleys, and rewrites them in the
// order that they end up in. An empty slot holds 0, which induces nothing.
func (s *sorter) induce(valleys []uint32) {
	ids, suffixes, next := s.ids, s.suffixes, s.next
	clear(suffixes)
	copy(next, s.bounds[1:])
	for _, at := range slices.Backward(valleys) {
		next[ids[at]]--
		suffixes[next[ids[at]]] = at
	}

	copy(next, s.bounds)
	last := uint32(len(ids) - 1)
	suffixes[next[ids[last]]] = last
	next[ids[last]]++
	for i := range suffixes {
		if at := suffixes[i]; at > 0 && ids[at-1] >= ids[at] {
			before := ids[at-1]
			suffixes[next[before]] = at - 1
			next[before]++
		}
	}

	copy(next, s.bounds[1:])
	free := len(valleys)
	for i := len(suffixes) - 1; i >= 0; i-- {
		at := suffixes[i]
		if at == 0 {
			continue
		}
		before, id := ids[at-1], ids[at]
		isS := uint32(i) >= next[id]
		if before < id || before == id && isS {
			next[before]--
			suffixes[next[before]] = at - 1
		} else if isS {
			free--
			valleys[free] = at
		}
	}
}

// nameValleys numbers the valleys' substrings by rank, and returns the numbers in text order.
func (s *sorter) nameValleys(valleys, sorted []uint32) (names []uint32, distinct int) {
	// Valleys are never adjacent, so half a position is a slot of its own. It
	// holds the substring's length, then its name. The last substring ends at
	// the empty suffix and equals no other: its length is 0.
	slots := s.suffixes
	for i, at := range valleys {
		slots[at/2] = 0
		if i+1 < len(valleys) {
			slots[at/2] = valleys[i+1] - at + 1
		}
	}
	var previous []uint32
	for _, at := range sorted {
		substring := s.ids[at : at+slots[at/2]]
		if len(substring) == 0 || !slices.Equal(substring, previous) {
			distinct++
		}
		slots[at/2], previous = uint32(distinct-1), substring
	}
	names = make([]uint32, len(valleys))
	for i, at := range valleys {
		names[i] = slots[at/2]
	}
	return names, distinct
}
