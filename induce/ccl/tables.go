package ccl

import "math/bits"

// Tables come in powers of two from minTable cells, and are cut from slabs of up to maxSlab.
const (
	minTable = 16
	maxSlab  = 1 << 19
)

// A tablePool supplies the hash tables of tails. Each outgrown table goes to
// the next tail of its size, which halves the memory that learning touches.
type tablePool struct {
	free     [bits.UintSize][][]cell // by the bit length of their size
	slab     []cell
	supplied int
}

// get returns an empty table.
func (pool *tablePool) get(size int) []cell {
	free := &pool.free[bits.Len(uint(size))]
	if last := len(*free) - 1; last >= 0 {
		table := (*free)[last]
		*free = (*free)[:last]
		clear(table)
		return table
	}
	if size > len(pool.slab) {
		pool.slab = make([]cell, max(size, min(pool.supplied, maxSlab)))
	}
	table := pool.slab[:size:size]
	pool.slab, pool.supplied = pool.slab[size:], pool.supplied+size
	// A probe would read the table first, and a page that is read and then written faults twice.
	clear(table)
	return table
}

func (pool *tablePool) put(table []cell) {
	free := &pool.free[bits.Len(uint(len(table)))]
	*free = append(*free, table)
}
