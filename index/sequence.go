// Package index holds suffix arrays and roaring postings over sequences of
// integers. It knows nothing of files: its structures are flat arrays, which a
// caller may store and later read in place. It is no part of the stable API.
package index

import (
	"cmp"
	"sort"
)

// End is the id that follows each sentence. No match includes it.
const End = 0

// A Sequence is sentences of ids, with their suffix array. A position is an
// index into IDs, and so counts the End of each earlier sentence.
type Sequence struct {
	IDs      Array // each sentence's ids, then End
	Starts   Array // the position of each sentence, then IDs.Len()
	Suffixes Array // the positions of all ids but End, in the order of their suffixes
	Buckets  Array // the suffixes that start with id lie from Buckets[id] to Buckets[id+1]
}

// NewSequence indexes ids, which must be below alphabet and must finish with End.
func NewSequence(ids []uint32, alphabet int) *Sequence {
	starts := []uint32{0}
	for i, id := range ids {
		if id == End {
			starts = append(starts, uint32(i+1))
		}
	}
	sentences := uint32(len(starts) - 1)
	buckets := bucketBounds(ids, alphabet)
	for id := 1; id <= alphabet; id++ {
		buckets[id] -= sentences
	}
	return &Sequence{
		IDs:      NewArray(ids),
		Starts:   NewArray(starts),
		Suffixes: NewArray(SuffixArray(ids, alphabet)[sentences:]),
		Buckets:  NewArray(buckets),
	}
}

// A Range is a stretch of a Sequence's Suffixes.
type Range struct{ From, To int }

// Len returns the number of suffixes, which is the number of hits.
func (r Range) Len() int { return r.To - r.From }

// Alphabet returns one more than the highest id.
func (s *Sequence) Alphabet() int { return s.Buckets.Len() - 1 }

// Bucket returns the suffixes that start with id, in constant time.
func (s *Sequence) Bucket(id uint32) Range {
	bounds := s.Buckets.Slice(int(id), int(id)+2)
	return Range{int(bounds[0]), int(bounds[1])}
}

// Lookup returns the suffixes that start with phrase, which must be one or more
// ids other than End. It reads a number of ids logarithmic in the first id's count.
func (s *Sequence) Lookup(phrase []uint32) Range {
	r, rest := s.Bucket(phrase[0]), phrase[1:]
	if len(rest) == 0 {
		return r
	}
	compare := func(i int) int {
		at := int(s.Suffixes.At(i)) + 1
		for j, id := range s.IDs.Slice(at, min(at+len(rest), s.IDs.Len())) {
			if id != rest[j] {
				return cmp.Compare(id, rest[j])
			}
		}
		return 0 // a suffix that is too short has differed at its End
	}
	// The two ends share one search until it lands on a hit.
	for r.From < r.To {
		middle := (r.From + r.To) / 2
		switch compare(middle) {
		case -1:
			r.From = middle + 1
		case 1:
			r.To = middle
		default:
			return Range{
				r.From + sort.Search(middle-r.From, func(i int) bool { return compare(r.From+i) == 0 }),
				middle + sort.Search(r.To-middle, func(i int) bool { return compare(middle+i) > 0 }),
			}
		}
	}
	return r
}

// Positions returns where the suffixes in r start, in the order of the suffixes.
func (s *Sequence) Positions(r Range) []uint32 { return s.Suffixes.Slice(r.From, r.To) }

// Sentences returns the number of sentences.
func (s *Sequence) Sentences() int { return s.Starts.Len() - 1 }

// Bounds returns the positions of a sentence's first id and of its End.
func (s *Sequence) Bounds(sentence int) (start, end int) {
	bounds := s.Starts.Slice(sentence, sentence+2)
	return int(bounds[0]), int(bounds[1]) - 1
}

// sentenceAt returns the sentence that holds a position, by binary search.
func (s *Sequence) sentenceAt(position int) int {
	return sort.Search(s.Sentences(), func(i int) bool { return int(s.Starts.At(i+1)) > position })
}

// Only returns a Sequence whose suffix array keeps just the sentences that keep
// accepts. It takes linear time.
func (s *Sequence) Only(keep func(sentence int) bool) *Sequence {
	ids := s.IDs.All()
	kept := make([]bool, len(ids))
	buckets := make([]uint32, s.Buckets.Len())
	for sentence := range s.Sentences() {
		if !keep(sentence) {
			continue
		}
		for at, end := s.Bounds(sentence); at < end; at++ {
			kept[at] = true
			buckets[ids[at]+1]++
		}
	}
	for id := 1; id < len(buckets); id++ {
		buckets[id] += buckets[id-1]
	}
	suffixes := make([]uint32, 0, buckets[len(buckets)-1])
	for _, at := range s.Suffixes.All() {
		if kept[at] {
			suffixes = append(suffixes, at)
		}
	}
	return &Sequence{IDs: s.IDs, Starts: s.Starts, Suffixes: NewArray(suffixes), Buckets: NewArray(buckets)}
}
