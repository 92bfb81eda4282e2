package ccl

import (
	"cmp"
	"slices"
)

// A parser reads one sentence at a time, and reuses its memory for the next.
type parser struct {
	lexicon  *lexicon
	learning bool

	words      []word
	links      []link
	debt       debt
	candidates []candidate
	updates    []update
	err        error // from reading a proxy
}

// read links the words of a sentence and, if learning, queues what they teach.
func (p *parser) read(sentence piece) error {
	p.words = slices.Grow(p.words[:0], len(sentence.words))[:len(sentence.words)]
	p.links, p.updates = p.links[:0], p.updates[:0]
	for k, e := range sentence.words {
		w := &p.words[k]
		w.entry = e
		e.updateFaces()
		for s := range w.sides {
			w.sides[s] = wordSide{stopped: sentence.stops[k+s], lastHead: k, lastHead0: k, reach: k, base: nobody, wall: nobody}
		}
	}
	for k := range p.words {
		if k > 0 && !sentence.stops[k] {
			p.linkWord(k)
		}
		if p.learning {
			p.queueWord(k)
		}
	}
	if p.learning {
		p.queueRight(len(p.words)-1, nobody)
	}
	return p.err
}

// A choice is a weighed link, with the match of its base.
type choice struct {
	link
	match match
}

// linkWord adds the links between the newest word k and those before it.
func (p *parser) linkWord(k int) {
	p.debt.base = nobody
	w := p.weigh(k-1, k, [2]depths{anyDepth, anyDepth})
	if w.weight[right] > 0 {
		p.take(choice{link{k - 1, k, w.depth, w.weight[right]}, w.match[right]})
	}
	if w.weight[left] > 0 {
		p.take(choice{link{k, k - 1, w.depth, w.weight[left]}, w.match[left]})
	}
	for {
		p.findCandidates(k)
		if len(p.candidates) == 0 {
			return
		}
		switch best := p.choose(); {
		case best.weight > 0:
			p.take(best)
		case p.debt.base != nobody:
			p.addLink(p.force())
		default:
			return
		}
	}
}

// take adds a link, and marks the point that matched as used.
func (p *parser) take(c choice) {
	p.addLink(c.link)
	if from := &p.words[c.base].sides[c.side()]; c.match.best > 0 {
		from.used = max(from.used, int(c.match.point)+1)
	}
}

// choose returns the best candidate, or one of weight 0. A fresh candidate,
// which does not lean on a point that is used already, has the advantage.
func (p *parser) choose() (held choice) {
	tookFresh := false
	for _, c := range p.candidates {
		next := choice{link: link{base: c.base, head: c.head}}
		s := next.side()
		var allowed [2]depths
		allowed[s] = c.allowed
		w := p.weigh(min(c.base, c.head), max(c.base, c.head), allowed)
		if w.weight[s] <= 0 {
			continue
		}
		next.depth, next.weight, next.match = w.depth, w.weight[s], w.match[s]
		fresh := next.match.best == 0 || int(next.match.point) >= p.words[c.base].sides[s].used
		wins := next.weight > held.weight
		if s == left {
			wins = fresh == tookFresh && (wins || next.weight == held.weight && next.length() < held.length())
		}
		if wins || fresh && !tookFresh {
			held, tookFresh = next, tookFresh || fresh
		}
	}
	return held
}

// force picks a link towards paying a debt when no candidate has any weight:
// the one whose base is readiest to link at all.
func (p *parser) force() link {
	var held link
	var heldPoint *point
	for _, c := range p.candidates {
		next := link{base: c.base, head: c.head, depth: c.allowed.lowest()}
		facing := &p.words[c.base].entry.points[next.side()][0]
		if heldPoint == nil || cmp.Or(
			cmp.Compare(facing.live(), heldPoint.live()),
			cmp.Compare(facing.top[0].strength, heldPoint.top[0].strength),
			cmp.Compare(held.length(), next.length()),
		) > 0 {
			held, heldPoint = next, facing
		}
	}
	return held
}
