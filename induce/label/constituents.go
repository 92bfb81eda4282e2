package label

import (
	"math"

	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

// A symbol is a constituent or a label if it is 0 or more, and else the
// complement of a tag's number.
type symbol = int32

const unknownTag symbol = math.MinInt32

// A wider constituent is known by its first children and its last, so that a
// rule has a fixed size and costs a fixed time to rewrite.
const widest = 7

// A right is the right side of a rule. Symbols past n are zero, so == works.
type right struct {
	n       int32
	symbols [widest]symbol
}

func (r *right) add(s symbol) {
	r.n = min(r.n+1, widest)
	r.symbols[r.n-1] = s
}

func (r *right) list() []symbol { return r.symbols[:r.n] }

// relabelled returns r with all but its tags replaced.
func (r right) relabelled(replace func(symbol) symbol) right {
	for i, s := range r.list() {
		if s >= 0 {
			r.symbols[i] = replace(s)
		}
	}
	return r
}

// A constituent is a distinct subtree over tags.
type constituent struct {
	right        right // tags, and constituents that come earlier in the list
	count, roots int   // its occurrences, and how many of them are a sentence
	merged       int32 // its label after merging
}

type constituents struct {
	all    []constituent
	ids    map[right]symbol
	tags   []string
	tagIDs map[string]symbol
}

func newConstituents() *constituents {
	return &constituents{ids: map[right]symbol{}, tagIDs: map[string]symbol{}}
}

func (c *constituents) internTag(tag string) symbol {
	if _, ok := c.tagIDs[tag]; !ok {
		c.tagIDs[tag] = ^symbol(len(c.tags))
		c.tags = append(c.tags, tag)
	}
	return c.tagIDs[tag]
}

func (c *constituents) findTag(tag string) symbol {
	if id, ok := c.tagIDs[tag]; ok {
		return id
	}
	return unknownTag
}

// count records an occurrence, and suits reduce.
func (c *constituents) count(_ int, right *right) symbol {
	id, ok := c.ids[*right]
	if !ok {
		id = symbol(len(c.all))
		c.ids[*right] = id
		c.all = append(c.all, constituent{right: *right})
	}
	c.all[id].count++
	return id
}

// reduce calls name on each bracket of sentence s, children first, to learn
// the symbol that stands for it in its parent, and returns that of the root.
// Punctuation is no child, and nor is a bracket that holds nothing else.
func reduce(text *method.Text, s int, tree corpus.Tree, tags []symbol, name func(bracket int, right *right) symbol) (root symbol) {
	type open struct {
		bracket int
		right   right
	}
	stack, next := make([]open, 0, 32), 0
	start, end := text.Bounds(s)
	for i := range end - start {
		for ; next < len(tree.Brackets) && tree.Brackets[next].Start == i; next++ {
			stack = append(stack, open{bracket: next})
		}
		if !text.Punctuation[start+i] {
			stack[len(stack)-1].right.add(tags[text.Layer.IDs[start+i]])
		}
		for len(stack) > 0 && tree.Brackets[stack[len(stack)-1].bracket].End == i+1 {
			closed := &stack[len(stack)-1]
			root = name(closed.bracket, &closed.right)
			stack = stack[:len(stack)-1]
			if len(stack) > 0 && closed.right.n > 0 {
				stack[len(stack)-1].right.add(root)
			}
		}
	}
	return root
}
