package db

import (
	"sync"
)

// NoValue is the id of "", which a token has on a layer that its file lacked.
const NoValue = 1

// A Lexicon lists the values of one layer of one segment. Id 0 is index.End and
// id 1 is NoValue; the rest are in the order of their bytes, so that suffixes
// sort alike in every segment. A value's frequency is the size of its Bucket.
type Lexicon struct {
	table  table
	values func() []string
}

func newLexicon(t table) *Lexicon { return &Lexicon{t, sync.OnceValue(t.strings)} }

// Len returns one more than the highest id.
func (l *Lexicon) Len() int { return l.table.len() }

// Find returns the id of a value, by binary search in place.
func (l *Lexicon) Find(value string) (id uint32, found bool) {
	i := max(l.table.search(value), NoValue)
	return uint32(i), i < l.Len() && string(l.table.at(i)) == value
}

// WithPrefix returns the range of the ids whose values start with prefix.
func (l *Lexicon) WithPrefix(prefix string) (from, to uint32) {
	// No UTF-8 text holds the byte 0xff.
	return uint32(max(l.table.search(prefix), NoValue)), uint32(l.table.search(prefix + "\xff"))
}

// Value returns the value of one id.
func (l *Lexicon) Value(id uint32) string { return string(l.table.at(int(id))) }

// Values returns all the values by id. The first call loads them, at about a
// millisecond for a full segment. The slice must not be changed.
func (l *Lexicon) Values() []string { return l.values() }
