package db

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// NoValue is the id of "", which a token has on a layer that its file lacked.
const NoValue = 1

// A Lexicon lists the values of one layer of one segment. Id 0 is index.End and
// id 1 is NoValue; the rest are in the order of their bytes, so that suffixes
// sort alike in every segment. A value's frequency is the size of its Bucket.
type Lexicon struct {
	table   table
	segment *Segment
	values  atomic.Pointer[[]string]
}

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

// AppendValue appends the value of one id.
func (l *Lexicon) AppendValue(text []byte, id uint32) []byte {
	return append(text, l.table.at(int(id))...)
}

// Values returns all the values by id. Loading them takes a few milliseconds for
// a full segment, and the last few segments' are kept. The slice must not be changed.
func (l *Lexicon) Values() []string {
	if values := l.values.Load(); values != nil {
		return *values
	}
	values := l.table.strings()
	l.values.Store(&values)
	l.segment.snapshot.loaded.add(l)
	return values
}

// loadedLexicons bounds the memory of a pass over a large corpus.
type loadedLexicons struct {
	mutex     sync.Mutex
	order     []*Segment // oldest first
	bySegment map[*Segment][]*Lexicon
}

func (loaded *loadedLexicons) add(l *Lexicon) {
	loaded.mutex.Lock()
	defer loaded.mutex.Unlock()
	if loaded.bySegment == nil {
		loaded.bySegment = map[*Segment][]*Lexicon{}
	}
	if loaded.bySegment[l.segment] == nil {
		loaded.order = append(loaded.order, l.segment)
	}
	loaded.bySegment[l.segment] = append(loaded.bySegment[l.segment], l)
	if len(loaded.order) > 8+2*runtime.GOMAXPROCS(0) {
		for _, old := range loaded.bySegment[loaded.order[0]] {
			old.values.Store(nil)
		}
		delete(loaded.bySegment, loaded.order[0])
		loaded.order = loaded.order[1:]
	}
}
