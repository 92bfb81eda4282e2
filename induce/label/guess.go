package label

// A clue is part of what a constituent looks like from inside.
type clue struct {
	right right // over final labels
	level uint8
	root  bool
}

// clues returns ever less of a constituent: its children, its first and last,
// its first, and only whether it is a sentence.
func clues(r right, root bool) [4]clue {
	var ends, first right
	if r.n > 0 {
		first.add(r.symbols[0])
		ends = first
		ends.add(r.symbols[r.n-1])
	}
	return [...]clue{{r, 0, root}, {ends, 1, root}, {first, 2, root}, {right{}, 3, root}}
}

// A guesser holds the commonest label for each clue.
type guesser map[clue]vote

type vote struct {
	label int32
	count int
}

// newGuesser gives each distinct constituent one vote, since those never seen
// are more like the rare ones than the common ones.
func (m *model) newGuesser() guesser {
	type ballot struct {
		clue  clue
		label int32
	}
	g, counts := guesser{}, map[ballot]int{}
	for id, each := range m.constituents.all {
		label := m.finalLabel(symbol(id))
		for _, clue := range clues(each.right.relabelled(m.finalLabel), 2*each.roots > each.count) {
			count := counts[ballot{clue, label}] + 1
			counts[ballot{clue, label}] = count
			if count > g[clue].count {
				g[clue] = vote{label, count}
			}
		}
	}
	return g
}

// guess labels a constituent that learning did not see, given its children's labels.
func (m *model) guess(r right, root bool) int32 {
	if m.guesser == nil {
		m.guesser = m.newGuesser()
	}
	for _, clue := range clues(r, root) {
		if vote, ok := m.guesser[clue]; ok {
			return vote.label
		}
	}
	return 0
}
