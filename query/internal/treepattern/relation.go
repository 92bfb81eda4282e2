package treepattern

type axis uint8

const (
	self       axis = iota
	down            // to a child
	up              // to the parent
	right           // to the next sister
	left            // to the previous sister
	sister          // to any other sister
	after           // to a node that starts where this one ends
	before          // to a node that ends where this one starts
	selfOrDown      // to the node itself or a child
	toWord          // to a word under this node
	fromWord        // from a word to a node above it
	anywhere
)

// A relation is one step along an axis or, if transitive, one or more.
type relation struct {
	axis       axis
	transitive bool
	nth        int    // if not 0, the child's or word's place; negative counts from the end
	only       bool   // the child has no sisters
	via        *Label // if not nil, what the nodes between steps must look like
}

var relations = map[string]relation{
	"==": {axis: self},
	"<=": {axis: selfOrDown},

	"<":   {axis: down},
	"<,":  {axis: down, nth: 1},
	"<-":  {axis: down, nth: -1},
	"<`":  {axis: down, nth: -1},
	"<:":  {axis: down, only: true},
	"<<":  {axis: down, transitive: true},
	"<<,": {axis: down, transitive: true, nth: 1},
	"<<-": {axis: down, transitive: true, nth: -1},
	"<<`": {axis: down, transitive: true, nth: -1},
	"<<:": {axis: down, transitive: true, only: true},

	">":   {axis: up},
	">,":  {axis: up, nth: 1},
	">-":  {axis: up, nth: -1},
	">`":  {axis: up, nth: -1},
	">:":  {axis: up, only: true},
	">>":  {axis: up, transitive: true},
	">>,": {axis: up, transitive: true, nth: 1},
	">>-": {axis: up, transitive: true, nth: -1},
	">>`": {axis: up, transitive: true, nth: -1},
	">>:": {axis: up, transitive: true, only: true},

	"<<<":  {axis: toWord},
	"<<<-": {axis: toWord, nth: -1},
	">>>":  {axis: fromWord},
	">>>-": {axis: fromWord, nth: -1},

	"$":   {axis: sister},
	"$+":  {axis: right},
	"$.":  {axis: right},
	"$++": {axis: right, transitive: true},
	"$..": {axis: right, transitive: true},
	"$-":  {axis: left},
	"$,":  {axis: left},
	"$--": {axis: left, transitive: true},
	"$,,": {axis: left, transitive: true},

	".":  {axis: after},
	"..": {axis: after, transitive: true},
	",":  {axis: before},
	",,": {axis: before, transitive: true},
}

// A nodeSet has an entry for each node: none if the node is not in the set,
// and otherwise the node that shows why it is.
type nodeSet []int32

func either(first, second int32) int32 {
	if first != none {
		return first
	}
	return second
}

// follow returns the nodes that stand in the relation to some target, each with
// such a target. Every case visits nodes in an order that has the rest of a
// chain ready, and so takes one pass.
func (m *Matcher) follow(r relation, targets nodeSet) nodeSet {
	nodes, out := m.nodes, m.newSet(len(m.nodes))
	var via nodeSet
	if r.via != nil {
		via = m.labelled(r.via)
		defer m.release(via)
	}
	// reach is the target found by stepping onto node i.
	reach := func(i int32) int32 {
		switch {
		case targets[i] != none:
			return i
		case r.transitive && (via == nil || via[i] != none):
			return out[i]
		}
		return none
	}
	last := int32(len(nodes) - 1)
	switch r.axis {
	case self:
		for i := range last + 1 {
			out[i] = reach(i)
		}
	case down, selfOrDown:
		for i := last; i >= 0; i-- {
			if r.axis == selfOrDown {
				out[i] = either(reach(i), out[i])
			}
			if found := reach(i); found != none && m.isChild(r, i) {
				out[nodes[i].parent] = found
			}
		}
	case up:
		for i := range last + 1 {
			if m.isChild(r, i) {
				out[i] = reach(nodes[i].parent)
			}
		}
	case right:
		for i := last; i >= 0; i-- {
			if previous := nodes[i].previous; previous != none {
				out[previous] = reach(i)
			}
		}
	case left:
		for i := range last + 1 {
			if previous := nodes[i].previous; previous != none {
				out[i] = reach(previous)
			}
		}
	case after:
		starting := m.newSet(m.tokens + 1)
		for i := last; i >= 0; i-- {
			out[i] = starting[nodes[i].end]
			if start := nodes[i].start; targets[i] != none || starting[start] == none {
				starting[start] = reach(i)
			}
		}
		m.release(starting)
	case before:
		ending := m.newSet(m.tokens + 1)
		for i := range last + 1 {
			out[i] = ending[nodes[i].start]
			if end := nodes[i].end; targets[i] != none || ending[end] == none {
				ending[end] = reach(i)
			}
		}
		m.release(ending)
	case sister:
		m.union(out, relations["$--"], targets)
		m.union(out, relations["$++"], targets)
	case toWord, fromWord:
		m.followWords(r, targets, out)
	case anywhere:
		first := none
		for i := last; i >= 0; i-- {
			first = either(reach(i), first)
		}
		for i := range out {
			out[i] = first
		}
	}
	return out
}

func (m *Matcher) union(out nodeSet, r relation, targets nodeSet) {
	more := m.follow(r, targets)
	for i := range out {
		out[i] = either(out[i], more[i])
	}
	m.release(more)
}

// isChild reports whether node i has the place under its parent that r asks for.
func (m *Matcher) isChild(r relation, i int32) bool {
	n := &m.nodes[i]
	if n.parent == none {
		return false
	}
	sisters := m.nodes[n.parent].children
	switch {
	case r.only:
		return sisters == 1
	case r.nth < 0:
		return int(n.rank-sisters-1) == r.nth
	}
	return r.nth == 0 || int(n.rank) == r.nth
}

func (m *Matcher) followWords(r relation, targets, out nodeSet) {
	words := m.newSet(m.tokens)
	defer m.release(words)
	for i, n := range m.nodes {
		if n.kind == Word {
			words[n.start] = int32(i)
		}
	}
	if r.nth == 0 {
		m.followAnyWord(r.axis, words, targets, out)
		return
	}
	for i, n := range m.nodes {
		length := int(n.end - n.start)
		if n.kind == Word || r.nth > length || r.nth < -length {
			continue
		}
		place := r.nth - 1
		if r.nth < 0 {
			place = length + r.nth
		}
		word := words[int(n.start)+place]
		if r.axis == toWord && targets[word] != none {
			out[i] = word
		} else if r.axis == fromWord && targets[i] != none {
			out[word] = int32(i)
		}
	}
}

func (m *Matcher) followAnyWord(along axis, words, targets, out nodeSet) {
	if along == fromWord {
		above := m.follow(relations[">>"], targets)
		for _, word := range words {
			out[word] = above[word]
		}
		m.release(above)
		return
	}
	wordTargets := m.newSet(len(m.nodes))
	for _, word := range words {
		wordTargets[word] = targets[word]
	}
	m.union(out, relations["<<"], wordTargets)
	m.release(wordTargets)
}
