package ccl

// offers are the labels that a word presents on one side: its own type as a
// neighbour, and the top list of its point 0, flipped.
type offers struct {
	filter uint64 // a bit for each label, to rule most others out at once
	count  int
	ranked [topSize + 1]scored // strongest first, and of equals the last made
}

func filterBit(l label) uint64 { return 1 << (hashOf(l) >> 26) }

func (o *offers) fill(id wordID, p *point) {
	own := neighbourLabel(id)
	o.ranked[0], o.filter = scored{own, 1}, filterBit(own)
	n := 1
	for _, s := range p.topList() {
		s = scored{s.label.flipped(), s.strength / p.count}
		if s.label == own {
			continue // no strength exceeds its point's count, so the 1 stands
		}
		at := n
		for ; at > 0 && o.ranked[at-1].strength <= s.strength; at-- {
			o.ranked[at] = o.ranked[at-1]
		}
		o.ranked[at] = s
		o.filter |= filterBit(s.label)
		n++
	}
	o.count = n
}

// strength returns how strongly a label is offered, or 0.
func (o *offers) strength(l label) float32 {
	if o.filter&filterBit(l) != 0 {
		for _, s := range o.ranked[:o.count] {
			if s.label == l {
				return s.strength
			}
		}
	}
	return 0
}

// match returns the highest score of the point's live labels against some
// offers, and the label that has it, which is clean if no other does.
func (p *point) match(o *offers) (best scored, clean bool) {
	for _, s := range p.topList() {
		if s.strength <= p.stop {
			break
		}
		score := s.strength / p.count
		if score < best.strength {
			break
		}
		offered := o.strength(s.label)
		if offered == 0 {
			continue
		}
		if offered < score {
			score = offered
		}
		if score > best.strength {
			best, clean = scored{s.label, score}, true
		} else if score == best.strength {
			clean = false
		}
	}
	return best, clean
}

// A match says how well one word's points fit another word.
type match struct {
	raw   float32 // the highest score, clean or not
	best  float32 // the highest clean score; if it is 0 the rest mean nothing
	label label
	point int32
}

// match tries x's used points on side s, and its first unused one, against y.
// The unused point is preferred, so that each link takes up a new one.
func (x *word) match(s side, y *word) match {
	var m match
	points, used := x.entry.points[s], x.sides[s].used
	o := &y.entry.faces[s.opposite()].offers
	for i := range min(used+1, len(points)) {
		found, clean := points[i].match(o)
		if found.strength > m.raw {
			m.raw = found.strength
		}
		if clean && (found.strength > m.best || i == used) {
			m.best, m.label, m.point = found.strength, found.label, int32(i)
		}
	}
	return m
}
