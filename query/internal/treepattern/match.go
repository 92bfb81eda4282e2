package treepattern

import (
	"fmt"
	"slices"

	"bracketdb/db/corpus"
)

// maxSearchSteps bounds the nodes visited in one tree on behalf of back-references.
const maxSearchSteps = 500_000_000

// A Hit is a node that matches.
type Hit struct {
	Node
	Named []Node // one way to bind Pattern.Names
}

// A Matcher holds the working memory of a pattern, for one goroutine.
type Matcher struct {
	pattern    *Pattern
	remembered []map[string]bool // by Label.index

	nodes    []node
	brackets []corpus.Bracket
	tokens   int

	fitting []nodeSet // by Label.index, if this tree is evaluated many times
	spare   []nodeSet
	kept    []nodeSet // by condition.slot
	bound   []int32   // by name
	found   nodeSet   // gives each matching node its place in hits
	hits    []Hit
	steps   int
	budget  int
}

// NewMatcher returns a Matcher for p.
func (p *Pattern) NewMatcher() *Matcher {
	return &Matcher{
		pattern:    p,
		remembered: make([]map[string]bool, len(p.labels)),
		fitting:    make([]nodeSet, len(p.labels)),
		kept:       make([]nodeSet, p.kept+1),
		bound:      slices.Repeat([]int32{none}, len(p.names)),
		budget:     maxSearchSteps,
	}
}

// Match returns the nodes that match, each once, in preorder. The tree must be
// zero or pass Tree.Check. The result is valid until the next call.
func (m *Matcher) Match(sentence *corpus.Sentence, tree corpus.Tree) ([]Hit, error) {
	if len(tree.Brackets) == 0 {
		return nil, nil
	}
	m.load(sentence, tree)
	for i := range m.fitting {
		m.fitting[i] = m.fitting[i][:0]
	}
	m.hits, m.steps, m.found = m.hits[:0], 0, m.newSet(len(m.nodes))
	defer m.release(m.found)
	if !m.search(m.pattern.referenced) {
		return nil, fmt.Errorf("back-references need more than the limit of %d steps in a tree of %d nodes; describe the named nodes more narrowly", m.budget, len(m.nodes))
	}
	if len(m.pattern.referenced) == 0 {
		return m.hits, nil
	}
	ordered := make([]Hit, 0, len(m.hits))
	for _, place := range m.found {
		if place != none {
			ordered = append(ordered, m.hits[place])
		}
	}
	return ordered, nil
}

// search tries each node for each unbound name, and reports whether the budget
// lasted. While a name is unbound, evaluate gives a superset of the matches,
// which cuts off most of the search.
func (m *Matcher) search(unbound []int) bool {
	possible := m.evaluate(m.pattern.root, true)
	defer m.release(possible)
	if len(unbound) == 0 {
		m.collect(possible)
		return true
	}
	name := unbound[0]
	defer func() { m.bound[name] = none }()
	candidates := m.candidates(name)
	defer m.release(candidates)
	// A name in an alternative that a match does not take may be bound to
	// anything, so the root is tried even if it does not fit.
	candidates[0] = 0
	for i, candidate := range candidates {
		if candidate == none {
			continue
		}
		if !m.anyNew(possible) {
			break
		}
		m.bound[name] = int32(i)
		if m.steps > m.budget || !m.search(unbound[1:]) {
			return false
		}
	}
	return true
}

func (m *Matcher) candidates(name int) nodeSet {
	fitting := &condition{op: opAny}
	for _, label := range m.pattern.namedBy[name] {
		if label == nil {
			return m.evaluate(all(), true)
		}
		fitting.parts = append(fitting.parts, &condition{op: opLabel, label: label})
	}
	return m.evaluate(fitting, true)
}

func (m *Matcher) anyNew(set nodeSet) bool {
	for i, entry := range set {
		if entry != none && m.found[i] == none {
			return true
		}
	}
	return false
}

func (m *Matcher) collect(matching nodeSet) {
	for i, entry := range matching {
		if entry == none || m.found[i] != none {
			continue
		}
		hit := Hit{Node: m.nodes[i].public()}
		if len(m.pattern.names) > 0 {
			hit.Named = make([]Node, len(m.pattern.names))
			m.trace(m.pattern.root, int32(i), hit.Named)
		}
		m.found[i] = int32(len(m.hits))
		m.hits = append(m.hits, hit)
	}
}

// trace follows the kept results down from node i to the named nodes.
func (m *Matcher) trace(c *condition, i int32, named []Node) {
	if c.slot == 0 || m.kept[c.slot][i] == none {
		return
	}
	switch c.op {
	case opName:
		named[c.name] = m.nodes[i].public()
	case opRelated:
		m.trace(c.parts[0], m.kept[c.slot][i], named)
	case opAny:
		m.trace(c.parts[m.kept[c.slot][i]], i, named)
	default:
		for _, part := range c.parts {
			m.trace(part, i, named)
		}
	}
}
