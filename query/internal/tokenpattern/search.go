package tokenpattern

import (
	"context"
	"slices"

	"bracketdb/index"
)

// A Hit is a match in a segment.
type Hit struct {
	Sentence   int // in the segment, from 0
	Position   int // of the sentence's first token in the segment's layers
	Start, End int // tokens of the sentence
}

// Count returns the number of hits.
func (p *Plan) Count(ctx context.Context) (int, error) {
	if p.counted() {
		return p.anchor.count, nil
	}
	count := 0
	if p.sentences != nil && p.anchor != nil { // only the sentence of a hit tells whether it counts
		err := p.Search(ctx, func(Hit) bool { count++; return true })
		return count, err
	}
	err := p.newSearcher(false).run(ctx, func(matches []window) bool { count += len(matches); return true })
	return count, err
}

// Search yields the hits in the order of their starts, until yield returns false.
func (p *Plan) Search(ctx context.Context, yield func(Hit) bool) error {
	return p.newSearcher(true).search(ctx, yield)
}

// A searcher runs the automaton over the windows of a plan.
type searcher struct {
	*Plan
	automaton  *automaton
	alphabet   *alphabet
	tracksEnds bool // the ends are wanted, and do not follow from the starts

	symbols       []uint32
	matches       []window
	ends, newEnds []int32 // by thread
}

func (p *Plan) newSearcher(wantEnds bool) *searcher {
	length := p.pattern.root.length
	return &searcher{Plan: p, tracksEnds: wantEnds && length.min != length.max, automaton: newAutomaton(p.pattern.root), ends: make([]int32, 1)}
}

func (s *searcher) search(ctx context.Context, yield func(Hit) bool) error {
	c := cursor{starts: s.words.Starts}
	return s.run(ctx, func(matches []window) bool {
		for _, m := range slices.Backward(matches) {
			if c.moveTo(m.from); s.sentences != nil && !s.sentences.ContainsInt(c.sentence) {
				continue
			}
			if !yield(Hit{Sentence: c.sentence, Position: c.start, Start: m.from - c.start, End: m.to - c.start}) {
				return false
			}
		}
		return true
	})
}

// run yields the matches of each window that has any, last first.
func (s *searcher) run(ctx context.Context, yield func([]window) bool) error {
	if s.anchor != nil && s.anchor.count == 0 {
		return nil
	}
	s.alphabet = s.newAlphabet(int(min(s.cost(s.anchor), unbounded)))
	unchecked := 0
	for w := range s.windows {
		if unchecked += w.to - w.from; unchecked > longWindow {
			if unchecked = 0; ctx.Err() != nil {
				break
			}
		}
		if s.match(ctx, w); len(s.matches) > 0 && !yield(s.matches) {
			return nil
		}
	}
	return ctx.Err()
}

func (s *searcher) match(ctx context.Context, w window) {
	symbols := slices.Grow(s.symbols[:0], w.to-w.from)[:w.to-w.from]
	s.symbols, s.matches = symbols, s.matches[:0]
	s.alphabet.read(w.from, symbols)
	if s.pattern.edges {
		s.markEdges(w)
	}
	at, fixed := s.automaton.idle, s.pattern.root.length.min
	for i := len(symbols) - 1; i >= 0; i-- {
		var m *move
		if symbol := symbols[i]; int(symbol) < len(at.moves) && at.moves[symbol].to != nil {
			m = &at.moves[symbol]
		} else if m = s.automaton.build(at, symbol, s.alphabet.reading(symbol)); ctx.Err() != nil {
			return
		}
		if s.tracksEnds {
			s.track(m, w.from+i)
		} else if m.matched >= 0 {
			s.matches = append(s.matches, window{w.from + i, w.from + i + fixed})
		}
		at = m.to
	}
}

// track keeps the end of each thread through a move over the token at a position.
func (s *searcher) track(m *move, at int) {
	s.ends[0] = int32(at + 1)
	if m.matched >= 0 {
		s.matches = append(s.matches, window{at, int(s.ends[m.matched])})
	}
	s.newEnds = append(s.newEnds[:0], 0)
	for _, thread := range m.survivors {
		s.newEnds = append(s.newEnds, s.ends[thread])
	}
	s.ends, s.newEnds = s.newEnds, s.ends
}

func (s *searcher) markEdges(w window) {
	last := len(s.symbols) - 1
	for i, symbol := range s.symbols {
		if symbol < symbolBlank {
			continue
		}
		if i > 0 && s.symbols[i-1] == symbolEnd || i == 0 && (w.from == 0 || s.words.IDs.At(w.from-1) == index.End) {
			s.symbols[i] |= symbolFirst
		}
		if i < last && s.symbols[i+1] == symbolEnd || i == last && s.words.IDs.At(w.to) == index.End {
			s.symbols[i] |= symbolLast
		}
	}
}
