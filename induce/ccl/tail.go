package ccl

import (
	"encoding/binary"
	"math"
	"slices"
	"sort"
)

// A tail keeps the strengths of the labels that are not in a point's top list.
// Nearly all of a model's bytes are here, and only learning needs them.
//
// A label's strength is in the first of these that has the label: the point's
// top list, fresh, recent, settled. The stored runs are searched as they are,
// so learning a little more about a frequent word decodes nothing.
type tail struct {
	fresh  []cell // an open hash table of what has changed since loading
	filled int

	recent      run
	settled     run // nil until it is needed
	settledSize int // in cells
}

// A cell is a label's hash above the bits of its strength; 0 is an empty one.
// The hash can be inverted, and a table in which its top bits choose the slot
// is almost sorted already.
type cell uint64

const (
	hashFactor  = 0x9E3779B1
	hashInverse = 0x0E8B2F51 // modulo 2^32
	cellBytes   = 8
)

func hashOf(l label) uint32 { return uint32(l) * hashFactor }

func newCell(hash uint32, strength float32) cell {
	return cell(hash)<<32 | cell(math.Float32bits(strength))
}

func (c cell) hash() uint32      { return uint32(c >> 32) }
func (c cell) label() label      { return label(c.hash() * hashInverse) }
func (c cell) strength() float32 { return math.Float32frombits(uint32(c)) }

// add adds to a label's strength, and returns the sum.
func (t *tail) add(s scored) float32 {
	hash := hashOf(s.label)
	slot := t.slot(hash)
	old := *slot
	if old == 0 {
		t.filled++
		if old = t.recent.find(hash); old == 0 {
			old = t.settled.find(hash)
		}
	}
	sum := old.strength() + s.strength
	*slot = newCell(hash, sum)
	return sum
}

func (t *tail) set(s scored) {
	hash := hashOf(s.label)
	slot := t.slot(hash)
	if *slot == 0 {
		t.filled++
	}
	*slot = newCell(hash, s.strength)
}

// slot returns the cell of fresh that has this hash, or the empty one where it belongs.
func (t *tail) slot(hash uint32) *cell {
	if t.filled*4 >= len(t.fresh)*3 {
		t.grow()
	}
	return probe(t.fresh, hash)
}

func (t *tail) grow() {
	old := t.fresh
	t.fresh = make([]cell, max(16, 2*len(old)))
	for _, c := range old {
		if c != 0 {
			*probe(t.fresh, c.hash()) = c
		}
	}
}

// home returns the slot at which the search for a hash starts.
func home(table []cell, hash uint32) int { return int(uint64(hash) * uint64(len(table)) >> 32) }

func probe(table []cell, hash uint32) *cell {
	for i := home(table, hash); ; i = (i + 1) & (len(table) - 1) {
		if c := &table[i]; *c == 0 || c.hash() == hash {
			return c
		}
	}
}

// sortedFresh appends the cells of fresh to an empty buffer, by insertion: each is near its place.
func (t *tail) sortedFresh(cells []cell) []cell {
	for _, c := range t.fresh {
		if c == 0 {
			continue
		}
		cells = append(cells, c)
		i := len(cells) - 1
		for ; i > 0 && cells[i-1] > c; i-- {
			cells[i] = cells[i-1]
		}
		cells[i] = c
	}
	return cells
}

// A run is cells in order of their hashes, as stored.
type run []byte

func (r run) size() int     { return len(r) / cellBytes }
func (r run) at(i int) cell { return cell(binary.LittleEndian.Uint64(r[i*cellBytes:])) }

func (r run) with(c cell) run { return binary.LittleEndian.AppendUint64(r, uint64(c)) }

// find returns the cell that has this hash, or 0.
func (r run) find(hash uint32) cell {
	if len(r) == 0 {
		return 0
	}
	i := sort.Search(r.size(), func(i int) bool { return r.at(i).hash() >= hash })
	if i < r.size() && r.at(i).hash() == hash {
		return r.at(i)
	}
	return 0
}

func (r run) appendTo(cells []cell) []cell {
	for i := range r.size() {
		cells = append(cells, r.at(i))
	}
	return cells
}

// merged appends to both the cells of r and some sorted newer ones, which replace those of their labels.
func (r run) merged(both run, newer []cell) run {
	both = slices.Grow(both, len(r)+len(newer)*cellBytes)
	i := 0
	for _, c := range newer {
		for ; i < r.size() && r.at(i).hash() <= c.hash(); i++ {
			if r.at(i).hash() < c.hash() {
				both = both.with(r.at(i))
			}
		}
		both = both.with(c)
	}
	return append(both, r[i*cellBytes:]...)
}
