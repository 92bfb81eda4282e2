// Package treepattern matches patterns in the syntax of Tregex (Levy and Andrew
// 2006) against trees. Brackets, tags and words are all nodes: a tag is the
// parent of its word.
//
// Tregex searches from each node and backtracks. Here each part of a pattern
// yields the set of all nodes that satisfy it, and each relation is one pass
// over the tree, so a match costs the size of the pattern times the size of
// the tree. Only names that are referred back to need a search, which is bounded.
package treepattern

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"bracketdb/query/internal/syntax"
)

// Limits on a pattern, beside those of package syntax.
const (
	maxNodes      = 200
	maxReferenced = 4
)

// A Pattern is a parsed tree pattern. It is safe for concurrent use.
type Pattern struct {
	root       *condition
	names      []string
	referenced []int            // the names that are referred back to
	labels     []*Label         // by Label.index
	namedBy    map[int][]*Label // what each name's node must look like; nil for anything
	kept       int              // how many conditions keep their result, to trace names
}

type operator uint8

const (
	opAll     operator = iota // every part holds; with no parts, any node
	opAny                     // some part holds
	opNot                     // parts[0] does not hold
	opMaybe                   // always holds; parts[0] may name nodes
	opLabel                   // the node has the label
	opName                    // always holds, and names the node
	opSame                    // the node is the named one
	opLike                    // the node has the label of the named one
	opRelated                 // parts[0] holds of a related node
)

// A condition is true or false of each node of a tree.
type condition struct {
	op       operator
	parts    []*condition
	label    *Label
	relation relation
	name     int
	slot     int // from 1, where the result is kept if a name lies below; else 0
}

// Parse reads a pattern. Its errors are of type *syntax.Error.
func Parse(source string) (*Pattern, error) {
	parsed, err := syntax.ParsePattern(parser(), source, hint, refuse)
	if err != nil {
		return nil, err
	}
	b := builder{Pattern: &Pattern{namedBy: map[int][]*Label{}}, sure: map[string]bool{}}
	b.root = b.choice(parsed.Segments[0])
	for _, segment := range parsed.Segments[1:] {
		b.root = all(b.root, related(relation{axis: anywhere}, b.choice(segment)))
	}
	if b.err != nil {
		return nil, b.err
	}
	b.assignSlots(b.root)
	return b.Pattern, nil
}

// Names returns the names that the pattern gives to nodes, in order.
func (p *Pattern) Names() []string { return p.names }

func (p *Pattern) assignSlots(c *condition) bool {
	names := c.op == opName
	for _, part := range c.parts {
		names = p.assignSlots(part) || names
	}
	if names {
		p.kept++
		c.slot = p.kept
	}
	return names
}

func all(parts ...*condition) *condition { return &condition{op: opAll, parts: parts} }
func not(part *condition) *condition     { return &condition{op: opNot, parts: []*condition{part}} }

func related(r relation, target *condition) *condition {
	return &condition{op: opRelated, relation: r, parts: []*condition{target}}
}

// A builder turns syntax into conditions. It keeps the first error and goes on.
type builder struct {
	*Pattern
	sure    map[string]bool // the names in scope, and whether every match binds them
	negated int
	nodes   int
	err     error
}

func (b *builder) fail(offset int, format string, args ...any) {
	if b.err == nil {
		b.err = syntax.Errorf(offset, format, args...)
	}
}

// alternatives builds each option in a scope of its own, so they may share names.
func alternatives[S any](b *builder, options []S, build func(S) *condition) *condition {
	if len(options) == 1 {
		return build(options[0])
	}
	either := &condition{op: opAny}
	before, bound := b.sure, map[string]int{}
	for _, option := range options {
		b.sure = maps.Clone(before)
		either.parts = append(either.parts, build(option))
		for name, sure := range b.sure {
			times := bound[name]
			if sure {
				times++
			}
			bound[name] = times
		}
	}
	for name, times := range bound {
		b.sure[name] = times == len(options)
	}
	return either
}

