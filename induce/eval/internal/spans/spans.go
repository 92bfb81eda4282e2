// Package spans matches the constituents of two trees, once a protocol has
// chosen them, in time linear in the sentence's length.
package spans

import (
	"iter"
	"slices"
)

// A Span runs over words, with punctuation left out.
type Span struct{ Start, End int32 }

// Before orders spans as preorder does.
func (a Span) Before(b Span) bool { return a.Start < b.Start || a.Start == b.Start && a.End > b.End }

// A Constituent is a bracket that the protocol counts.
type Constituent struct {
	Span
	Label    string // without function tags
	Bracket  int32  // its index in the tree
	Repeat   bool   // its span counts once, and is counted already under another label
	Placed   bool   // the other side has its span
	Labelled bool   // the other side has its span and label
	Crossed  bool   // it crosses a constituent of the other side
}

// A Pair holds the constituents of two trees over the same words, each in preorder.
type Pair struct {
	Gold, Test []Constituent
	Words      int

	cover Cover
}

// Reset empties p and keeps its space.
func (p *Pair) Reset() { p.Gold, p.Test, p.Words = p.Gold[:0], p.Test[:0], 0 }

// Shared yields, for each span that both sides have, each side's constituents over it.
func (p *Pair) Shared() iter.Seq2[[]Constituent, []Constituent] {
	return func(yield func(gold, test []Constituent) bool) {
		gold, test := p.Gold, p.Test
		for len(gold) > 0 && len(test) > 0 {
			switch {
			case gold[0].Span == test[0].Span:
				g, t := chainLength(gold), chainLength(test)
				if !yield(gold[:g], test[:t]) {
					return
				}
				gold, test = gold[g:], test[t:]
			case gold[0].Before(test[0].Span):
				gold = gold[1:]
			default:
				test = test[1:]
			}
		}
	}
}

func chainLength(constituents []Constituent) int {
	n := 1
	for n < len(constituents) && constituents[n].Span == constituents[0].Span {
		n++
	}
	return n
}

// Match sets Placed and, unless same is nil, Labelled. Each gold constituent
// takes the first free one of the test tree, which is the order EVALB uses.
func (p *Pair) Match(same func(gold, test string) bool) {
	for gold, test := range p.Shared() {
		place(gold, len(test))
		place(test, len(gold))
		for g := 0; same != nil && g < len(gold); g++ {
			for t := range test {
				if !test[t].Labelled && same(gold[g].Label, test[t].Label) {
					gold[g].Labelled, test[t].Labelled = true, true
					break
				}
			}
		}
	}
}

func place(chain []Constituent, others int) {
	for i := range chain {
		chain[i].Placed = i < others || chain[i].Repeat
	}
}

// Cross sets Crossed.
func (p *Pair) Cross() {
	p.CrossTest()
	p.cross(p.Gold, p.Test)
}

// CrossTest sets Crossed on the test side alone.
func (p *Pair) CrossTest() { p.cross(p.Test, p.Gold) }

func (p *Pair) cross(constituents, others []Constituent) {
	p.cover.Load(others, p.Words)
	for i := range constituents {
		constituents[i].Crossed = p.cover.Crosses(constituents[i].Span)
	}
}

// A Cover holds, for each gap between words, the smallest constituent around it.
// If any constituent crosses a span, then so does the one at its first edge or its last.
type Cover struct{ smallest, open []Span }

// Load takes the constituents of a tree, in preorder.
func (c *Cover) Load(constituents []Constituent, words int) {
	c.smallest = slices.Grow(c.smallest[:0], words+1)[:words+1]
	open := append(c.open[:0], Span{-1, int32(words) + 1})
	for gap := range int32(words) + 1 {
		for open[len(open)-1].End <= gap {
			open = open[:len(open)-1]
		}
		c.smallest[gap] = open[len(open)-1]
		for len(constituents) > 0 && constituents[0].Start == gap {
			open, constituents = append(open, constituents[0].Span), constituents[1:]
		}
	}
	c.open = open
}

// Crosses reports whether any of the constituents crosses a span.
func (c *Cover) Crosses(span Span) bool {
	return c.smallest[span.Start].End < span.End || c.smallest[span.End].Start > span.Start
}

// Offsets returns the number of words before each gap between tokens, reusing
// the space of offsets. A token that is dropped is no word.
func Offsets(offsets []int32, dropped []bool) []int32 {
	offsets = slices.Grow(offsets[:0], len(dropped)+1)[:len(dropped)+1]
	offsets[0] = 0
	words := int32(0)
	for i, drop := range dropped {
		if !drop {
			words++
		}
		offsets[i+1] = words
	}
	return offsets
}
