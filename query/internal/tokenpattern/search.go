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

func (p *Plan) count(ctx context.Context) (int, error) {
	if p.counted() {
		return p.anchor.count, nil
	}
	count := 0
	err := p.newSearcher(false).search(ctx, func(Hit) bool { count++; return true })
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
	report := func(m window) bool {
		c.moveTo(m.from)
		return s.sentences != nil && !s.sentences.ContainsInt(c.sentence) ||
			yield(Hit{Sentence: c.sentence, Position: c.start, Start: m.from - c.start, End: m.to - c.start})
	}
	unchecked := 0
	cancelled := func(tokens int) bool {
		unchecked += tokens
		if unchecked < longWindow {
			return false
		}
		unchecked = 0
		return ctx.Err() != nil
	}
	if a := s.anchor; a != nil && (a.count == 0 || a.exact && !s.tracksEnds) {
		for at := range a.positions(s.words.IDs.Len()) {
			if cancelled(1) || !report(window{at, at + s.pattern.root.length.min}) {
				break
			}
		}
		return ctx.Err()
	}
	s.alphabet = s.newAlphabet(int(min(s.cost(s.anchor), unbounded)))
	for w := range s.windows {
		if cancelled(w.to - w.from) {
			break
		}
		s.match(ctx, w)
		for _, m := range slices.Backward(s.matches) {
			if !report(m) {
				return nil
			}
		}
	}
	return ctx.Err()
}

// match finds the matches of a window, last first.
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
