package query

import (
	"context"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/treepattern"
)

// A groupKey is one item of BY.
type groupKey struct {
	read    func(hit) Value
	isField bool // it depends only on the hit's sentence
}

type groupKeys []groupKey

// findKeys takes a name for a named node first, then for a layer, then for a field.
func (c counting) findKeys(s *search) (keys groupKeys, err error) {
	if err := checkLayer(s.corpus, c.on.text, c.on.offset); err != nil {
		return nil, err
	}
	_, trees := s.matcher.(treeMatcher)
	for _, by := range c.by {
		node, aspect := -1, by.text
		if head, rest, dotted := strings.Cut(by.text, "."); slices.Contains(c.nodes, head) {
			if node, aspect = slices.Index(c.nodes, head), rest; !dotted {
				aspect = "match"
			}
		}
		if strings.EqualFold(aspect, "match") {
			aspect = c.on.text
		}
		var key groupKey
		switch unknown := checkLayer(s.corpus, aspect, by.offset); {
		case trees && strings.EqualFold(aspect, "label"):
			key.read = nodeKey(node, func(_ hit, n treepattern.Node) string { return n.Label })
		case unknown == nil:
			layers := []string{aspect}
			key.read = nodeKey(node, func(h hit, n treepattern.Node) string {
				start, _ := h.segment.Bounds(h.sentence)
				return foldValue(tokenText(h.segment, layers, start+n.Start, start+n.End), c.fold)
			})
		case node >= 0:
			return nil, unknown
		default:
			read, err := findField(s.corpus, by.text, by.offset)
			if err != nil {
				return nil, err
			}
			key = groupKey{func(h hit) Value { return read(h.segment, h.sentence) }, true}
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// nodeKey describes the named node with the given index, or the hit itself if that is -1.
func nodeKey(index int, describe func(hit, treepattern.Node) string) func(hit) Value {
	return func(h hit) Value {
		switch {
		case h.node == nil:
			return corpus.Text(describe(h, treepattern.Node{Start: h.start, End: h.end}))
		case index < 0:
			return corpus.Text(describe(h, h.node.Node))
		case h.node.Named[index].Kind == treepattern.Absent:
			return Value{}
		}
		return corpus.Text(describe(h, h.node.Named[index]))
	}
}

// sizes returns a function that gives the tokens that a group's hits came from:
// those of the searched sentences that share its fields. If all the keys are
// fields, it also adds the groups that have no hits.
func (keys groupKeys) sizes(ctx context.Context, s *search, groups hitGroups, treebanks int) (func(Row) int, error) {
	onlyFields := !slices.ContainsFunc(keys, func(key groupKey) bool { return !key.isField })
	sizes, values := map[string]int{}, make(Row, len(keys))
	var id []byte
	add := func(tokens int) {
		id = groupID(id[:0], values)
		if sizes[string(id)] += tokens; onlyFields {
			groups.find(id, values, treebanks)
		}
	}
	var err error
	if slices.ContainsFunc(keys, func(key groupKey) bool { return key.isField }) {
		err = eachSentence(ctx, s.corpus, s.sentences(), func(segment *db.Segment, sentence int) error {
			for i, key := range keys {
				if key.isField {
					values[i] = key.read(hit{segment: segment, sentence: sentence})
				}
			}
			start, end := segment.Bounds(sentence)
			add(end - start)
			return nil
		})
	} else {
		var tokens int
		tokens, err = s.tokens(ctx)
		add(tokens)
	}
	return func(group Row) int {
		for i, key := range keys {
			if key.isField {
				values[i] = group[i]
			}
		}
		id = groupID(id[:0], values)
		return sizes[string(id)]
	}, err
}
