package format

import (
	"errors"
	"fmt"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/textio"
)

const (
	anyLabel  = "X"    // of a bracket that has none
	rootLabel = "ROOT" // of a wrapper round several trees
	noValue   = "_"    // as in CoNLL-U
)

var (
	errManyBrackets = fmt.Errorf("the tree has more than the limit of %d brackets and words", maxNodes)
	errNoLabel      = errors.New("a word stands in a bracket that has no label; if no bracket has one, say WITH unlabelled = true")

	idNode     = textio.LazyRegexp(`\(ID[\s\p{Z}]+[^\s()]+\s*\)\s*\)`)
	wrapper    = textio.LazyRegexp(`(?m)^\(\s*\(`)
	taggedLeaf = textio.LazyRegexp(`\(([^\s()]+)\s+([^\s()]+)\s*\)`)
)

// A node is a bracket or a word as the file has it. Nodes are in preorder.
type node struct {
	text     string
	parent   int32
	end      int32 // of a bracket: the index after its last descendant
	words    int32 // how many are left beneath it after pruning
	children int32 // likewise
	isWord   bool
	exact    bool // the word follows exactMark
}

// A treeBuilder turns nodes into sentences, by the rules of the file's dialect.
type treeBuilder struct {
	corpusSearch bool // empty elements are marked on the word, not by -NONE-
	lemmas       bool
	unlabelled   bool

	trees, untagged, hollow int
}

func newTreeBuilder(r *reader) treeBuilder {
	b := treeBuilder{unlabelled: r.options.Unlabelled}
	if !strings.Contains(r.sample, "(-NONE-") {
		b.corpusSearch = strings.Contains(r.sample, "(ID") && idNode().MatchString(r.sample) ||
			strings.EqualFold(extension(r.name), ".psd") && wrapper().MatchString(r.sample)
	}
	if r.options.Lemmas != nil {
		b.lemmas = *r.options.Lemmas
	} else if b.corpusSearch && hasLemmas(r.sample) {
		b.lemmas = true
		r.note("read the leaves as word-lemma; WITH lemmas = false keeps them whole")
	}
	return b
}

// hasLemmas reports whether nearly all of the first words have a hyphen inside.
func hasLemmas(sample string) bool {
	var words, hyphenated int
	for _, leaf := range taggedLeaf().FindAllStringSubmatch(sample, 200) {
		if tag, word := leaf[1], leaf[2]; !isNotText(tag) && !isEmptyElement(tag, word) {
			words++
			if strings.Contains(word[1:], "-") {
				hyphenated++
			}
		}
	}
	return hyphenated > 1 && hyphenated*4 >= words*3
}

func isNotText(label string) bool {
	switch label {
	case "-NONE-", "ID", "CODE", "META", "COMMENT", "METADATA":
		return true
	}
	return false
}

func isEmptyElement(tag, word string) bool {
	return word[0] == '*' || word == "0" && !strings.HasPrefix(tag, "NUM") && tag != "CD"
}

// prune counts the words that are text beneath each node, and returns the tree's ID.
func (b *treeBuilder) prune(nodes []node) (id string) {
	for i := 0; i < len(nodes); i++ {
		switch n := &nodes[i]; {
		case n.isWord:
			if !b.corpusSearch || n.exact || !isEmptyElement(nodes[n.parent].text, n.text) {
				n.words = 1
			}
		case isNotText(n.text):
			if n.text == "ID" && int(n.end) > i+1 && nodes[i+1].isWord {
				id = nodes[i+1].text
			}
			i = int(n.end) - 1
		case int(n.end) == i+1 && n.text != "":
			b.hollow++
		}
	}
	for i := len(nodes) - 1; i > 0; i-- {
		if n := &nodes[i]; n.words > 0 {
			nodes[n.parent].words += n.words
			nodes[n.parent].children++
		}
	}
	return id
}

