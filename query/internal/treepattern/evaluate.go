package treepattern

import (
	"slices"
	"strings"
)

// maxRemembered bounds the texts whose outcome a regular expression remembers.
const maxRemembered = 1 << 16

// evaluate returns the nodes of which c holds. A reference to an unbound name
// counts as hope, which turns over under each negation.
func (m *Matcher) evaluate(c *condition, hope bool) nodeSet {
	m.steps += len(m.nodes)
	var set nodeSet
	switch c.op {
	case opLabel:
		set = m.labelled(c.label)
	case opRelated:
		targets := m.evaluate(c.parts[0], hope)
		set = m.follow(c.relation, targets)
		m.release(targets)
	case opAll:
		set = m.intersect(c.parts, hope)
	case opAny:
		set = m.newSet(len(m.nodes))
		for option, part := range c.parts {
			more := m.evaluate(part, hope)
			for i, entry := range more {
				if entry != none && set[i] == none {
					set[i] = int32(option)
				}
			}
			m.release(more)
		}
	case opNot:
		inner := m.evaluate(c.parts[0], !hope)
		set = m.where(func(i int32) bool { return inner[i] == none })
		m.release(inner)
	case opMaybe:
		if c.slot != 0 {
			m.release(m.evaluate(c.parts[0], hope))
		}
		set = m.intersect(nil, hope)
	case opName, opSame, opLike:
		named := m.bound[c.name]
		set = m.where(func(i int32) bool {
			if named == none {
				return hope
			}
			return i == named || c.op == opLike && m.nodes[i].label == m.nodes[named].label
		})
	}
	if c.slot != 0 {
		m.kept[c.slot] = append(m.kept[c.slot][:0], set...)
	}
	return set
}

func (m *Matcher) intersect(parts []*condition, hope bool) nodeSet {
	if len(parts) == 0 {
		return m.where(func(int32) bool { return true })
	}
	set := m.evaluate(parts[0], hope)
	for _, part := range parts[1:] {
		if slices.Max(set) == none {
			break
		}
		more := m.evaluate(part, hope)
		for i, entry := range more {
			if entry == none {
				set[i] = none
			}
		}
		m.release(more)
	}
	return set
}

func (m *Matcher) labelled(l *Label) nodeSet {
	set := m.newSet(len(m.nodes))
	if known := m.fitting[l.index]; len(known) > 0 {
		copy(set, known)
		return set
	}
	for i := range m.nodes {
		n := &m.nodes[i]
		fits := false
		switch {
		case l.root:
			fits = (i == 0) != l.negated
		case l.expressions != nil:
			fits = m.recall(l, n.label)
		default:
			fits = l.Matches(n.label)
		}
		if fits && l.confident != nil {
			fits = n.kind == Bracket && m.brackets[n.bracket].Confidence > 0 && l.confident(m.brackets[n.bracket].Confidence)
		}
		if fits {
			set[i] = int32(i)
		}
	}
	if len(m.pattern.referenced) > 0 {
		m.fitting[l.index] = append(m.fitting[l.index], set...)
	}
	return set
}

func (m *Matcher) recall(l *Label, text string) bool {
	fits, known := m.remembered[l.index][text]
	if !known {
		if m.remembered[l.index] == nil {
			m.remembered[l.index] = map[string]bool{}
		}
		fits = l.Matches(text)
		if len(m.remembered[l.index]) < maxRemembered {
			m.remembered[l.index][strings.Clone(text)] = fits
		}
	}
	return fits
}

func (m *Matcher) where(holds func(int32) bool) nodeSet {
	set := m.newSet(len(m.nodes))
	for i := range int32(len(set)) {
		if holds(i) {
			set[i] = i
		}
	}
	return set
}

// newSet returns an empty set, reusing a released one if it can.
func (m *Matcher) newSet(size int) nodeSet {
	var set nodeSet
	if last := len(m.spare) - 1; last >= 0 {
		set, m.spare = m.spare[last], m.spare[:last]
	}
	set = slices.Grow(set[:0], size)[:size]
	for i := range set {
		set[i] = none
	}
	return set
}

func (m *Matcher) release(set nodeSet) { m.spare = append(m.spare, set) }
