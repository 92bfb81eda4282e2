package tokenpattern

import (
	"iter"
	"math/bits"
	"slices"
	"sort"

	"bracketdb/index"
)

// longWindow is the length past which a window is cut at a sentence's end, so
// that buffers stay small.
const longWindow = 2048

// A window is a range of positions.
type window struct{ from, to int }

// windows yields rising, disjoint windows such that each match lies inside one.
func (p *Plan) windows(yield func(window) bool) {
	var open window
	flush := func() bool {
		for open.to-open.from > longWindow {
			cut := p.clipAfter(open.from+longWindow, open.to)
			if !yield(window{open.from, cut}) {
				return false
			}
			open.from = cut
		}
		return open.from == open.to || yield(open)
	}
	add := func(from, to int) bool {
		if from > open.to {
			if !flush() {
				return false
			}
			open.from = from
		}
		open.to = to
		return true
	}
	size := p.words.IDs.Len()
	switch a := p.anchor; {
	case a != nil:
		wide := a.before+a.after > p.meanLength
		atEnd := false // the open window stops at a sentence's end
		for at := range a.positions(size) {
			from, to := max(at-a.before, open.to), min(at+a.after, size)
			if wide { // each token is walked over once at most
				if atEnd && at < open.to {
					continue
				}
				limit := to
				from, to = p.clipBefore(from, at), p.clipAfter(max(at, open.to), limit)
				atEnd = to < limit
			}
			if !add(from, to) {
				return
			}
		}
	case p.sentences != nil:
		for it := p.sentences.Iterator(); it.HasNext(); {
			if start, end := p.words.Bounds(int(it.Next())); !add(start, end+1) {
				return
			}
		}
	default:
		open.to = size
	}
	flush()
}

// clipStep is how many ids are fetched at a time in search of a sentence's edge.
const clipStep = 64

// clipAfter returns the first position from at on that ends a sentence, or limit.
func (p *Plan) clipAfter(at, limit int) int {
	for ; at < limit; at += clipStep {
		if i := slices.Index(p.words.IDs.Slice(at, min(at+clipStep, limit)), index.End); i >= 0 {
			return at + i
		}
	}
	return limit
}

// clipBefore returns the start of the sentence that holds at, or limit if that is later.
func (p *Plan) clipBefore(limit, at int) int {
	for ; at > limit; at -= clipStep {
		from := max(at-clipStep, limit)
		for i, id := range slices.Backward(p.words.IDs.Slice(from, at)) {
			if id == index.End {
				return from + i + 1
			}
		}
	}
	return limit
}

// positions yields the anchor's positions in rising order. Many positions are
// sorted by marking them, so memory stays at a bit for each token of the segment.
func (a *anchor) positions(size int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if a.marked == nil && a.count < size/1024 {
			sorted := make([]uint32, 0, a.count)
			for _, s := range a.seeds {
				sorted = append(sorted, s.layer.Positions(s.Range)...)
			}
			slices.Sort(sorted)
			for _, at := range sorted {
				if !yield(int(at)) {
					return
				}
			}
			return
		}
		marked := a.marked
		if marked == nil {
			marked = newMarks(size)
		}
		for _, s := range a.seeds {
			marked.set(s.layer.Positions(s.Range))
		}
		for i, word := range marked {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A cursor finds the sentences of rising positions, by galloping.
type cursor struct {
	starts      index.Array
	sentence    int
	start, next int // the positions of this sentence and the next
}

func (c *cursor) moveTo(at int) {
	if at < c.next {
		return
	}
	last, leap := c.starts.Len()-1, 8
	for c.sentence+leap < last && int(c.starts.At(c.sentence+leap)) <= at {
		c.sentence, leap = c.sentence+leap, 2*leap
	}
	c.sentence += sort.Search(min(leap, last-c.sentence), func(i int) bool { return int(c.starts.At(c.sentence+i+1)) > at })
	c.start, c.next = int(c.starts.At(c.sentence)), int(c.starts.At(c.sentence+1))
}
