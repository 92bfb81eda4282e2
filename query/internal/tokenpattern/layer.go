package tokenpattern

import (
	"context"
	"slices"
	"sort"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/index"
)

// A Layer is one layer of a segment. Its ids count from 1 in the byte order of
// their values, and all layers of a segment share their positions.
type Layer struct {
	*index.Sequence
	Value         func(id uint32) string
	SentencesWith func(id uint32) (*roaring.Bitmap, error)
}

// A Segment gives its layers by name, and nil for one that it lacks. Every
// token has the value "" on such a layer.
type Segment func(name string) *Layer

// A layer is a Layer with what a plan has learnt about it.
type layer struct {
	*Layer
	name     string
	absent   bool // Layer is that of the words, for the sentence ends
	resolved map[*atom][]uint32
}

// A stretch is a run of ids.
type stretch struct{ from, to int }

func (l *layer) holds(a *atom, id uint32) bool {
	if ids, ok := l.resolved[a]; ok {
		_, found := slices.BinarySearch(ids, id)
		return found
	}
	if l.absent {
		return a.matches("")
	}
	return a.matches(l.Value(id))
}

// resolve finds the ids of which an atom holds, unless that takes more than
// budget tests of values or ctx is cancelled.
func (l *layer) resolve(ctx context.Context, a *atom, budget int) {
	if _, done := l.resolved[a]; done {
		return
	}
	if l.absent {
		if !a.matches("") {
			l.resolved[a] = nil
		}
		return
	}
	stretches := l.candidates(a)
	for _, s := range stretches {
		budget -= s.to - s.from
	}
	if budget < 0 {
		return
	}
	var ids []uint32
	for _, s := range stretches {
		for id := uint32(s.from); id < uint32(s.to); id++ {
			if id%1024 == 0 && ctx.Err() != nil {
				return
			}
			if a.matches(l.Value(id)) {
				ids = append(ids, id)
			}
		}
	}
	l.resolved[a] = ids
}

// candidates returns rising, disjoint stretches that hold every match of an atom.
func (l *layer) candidates(a *atom) []stretch {
	end := l.Alphabet()
	if a.bare {
		return []stretch{{1, end}}
	}
	search := func(from int, past func(value string) bool) int {
		return from + sort.Search(end-from, func(i int) bool { return past(l.Value(uint32(from + i))) })
	}
	var stretches []stretch
	at := 1
	for _, spelling := range a.spellings {
		from := search(at, func(value string) bool { return value >= spelling })
		if a.expression != nil {
			at = search(from, func(value string) bool { return !strings.HasPrefix(value, spelling) })
		} else if at = from; from < end && l.Value(uint32(from)) == spelling {
			at++
		}
		if from < at {
			stretches = append(stretches, stretch{from, at})
		}
	}
	return stretches
}
