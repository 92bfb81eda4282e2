package ccl

// A pair holds the two links between two words. Its arrays go by the side to
// which a link points: [right] is the link from the left word, and that word's match.
type pair struct {
	weight [2]float32
	match  [2]match
	depth  depth
}

// weigh weighs the links between words l and r, given the depths that each may have.
func (p *parser) weigh(l, r int, allowed [2]depths) (w pair) {
	bases := [2]*word{left: &p.words[r], right: &p.words[l]}
	first := right
	if allowed[right] == 0 {
		first = left
	}
	second := first.opposite()
	w.match[first] = bases[first].match(first, bases[second])
	if allowed[second] != 0 || w.match[first].best == 0 {
		w.match[second] = bases[second].match(second, bases[first])
	}

	stronger := left
	if w.match[right].best > w.match[left].best {
		stronger = right
	}
	m := w.match[stronger]
	if m.best == 0 {
		return w
	}

	// The label's word stands in for one of the two, A: for the matching word if
	// it is a class label, else for its neighbour. Its statistics decide.
	fromA := stronger
	if m.label.isNeighbour() {
		fromA = stronger.opposite()
	}
	toA := fromA.opposite()
	e := p.lexicon.held(m.label.word())
	if e == nil {
		var err error
		if e, err = p.lexicon.proxy(m.label.word()); err != nil {
			p.err = err
			return w
		}
	}
	proxy := &e.points[fromA][0]
	inStar, out, in := proxy.mean(proxy.inStar), proxy.mean(proxy.out), proxy.mean(proxy.in)

	inward := in
	if in <= 0 && max(inStar, -inStar) >= -in {
		inward = inStar
	}
	w.weight[fromA], w.weight[toA] = min(out, m.best), min(inward, m.best)
	if w.weight[fromA] <= 0 && inStar < 0 && in > 0 {
		w.depth = 1
	}
	if w.weight[fromA] <= 0 && w.weight[toA] <= 0 {
		w.weight[toA] = w.match[toA].best
		if w.weight[fromA] == 0 {
			w.weight[fromA] = w.match[fromA].raw
		}
	}
	for s, weight := range w.weight {
		if weight < 0 || allowed[s]&only(w.depth) == 0 {
			w.weight[s] = 0
		}
	}
	return w
}
