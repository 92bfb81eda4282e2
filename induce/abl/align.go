package abl

import "slices"

// A difference is a pair of distinct parts, of which one may be empty.
type difference struct {
	partner     uint32 // the earlier sentence
	own, theirs span
}

// An aligner aligns one sentence with others, and reuses its memory.
//
// Inserting or deleting a word costs 1 and substituting one costs 2, so the
// cheapest edit is the one whose links save the most. Words that the other
// sentence lacks cannot be linked, and are left out of the table.
type aligner struct {
	biased bool
	words  []symbol
	first  []uint8 // by symbol: 1 + where words first has it, or 0
	shared []bool  // by symbol: the partner has it too

	rows, columns []uint8             // positions of shared words, in words and in the partner
	room          [maxWords + 1]uint8 // for columns
	saved         []int32
}

func newAligner(symbols int, biased bool) *aligner {
	return &aligner{biased: biased, first: make([]uint8, symbols), shared: make([]bool, symbols)}
}

// start sets the sentence that later calls align.
func (a *aligner) start(words []symbol) {
	for _, w := range a.words {
		a.first[w] = 0
	}
	a.words = words
	for i, w := range slices.Backward(words) {
		a.first[w] = uint8(i + 1)
	}
}

// saving returns what linking word i of n with word j of m saves, against
// deleting one and inserting the other. The biased cost of a link is
// |i/n - j/m| (n+m)/2; the result is scaled by 2nm to be whole.
func (a *aligner) saving(i, n, j, m int) int32 {
	if !a.biased {
		return 1
	}
	return int32(4*n*m - max(i*m-j*n, j*n-i*m)*(n+m))
}

// align appends the distinct parts of the sentence and a partner, from left to
// right. There are none unless some words are linked.
func (a *aligner) align(found []difference, partner uint32, theirs []symbol) []difference {
	var i, j uint8 // just past the last link
	group := func(nextI, nextJ uint8) {
		if nextI > i || nextJ > j {
			found = append(found, difference{partner, span{i, nextI}, span{j, nextJ}})
		}
	}
	a.findColumns(theirs)
	if len(a.columns) == 1 && !a.biased { // most pairs, and they need no table
		row, column := a.first[theirs[a.columns[0]]]-1, a.columns[0]
		group(row, column)
		i, j = row+1, column+1
		group(uint8(len(a.words)), uint8(len(theirs)))
		return found
	}
	a.findRows(theirs)
	a.fillTable(theirs)
	width := len(a.columns) + 1
	if a.saved[0] == 0 {
		return found
	}
	for r, c := 0, 0; a.saved[r*width+c] > 0; {
		here, row, column := r*width+c, a.rows[r], a.columns[c]
		switch {
		case a.words[row] == theirs[column] &&
			a.saved[here] == a.saved[here+width+1]+a.saving(int(row), len(a.words), int(column), len(theirs)):
			group(row, column)
			i, j, r, c = row+1, column+1, r+1, c+1
		case a.saved[here] == a.saved[here+1]:
			c++
		default:
			r++
		}
	}
	group(uint8(len(a.words)), uint8(len(theirs)))
	return found
}

func (a *aligner) findColumns(theirs []symbol) {
	n, first := uint8(0), a.first
	for j, w := range theirs {
		a.room[n] = uint8(j)
		if first[w] != 0 { // kept this simple, it compiles to no branch
			n++
		}
	}
	a.columns = a.room[:n]
}

func (a *aligner) findRows(theirs []symbol) {
	for _, j := range a.columns {
		a.shared[theirs[j]] = true
	}
	a.rows = a.rows[:0]
	for i, w := range a.words {
		if a.shared[w] {
			a.rows = append(a.rows, uint8(i))
		}
	}
	for _, j := range a.columns {
		a.shared[theirs[j]] = false
	}
}

// fillTable sets saved[r][c] to the most that links can save from that row and column on.
func (a *aligner) fillTable(theirs []symbol) {
	width := len(a.columns) + 1
	size := (len(a.rows) + 1) * width
	a.saved = slices.Grow(a.saved[:0], size)[:size]
	clear(a.saved[size-width:])
	for r, i := range slices.Backward(a.rows) {
		row, below := a.saved[r*width:][:width], a.saved[(r+1)*width:][:width]
		best := int32(0)
		row[width-1] = 0
		for c, j := range slices.Backward(a.columns) {
			best = max(best, below[c])
			if a.words[i] == theirs[j] {
				best = max(best, below[c+1]+a.saving(int(i), len(a.words), int(j), len(theirs)))
			}
			row[c] = best
		}
	}
}
