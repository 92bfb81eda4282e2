package ccl

// An update tells a point of a word which word it found next to it, or nobody.
type update struct {
	word, point, target int
	side                side
}

// lessons are what a word adds to the sums of a point 0 that faces it.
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
	p.warmTails()
	for _, u := range p.updates {
		w := &p.words[u.word]
		points := &w.entry.points[u.side]
		if u.point == len(*points) {
			*points = append(*points, point{})
		}
		at := &(*points)[u.point]
		at.count++
		w.entry.hasFaces = false
		if u.target == nobody || w.sides[u.side].stopped {
			at.stop++
			continue
		}
		if at.tail.stored != nil {
			if err := p.lexicon.loadSettled(w.entry, u.side, u.point); err != nil {
				return err
			}
		}
		at.learn(u, p.words[u.target].entry, &p.lexicon.tables)
	}
	return nil
}

func (p *point) learn(u update, target *entry, pool *tablePool) {
	facing := &target.faces[u.side.opposite()]
	own := neighbourLabel(target.id)
	for _, s := range facing.offers.ranked[:min(facing.offers.count, topSize)] {
		// A word to the left does not pass on labels that it offers both ways. The
		// paper has no such rule, but its scores depend on it.
		if u.side == left && s.label != own && target.faces[left].offers.strength(s.label) != 0 {
			continue
		}
		p.strengthen(s, pool)
	}
	if u.point == 0 {
		p.inStar += facing.lessons.inStar
		p.out += facing.lessons.out
		p.in += facing.lessons.in
	}
}

// warmTails reads the table slots that the updates will need. Learning mostly
// waits for these to come from memory, and in this loop the waits overlap.
func (p *parser) warmTails() {
	var sum cell
	for _, u := range p.updates {
		points := p.words[u.word].entry.points[u.side]
		if u.target == nobody || u.point >= len(points) {
			continue
		}
		table, o := points[u.point].tail.fresh, &p.words[u.target].entry.faces[u.side.opposite()].offers
		if len(table) == 0 {
			continue
		}
		for _, s := range o.ranked[:o.count] {
			sum += table[home(table, hashOf(s.label))]
		}
	}
	p.warmed = sum
}
