package exchange

import "bracketdb/induce/method"

// A neighbour is an entry found next to another, and how often.
type neighbour struct{ entry, count int32 }

// bigrams lists the neighbours of each entry. The sentence boundary is one
// more entry, after the others.
type bigrams struct{ next, previous [][]neighbour }

// countBigrams buckets the tokens by the entry before them and tallies each
// bucket, which takes linear time and no hashing.
func countBigrams(text *method.Text, entryOf []int32, entries int) bigrams {
	boundary := int32(entries)
	each := func(visit func(left, right int32)) {
		for s := range text.Len() {
			start, end := text.Bounds(s)
			left := boundary
			for _, id := range text.Words.IDs[start:end] {
				visit(left, entryOf[id])
				left = entryOf[id]
			}
			visit(left, boundary)
		}
	}
	ends := make([]int, entries+2)
	each(func(left, _ int32) { ends[left+1]++ })
	for i := range entries + 1 {
		ends[i+1] += ends[i]
	}
	followers := make([]int32, ends[entries+1])
	each(func(left, right int32) {
		followers[ends[left]] = right
		ends[left]++
	})

	b := bigrams{next: make([][]neighbour, entries+1), previous: make([][]neighbour, entries+1)}
	tally := make([]int32, entries+1)
	start := 0
	for left := range boundary + 1 {
		bucket := followers[start:ends[left]]
		start = ends[left]
		for _, right := range bucket {
			tally[right]++
		}
		for _, right := range bucket {
			if count := tally[right]; count > 0 {
				b.next[left] = append(b.next[left], neighbour{right, count})
				b.previous[right] = append(b.previous[right], neighbour{left, count})
				tally[right] = 0
			}
		}
	}
	return b
}
