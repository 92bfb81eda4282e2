package query

import (
	"cmp"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/treepattern"
)

// A grouping is the BY of a statement that counts hits.
type grouping struct {
	by    []mention
	on    mention  // the layer of the key match
	nodes []string // the names in a tree pattern
	fold  bool
}

// A groupKey is one item of BY.
type groupKey struct {
	column  string
	read    func(hit, *wordIndex) Value
	isField bool // it depends only on the hit's sentence
}

type groupKeys []groupKey

func (keys groupKeys) columns() (names []string) {
	for _, key := range keys {
		names = append(names, key.column)
	}
	return names
}

// keyWords are the keys that are neither a layer nor a field. They hide both.
var keyWords = []string{"label", "length", "match", "size", "tags", "words"}

func (g grouping) findKeys(s *search) (keys groupKeys, err error) {
	if err := checkLayer(s.corpus, g.on.text, g.on.offset); err != nil {
		return nil, err
	}
	keys = make(groupKeys, len(g.by))
	for i, by := range g.by {
		if keys[i], err = g.findKey(s, by); err != nil {
			return nil, err
		}
	}
	return keys, nil
}

// findKey takes a name for a named node first, then for one of keyWords, a layer, and a field.
func (g grouping) findKey(s *search, by mention) (groupKey, error) {
	if node, aspect, _ := strings.Cut(by.text, "."); slices.Contains(g.nodes, node) {
		describe, err := g.findAspect(s, mention{cmp.Or(aspect, "match"), by.offset})
		if describe == nil && err == nil {
			err = checkLayer(s.corpus, aspect, by.offset)
		}
		return groupKey{column: by.text, read: describe.ofNamed(slices.Index(g.nodes, node))}, err
	}
	if lower := strings.ToLower(by.text); slices.Contains(keyWords, lower) {
		by.text = lower
	}
	if describe, err := g.findAspect(s, by); describe != nil || err != nil {
		return groupKey{column: by.text, read: describe.ofHit}, err
	}
	read := builtInFields["words"]
	if by.text != "length" {
		others := slices.Concat(keyWords, g.nodes, s.corpus.Layers())
		if !s.hasLabels() {
			others = slices.DeleteFunc(others, func(name string) bool { return name == "label" })
		}
		var err error
		if read, err = findField(s.corpus, by, others...); err != nil {
			return groupKey{}, err
		}
	}
	return groupKey{column: by.text, isField: true, read: func(h hit, _ *wordIndex) Value { return read(h.segment, h.sentence) }}, nil
}

// An aspect describes a node in the sentence of a hit.
type aspect func(hit, treepattern.Node, *wordIndex) Value

// findAspect returns nil if the name is not one.
func (g grouping) findAspect(s *search, name mention) (aspect, error) {
	layer := name.text
	switch strings.ToLower(name.text) {
	case "size":
		return func(h hit, n treepattern.Node, words *wordIndex) Value {
			return corpus.Int(words.between(h, n.Start, n.End))
		}, nil
	case "match":
		layer = g.on.text
	case "words":
		layer = corpus.WordLayer
	case "tags":
		layer = corpus.TagLayer
	case "length":
		return nil, nil
	case "label":
		if s.hasLabels() {
			return func(_ hit, n treepattern.Node, _ *wordIndex) Value { return corpus.Text(n.Label) }, nil
		}
		fallthrough
	default:
		if !slices.Contains(s.corpus.Layers(), layer) {
			return nil, nil
		}
	}
	layers := []string{layer}
	return func(h hit, n treepattern.Node, _ *wordIndex) Value {
		start, _ := h.segment.Bounds(h.sentence)
		text := tokenText(h.segment, layers, start+n.Start, start+n.End)
		if strings.TrimLeft(text, " ") == "" { // or text without the layer would give a blank group of each length
			return Value{}
		}
		return corpus.Text(foldValue(text, g.fold))
	}, checkLayer(s.corpus, layer, name.offset)
}

func (describe aspect) ofHit(h hit, words *wordIndex) Value {
	if h.node == nil {
		return describe(h, treepattern.Node{Start: h.start, End: h.end}, words)
	}
	return describe(h, h.node.Node, words)
}

// ofNamed gives null for a hit that leaves the node unbound.
func (describe aspect) ofNamed(index int) func(hit, *wordIndex) Value {
	return func(h hit, words *wordIndex) Value {
		if node := h.node.Named[index]; node.Kind != treepattern.Absent {
			return describe(h, node, words)
		}
		return Value{}
	}
}

// A wordIndex counts the words in spans of one segment. It keeps the last
// sentence, so that a long one is read once for all its hits.
type wordIndex struct {
	sentence int
	before   []int32 // the words before each token; nil at first
}

func (w *wordIndex) between(h hit, start, end int) int {
	if w.before == nil || w.sentence != h.sentence {
		w.sentence, w.before = h.sentence, h.segment.Punctuation().Offsets(w.before, h.sentence)
	}
	return int(w.before[end] - w.before[start])
}
