package exchange

import (
	"cmp"
	"context"
	"math"
	"slices"

	"bracketdb/induce/method"
)

const (
	maxPasses = 20
	// A pass that moves under one token in this many is the last.
	settled = 2000
	// A move must gain this much, in nats, so that rounding cannot cause one.
	leastGain = 1e-6
)

// A search maximises the sum of f(n(c,d)) over pairs of classes, less twice
// the sum of f(n(c)) over classes, where f(n) = n log n. Up to a constant,
// that is the log likelihood of the text.
type search struct {
	entries []Entry
	bigrams bigrams
	classes int   // the boundary has one more class to itself
	classOf []int // by entry
	size    []int // tokens by class
	// pairs[c][d] counts class c before class d. Its transpose is kept too, so
	// that both inner loops run along memory.
	pairs, transposed [][]int
	after, before     tally // the classes next to the entry being moved
	gains             []float64
	table             []float64 // f of small numbers
}

// A tally is a sparse count of classes.
type tally struct {
	counts []int
	seen   []int
}

func newSearch(entries []Entry, b bigrams, classes int) *search {
	s := &search{
		entries: entries, bigrams: b, classes: classes,
		classOf: make([]int, len(entries)+1),
		size:    make([]int, classes+1),
		after:   tally{counts: make([]int, classes+1)},
		before:  tally{counts: make([]int, classes+1)},
		gains:   make([]float64, classes),
	}
	for range classes + 1 {
		s.pairs = append(s.pairs, make([]int, classes+1))
		s.transposed = append(s.transposed, make([]int, classes+1))
	}
	tokens := 0
	for i, e := range entries {
		// The most frequent words found the classes, and the rest start together.
		s.classOf[i] = min(i, classes-1)
		s.size[s.classOf[i]] += e.Count
		tokens += e.Count
	}
	s.classOf[len(entries)] = classes
	for left, followers := range b.next {
		for _, right := range followers {
			s.addPair(s.classOf[left], s.classOf[right.entry], int(right.count))
		}
	}
	s.table = make([]float64, min(tokens+1, 1<<18))
	for n := 1; n < len(s.table); n++ {
		s.table[n] = float64(n) * math.Log(float64(n))
	}
	return s
}

func (s *search) f(n int) float64 {
	if n < len(s.table) {
		return s.table[n]
	}
	return float64(n) * math.Log(float64(n))
}

func (s *search) addPair(c, d, count int) {
	s.pairs[c][d] += count
	s.transposed[d][c] += count
}

func (s *search) run(ctx context.Context) error {
	for pass := range maxPasses {
		moved, tokens := 0, 0
		for i, e := range s.entries {
			if i%256 == 0 {
				if err := method.Report(ctx, "exchanging words", pass, maxPasses); err != nil {
					return err
				}
			}
			tokens += e.Count
			if s.exchange(i) {
				moved += e.Count
			}
		}
		if moved*settled <= tokens {
			break
		}
	}
	return ctx.Err()
}

// exchange puts an entry in its best class, and reports whether that is a new one.
func (s *search) exchange(entry int) bool {
	from, count := s.classOf[entry], s.entries[entry].Count
	if s.size[from] == count {
		return false // merging two classes never gains
	}
	repeats := s.after.fill(s.bigrams.next[entry], s.classOf, entry)
	s.before.fill(s.bigrams.previous[entry], s.classOf, entry)
	s.shift(from, count, repeats, -1)

	for c := range s.gains {
		// The cell (c, c) grows from both sides at once, which addGains cannot see.
		own, a, b := s.pairs[c][c], s.after.counts[c], s.before.counts[c]
		s.gains[c] = s.f(own+a+b+repeats) - s.f(own+a) - s.f(own+b) + s.f(own) -
			2*(s.f(s.size[c]+count)-s.f(s.size[c]))
	}
	s.addGains(s.after, s.transposed)
	s.addGains(s.before, s.pairs)
	best := from
	for c, gain := range s.gains {
		if gain > s.gains[best]+leastGain {
			best = c
		}
	}
	s.shift(best, count, repeats, +1)
	s.classOf[entry] = best
	return best != from
}

func (s *search) addGains(t tally, rows [][]int) {
	for _, d := range t.seen {
		added := t.counts[d]
		for c, n := range rows[d][:s.classes] {
			s.gains[c] += s.f(n+added) - s.f(n)
		}
	}
}

// shift adds the tallied entry to a class, or takes it out if sign is -1.
func (s *search) shift(class, count, repeats, sign int) {
	s.size[class] += sign * count
	s.addPair(class, class, sign*repeats)
	for _, d := range s.after.seen {
		s.addPair(class, d, sign*s.after.counts[d])
	}
	for _, d := range s.before.seen {
		s.addPair(d, class, sign*s.before.counts[d])
	}
}

// fill tallies the classes of an entry's neighbours. It leaves out the times
// that the entry is next to itself, and returns their number.
func (t *tally) fill(neighbours []neighbour, classOf []int, self int) (repeats int) {
	for _, class := range t.seen {
		t.counts[class] = 0
	}
	t.seen = t.seen[:0]
	for _, n := range neighbours {
		if int(n.entry) == self {
			repeats = int(n.count)
			continue
		}
		class := classOf[n.entry]
		if t.counts[class] == 0 {
			t.seen = append(t.seen, class)
		}
		t.counts[class] += int(n.count)
	}
	return repeats
}

// ranked returns each entry's class, renumbered in order of falling frequency.
func (s *search) ranked() []int {
	order := make([]int, s.classes)
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.size[b], s.size[a]) })
	rank := make([]int, s.classes)
	for r, c := range order {
		rank[c] = r
	}
	classes := make([]int, len(s.entries))
	for i := range classes {
		classes[i] = rank[s.classOf[i]]
	}
	return classes
}
