package db

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"bracketdb/index"
)

// A column is a layer of a segment that is still growing. Its ids are in order of first use.
type column struct {
	ids    []uint32
	values []string
	byName map[string]uint32
}

func newColumn() *column {
	return &column{values: []string{index.End: "", NoValue: ""}, byName: map[string]uint32{"": NoValue}}
}

func (c *column) add(values []string) {
	for _, value := range values {
		id, ok := c.byName[value]
		if !ok {
			id, value = uint32(len(c.values)), strings.Clone(value) // or it would keep its whole line alive
			c.byName[value], c.values = id, append(c.values, value)
		}
		c.ids = append(c.ids, id)
	}
	c.ids = append(c.ids, index.End)
}

// pad gives NoValue to the tokens of like that the column has not reached.
func (c *column) pad(like []uint32) {
	for _, id := range like[len(c.ids):] {
		c.ids = append(c.ids, min(id, NoValue))
	}
}

func (c *column) distinct() int { return len(c.values) - NoValue - 1 }

func (c *column) isEmpty() bool { return c.distinct() == 0 }

// sort renumbers the values in the order of their bytes. The column can then grow no more.
func (c *column) sort() {
	type entry struct {
		prefix uint64 // settles most comparisons without a cache miss
		id     uint32
	}
	entries := make([]entry, len(c.values))
	for id, value := range c.values {
		var prefix [8]byte
		copy(prefix[:], value)
		entries[id] = entry{binary.BigEndian.Uint64(prefix[:]), uint32(id)}
	}
	slices.SortFunc(entries[NoValue+1:], func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return cmp.Compare(c.values[a.id], c.values[b.id])
	})
	ranks, sorted := make([]uint32, len(entries)), make([]string, len(entries))
	for rank, e := range entries {
		ranks[e.id], sorted[rank] = uint32(rank), c.values[e.id]
	}
	for i, id := range c.ids {
		c.ids[i] = ranks[id]
	}
	c.values, c.byName = sorted, nil
}

// seal indexes the column, and returns the sections of its layer.
func (c *column) seal() ([][]byte, error) {
	c.sort()
	sequence := index.NewSequence(c.ids, len(c.values))
	postings, err := sequence.Post()
	var lexicon tableWriter
	for _, value := range c.values {
		lexicon.add(value)
	}
	arrays := [][]byte{sequence.Buckets.Bytes.All(), sequence.IDs.Bytes.All(), sequence.Suffixes.Bytes.All()}
	return slices.Concat(lexicon.sections(), arrays, postingsSections(postings)), err
}
