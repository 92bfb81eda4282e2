package ccl

import (
	"encoding/binary"
	"math"
	"slices"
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
	stored *storedTail // nil if there is none or it was not loaded
}

type storedTail struct {
	recent      run
	settled     run // nil until it is needed
	settledSize int // in cells
}

// runs returns what is stored of the tail, which may be nothing.
func (t *tail) runs() storedTail {
	if t.stored == nil {
		return storedTail{}
	}
	return *t.stored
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
	slot := probe(t.fresh, hash)
	old := *slot
	if old == 0 {
		t.filled++
		if t.stored != nil {
			if old = t.stored.recent.find(hash); old == 0 {
				old = t.stored.settled.find(hash)
			}
		}
	}
	sum := old.strength() + s.strength
	*slot = newCell(hash, sum)
	return sum
}

func (t *tail) set(s scored) {
	hash := hashOf(s.label)
	slot := probe(t.fresh, hash)
	if *slot == 0 {
		t.filled++
	}
	*slot = newCell(hash, s.strength)
}

// isFull reports whether the tail must grow before an add and a set.
func (t *tail) isFull() bool { return t.filled*4 >= len(t.fresh)*3 }

func (t *tail) grow(pool *tablePool) {
	old := t.fresh
	t.fresh = pool.get(max(minTable, 2*len(old)))
	for _, c := range packed(old, old) {
		*probe(t.fresh, c.hash()) = c
	}
	if old != nil {
		pool.put(old)
	}
}

// packed copies the cells of a table that are not empty to the start of room,
// which may be the table. Which those are is unpredictable, so it does not branch.
func packed(room, table []cell) []cell {
	n := 0
	for _, c := range table {
		room[n] = c
		n += int((c | -c) >> 63)
	}
	return room[:n]
}

// home returns the slot at which the search for a hash starts.
func home(table []cell, hash uint32) int { return int(uint64(hash) * uint64(len(table)) >> 32) }

// probe returns the cell that has this hash, or the empty one where it belongs.
func probe(table []cell, hash uint32) *cell {
	for i := home(table, hash); ; i = (i + 1) & (len(table) - 1) {
		if c := &table[i]; *c == 0 || c.hash() == hash {
			return c
		}
	}
}

// sortedFresh returns the cells of fresh in room, sorted by insertion: each is near its place.
func (t *tail) sortedFresh(room []cell) []cell {
	cells := packed(slices.Grow(room[:0], len(t.fresh))[:len(t.fresh)], t.fresh)
	for i, c := range cells {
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

// find returns the cell that has this hash, or 0. Hashes are spread evenly, so
// it starts where this one is due, and gallops from there.
func (r run) find(hash uint32) cell {
	n := r.size()
	if n == 0 {
		return 0
	}
	low := int(uint64(hash) * uint64(n) >> 32)
	high := low + 1
	for step := 1; low > 0 && r.at(low).hash() > hash; step *= 2 {
		low, high = max(low-step, 0), low
	}
	for step := 1; high < n && r.at(high).hash() <= hash; step *= 2 {
		low, high = high, min(high+step, n)
	}
	for high-low > 1 {
		if middle := (low + high) / 2; r.at(middle).hash() <= hash {
			low = middle
		} else {
			high = middle
		}
	}
	if r.at(low).hash() != hash {
		return 0
	}
	return r.at(low)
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