func (b *builder) choice(s *choiceSyntax) *condition { return alternatives(b, s.Nodes, b.node) }

func (b *builder) node(s *nodeSyntax) *condition {
	node := b.operand(s.Operand)
	if s.Relations == nil {
		return node
	}
	return all(node, b.relations(s.Relations))
}

func (b *builder) operand(s *operandSyntax) *condition {
	if s.Group != nil {
		return b.choice(s.Group)
	}
	b.nodes++
	if b.nodes > maxNodes {
		b.fail(s.Pos.Offset, "the pattern has more nodes than the limit of %d", maxNodes)
		return all()
	}
	var node *condition
	switch {
	case s.Same != "":
		node = b.reference(opSame, s.Same, s.Pos.Offset)
	case s.Like != "":
		node = b.reference(opLike, s.Like, s.Pos.Offset)
	default:
		node = &condition{op: opLabel, label: b.label(s.Description)}
	}
	if s.Name == "" {
		return node
	}
	return all(node, b.define(s.Name, node.label, s.Pos.Offset))
}

func (b *builder) define(name string, label *Label, offset int) *condition {
	if _, taken := b.sure[name]; taken {
		b.fail(offset, "two nodes are named %s; write =%s alone to refer to the first", name, name)
	}
	if b.negated > 0 {
		b.fail(offset, "the node %s is under a negation, so it cannot have a name", name)
	}
	b.sure[name] = true
	if !slices.Contains(b.names, name) {
		b.names = append(b.names, name)
	}
	index := slices.Index(b.names, name)
	b.namedBy[index] = append(b.namedBy[index], label)
	return &condition{op: opName, name: index}
}

func (b *builder) reference(op operator, name string, offset int) *condition {
	if sure, known := b.sure[name]; !known {
		b.fail(offset, "no earlier node is named %s", name)
	} else if !sure {
		b.fail(offset, "the node %s is optional or in one alternative only, so it cannot be referred to here", name)
	}
	index := slices.Index(b.names, name)
	if !slices.Contains(b.referenced, index) {
		b.referenced = append(b.referenced, index)
	}
	if len(b.referenced) > maxReferenced {
		b.fail(offset, "the pattern refers back to more names than the limit of %d", maxReferenced)
	}
	return &condition{op: op, name: index}
}

func (b *builder) relations(s *anySyntax) *condition {
	return alternatives(b, s.Options, func(option *allSyntax) *condition {
		every := all()
		for _, term := range option.Terms {
			every.parts = append(every.parts, b.modified(term))
		}
		return every
	})
}

func (b *builder) modified(s *termSyntax) *condition {
	switch {
	case s.Negated:
		b.negated++
		defer func() { b.negated-- }()
		return not(b.term(s))
	case s.Optional:
		before := maps.Clone(b.sure)
		term := b.term(s)
		for name := range b.sure {
			b.sure[name] = before[name]
		}
		return &condition{op: opMaybe, parts: []*condition{term}}
	}
	return b.term(s)
}

func (b *builder) term(s *termSyntax) *condition {
	switch {
	case s.Group != nil:
		return b.relations(s.Group)
	case s.Children != nil:
		exactly := all(not(related(relation{axis: down, nth: len(s.Children) + 1}, all())))
		for i, child := range s.Children {
			exactly.parts = append(exactly.parts, related(relation{axis: down, nth: i + 1}, b.node(child)))
		}
		return exactly
	case s.Via != nil:
		chain := relations[s.Chain[:1]]
		chain.transitive, chain.via = true, b.label(s.Via)
		return related(chain, b.operand(s.Target))
	}
	r, known := relations[s.Relation]
	if !known {
		digits := strings.TrimLeft(s.Relation, "<>")
		r = relations[strings.TrimSuffix(s.Relation, digits)]
		r.nth, _ = strconv.Atoi(digits)
		if r.nth == 0 {
			b.fail(s.Pos.Offset, "%.20s is no relation: children count from 1 or -1, and a chain is written <+(VP)", s.Relation)
		}
	}
	return related(r, b.operand(s.Target))
}