// hasTags reports whether the lowest brackets are tags: each word is alone in
// one, and the labels are not all X, as those of an induced tree are.
func (b *treeBuilder) hasTags(nodes []node) (bool, error) {
	alone, named := true, false
	for i := range nodes {
		switch n := &nodes[i]; {
		case n.words == 0:
		case !n.isWord:
			named = named || n.text != anyLabel && n.text != ""
		case nodes[n.parent].text == "" && !b.unlabelled:
			return false, errNoLabel
		case nodes[n.parent].children > 1:
			alone = false
		}
	}
	return alone && named, nil
}

// build returns nil for a tree that holds no text.
func (b *treeBuilder) build(nodes []node) (*corpus.Sentence, error) {
	id := b.prune(nodes)
	length := int(nodes[0].words)
	if length == 0 {
		return nil, nil
	}
	tagged, err := b.hasTags(nodes)
	if err != nil {
		return nil, err
	}
	b.trees++
	s := &corpus.Sentence{Words: make([]string, 0, length)}
	if id != "" {
		s.Meta = []corpus.Attribute{{Name: "id", Value: id}}
	}
	var tags, lemmas []string
	room := len(nodes) - length
	if tagged {
		tags, room = make([]string, length), room-length
	} else {
		b.untagged++
	}
	if b.lemmas {
		lemmas = make([]string, length)
	}
	brackets := make([]corpus.Bracket, 0, max(room, 1))
	for i := range nodes {
		n, at := &nodes[i], len(s.Words)
		switch {
		case n.words == 0:
		case n.isWord:
			word, lemma := b.leaf(n)
			s.Words = append(s.Words, word)
			if lemmas != nil {
				lemmas[at] = lemma
			}
			if tag := nodes[n.parent].text; tagged && tag != noValue {
				tags[at] = decodeRunes(tag)
			}
		case tagged && n.words == 1 && isPreterminal(nodes, i):
		case n.text == "" && n.children == 1 && !b.unlabelled:
		default:
			brackets = append(brackets, corpus.Bracket{Start: at, End: at + int(n.words), Label: b.label(n, len(brackets) == 0)})
		}
	}
	if len(brackets) == 0 {
		brackets = append(brackets, corpus.Bracket{End: length})
	}
	if tooDeep(brackets) {
		return nil, errDeepTree
	}
	s.Tree.Brackets = brackets
	addLayer(s, corpus.TagLayer, tags)
	addLayer(s, corpus.LemmaLayer, lemmas)
	return s, nil
}

// isPreterminal reports whether the one child that bracket i keeps is a word.
func isPreterminal(nodes []node, i int) bool {
	for i++; nodes[i].words == 0; {
		i = max(i+1, int(nodes[i].end))
	}
	return nodes[i].isWord
}

func (b *treeBuilder) label(n *node, isRoot bool) string {
	switch {
	case n.text != "":
		return decodeRunes(n.text)
	case isRoot && !b.unlabelled:
		return rootLabel
	}
	return anyLabel
}

func (b *treeBuilder) leaf(n *node) (word, lemma string) {
	word = n.text
	if n.exact {
		return decodeRunes(restoreBrackets.Replace(word)), ""
	}
	if strings.IndexByte(word, '\\') >= 0 {
		word = textio.NFC(dropBackslashes.Replace(word))
	}
	if b.lemmas {
		if cut := strings.IndexByte(word[1:], '-') + 1; cut > 0 {
			return word[:cut], word[cut+1:]
		}
	}
	return decodeRunes(word), ""
}

func (b *treeBuilder) addNotes(r *reader) {
	if b.hollow > 0 {
		r.note("passed over %s with a label and no words; if the brackets have no labels, say WITH unlabelled = true", plural(b.hollow, "bracket"))
	}
	if b.untagged > 0 && b.untagged < b.trees {
		r.note("%d of %d trees have words without tags, so all their labels are read as brackets", b.untagged, b.trees)
	}
}
