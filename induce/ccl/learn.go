package ccl

// An update tells a point of a word which word it found next to it, or nobody.
type update struct {
	word, point, target int
	side                side
}

// lessons are what a word adds to the sums of a point 0 that faces it. Like its
// offers, they are fixed before the sentence changes the lexicon.
type lessons struct {
	inStar, out, in float32
}

func newLessons(facing, away *point) lessons {
	l := lessons{out: facing.mean(facing.inStar), in: facing.mean(facing.out)}
	switch {
	case facing.listed == 0:
	case !facing.hasLive():
		l.inStar = -1
	case !away.hasLive():
		l.inStar = 1
	}
	return l
}

// queueWord queues the updates that follow from the links of the newest word k.
func (p *parser) queueWord(k int) {
	w := &p.words[k]
	l, r := &w.entry.points[left][0], &w.entry.points[right][0]
	w.sides[left].lessons, w.sides[right].lessons = newLessons(l, r), newLessons(r, l)
	p.queueLeft(k)
	p.queueRight(k-1, k)
}

// queueLeft gives k's left points the heads of its links, then the word past them.
func (p *parser) queueLeft(k int) {
	from := &p.words[k].sides[left]
	i, next := 0, k-1
	for ; i < from.links; i++ {
		p.updates = append(p.updates, update{k, i, next, left})
		if i >= from.used {
			return
		}
		next = p.words[next].sides[left].reach - 1
	}
	if next != nobody && p.possible(k, left, next) == 0 {
		next = nobody
	}
	p.updates = append(p.updates, update{k, i, next, left})
}

// queueRight shows target to the words that reach last, the word before it, as
// far as the one that links to it.
func (p *parser) queueRight(last, target int) {
	for x := last; x != nobody; x = p.before(x) {
		from := &p.words[x].sides[right]
		i, linked := from.links, from.lastHead == target
		if linked {
			i--
		}
		if i <= from.used {
			p.updates = append(p.updates, update{x, i, target, right})
		}
		if linked {
			return
		}
	}
}

// applyUpdates changes the lexicon, at the end of a sentence.
func (p *parser) applyUpdates() error {
	for _, u := range p.updates {
		w := &p.words[u.word]
		points := &w.entry.points[u.side]
		if u.point == len(*points) {
			*points = append(*points, point{})
		}
		at := &(*points)[u.point]
		at.count++
		if u.target == nobody || w.sides[u.side].stopped {
			at.stop++
			continue
		}
		if err := p.lexicon.loadSettled(w.entry, u.side, u.point); err != nil {
			return err
		}
		at.learn(u, &p.words[u.target])
	}
	return nil
}

func (p *point) learn(u update, target *word) {
	facing := &target.sides[u.side.opposite()]
	own := neighbourLabel(target.entry.id)
	for _, s := range facing.offers.ranked[:min(facing.offers.count, topSize)] {
		// A word to the left does not pass on labels that it offers both ways. The
		// paper has no such rule, but its scores depend on it.
		if u.side == left && s.label != own && target.sides[left].offers.strength(s.label) != 0 {
			continue
		}
		p.strengthen(s)
	}
	if u.point == 0 {
		p.inStar += facing.lessons.inStar
		p.out += facing.lessons.out
		p.in += facing.lessons.in
	}
}
