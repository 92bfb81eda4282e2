package eval

import (
	"iter"
	"slices"
)

// match marks the constituents of the last pair, in time linear in its length.
func (s *Scorer) match() {
	for gold, test := range s.sharedSpans() {
		for i := range gold {
			gold[i].placed = true
		}
		for i := range test {
			test[i].placed = true
			if !s.SpansOnly {
				s.matchLabel(gold, &test[i])
			}
		}
	}
	if !s.SpansOnly {
		s.markCrossed(s.test, s.gold)
		s.markCrossed(s.gold, s.test)
	}
}

// sharedSpans yields, for each span that both sides have, each side's constituents over it.
func (s *Scorer) sharedSpans() iter.Seq2[[]constituent, []constituent] {
	return func(yield func(gold, test []constituent) bool) {
		gold, test := s.gold, s.test
		for len(gold) > 0 && len(test) > 0 {
			switch {
			case gold[0].span == test[0].span:
				g, t := chainLength(gold), chainLength(test)
				if !yield(gold[:g], test[:t]) {
					return
				}
				gold, test = gold[g:], test[t:]
			case gold[0].before(test[0].span):
				gold = gold[1:]
			default:
				test = test[1:]
			}
		}
	}
}

func chainLength(constituents []constituent) int {
	n := 1
	for n < len(constituents) && constituents[n].span == constituents[0].span {
		n++
	}
	return n
}

// matchLabel pairs test with the first free gold constituent that has its label.
func (s *Scorer) matchLabel(gold []constituent, test *constituent) {
	label, known := mapped(s.Mapping, test.label)
	for i := 0; known && i < len(gold); i++ {
		if g := &gold[i]; !g.labelled && g.label == label {
			g.labelled, test.labelled = true, true
			return
		}
	}
}

// markCrossed marks the constituents that cross one of the others. If any of
// those does, then so does the smallest one around the first or the last edge.
func (s *Scorer) markCrossed(constituents, others []constituent) {
	s.enclosing = slices.Grow(s.enclosing[:0], s.words+1)[:s.words+1]
	open := append(s.open[:0], span{-1, int32(s.words) + 1})
	for gap := range int32(s.words) + 1 {
		for open[len(open)-1].end <= gap {
			open = open[:len(open)-1]
		}
		s.enclosing[gap] = open[len(open)-1]
		for len(others) > 0 && others[0].start == gap {
			open, others = append(open, others[0].span), others[1:]
		}
	}
	s.open = open
	for i := range constituents {
		c := &constituents[i]
		c.crossed = s.enclosing[c.start].end < c.end || s.enclosing[c.end].start > c.start
	}
}
