package treepattern

import "bracketdb/db/corpus"

// A Node is a bracket, a tag or a word of a tree.
type Node struct {
	Kind       Kind
	Start, End int // tokens
	Bracket    int // the index in Tree.Brackets, if the node is a bracket
	Label      string
}

// A Kind says what a Node is.
type Kind uint8

// The kinds of Node. Absent stands for a named node that a match does not have.
const (
	Absent Kind = iota
	Bracket
	Tag
	Word
)

// none is the index of no node.
const none int32 = -1

// A node is a Node in the form that relations walk. Nodes lie in preorder.
type node struct {
	label            string
	start, end       int32
	parent, previous int32 // previous is the sister to the left
	rank, children   int32 // rank counts from 1 among sisters
	bracket          int32
	kind             Kind
}

func (n *node) public() Node {
	return Node{Kind: n.kind, Start: int(n.start), End: int(n.end), Bracket: int(n.bracket), Label: n.label}
}

// load lays out a tree. A token without a tag hangs directly from its bracket.
func (m *Matcher) load(sentence *corpus.Sentence, tree corpus.Tree) {
	tags := tree.Tags
	if tags == nil {
		tags = sentence.Layer(corpus.TagLayer)
	}
	nodes, brackets := m.nodes[:0], tree.Brackets
	parent, previous := none, none
	open := func(kind Kind, label string, start, end, bracket int) {
		n := node{kind: kind, label: label, start: int32(start), end: int32(end), bracket: int32(bracket), parent: parent, previous: previous}
		if parent != none {
			nodes[parent].children++
			n.rank = nodes[parent].children
		}
		parent, previous = int32(len(nodes)), none
		nodes = append(nodes, n)
	}
	next := 0
	if len(brackets) == 1 && brackets[0].Label == "" && len(tags) == 1 && tags[0] != "" {
		next = 1 // the tree is only a tagged word
	}
	for i, word := range sentence.Words {
		for ; next < len(brackets) && brackets[next].Start == i; next++ {
			open(Bracket, brackets[next].Label, i, brackets[next].End, next)
		}
		if tags != nil && tags[i] != "" {
			open(Tag, tags[i], i, i+1, 0)
		}
		open(Word, word, i, i+1, 0)
		for parent != none && int(nodes[parent].end) == i+1 {
			parent, previous = nodes[parent].parent, parent
		}
	}
	m.nodes, m.brackets, m.tokens = nodes, brackets, len(sentence.Words)
}
