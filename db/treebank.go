package db

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
	"bracketdb/index"
)

// The sections of a part, which holds the trees of a run of sentences.
const (
	partTreeOffsets = iota
	partTrees
	partLabelOffsets
	partLabels
	partPostings // and the two after it
)

// A Treebank is trees over some or all of a corpus's sentences, which its
// methods number as the Corpus does.
type Treebank struct {
	Derived
	Trees, Brackets int

	entries []partEntry
	parts   []func() *part
}

type part struct {
	trees    table
	labels   []string
	postings index.Postings // for each label, the sentences that have it
}

func newTreebank(s *Snapshot, entry *derivedEntry) *Treebank {
	t := &Treebank{Derived: entry.Derived, entries: entry.Parts}
	for _, e := range entry.Parts {
		t.Trees += e.Trees
		t.Brackets += e.Brackets
		t.parts = append(t.parts, sync.OnceValue(func() *part {
			b := s.blob(e.Blob)
			return &part{tableAt(b, partTreeOffsets), tableAt(b, partLabelOffsets).strings(), postingsAt(b, partPostings)}
		}))
	}
	return t
}

func (t *Treebank) find(sentence int) (*part, []byte) {
	i := sort.Search(len(t.entries), func(i int) bool { return t.entries[i].First > sentence }) - 1
	if i < 0 || sentence >= t.entries[i].First+t.entries[i].Span {
		return nil, nil
	}
	p := t.parts[i]()
	return p, p.trees.at(sentence - t.entries[i].First)
}

// Has reports whether a sentence has a tree.
func (t *Treebank) Has(sentence int) bool {
	_, data := t.find(sentence)
	return len(data) > 0
}

// Tree returns a sentence's tree, or the zero Tree. It puts the brackets in
// room, which may be nil, so that a loop need not allocate.
func (t *Treebank) Tree(sentence int, room []corpus.Bracket) corpus.Tree {
	p, data := t.find(sentence)
	if len(data) == 0 {
		return corpus.Tree{Brackets: room[:0]}
	}
	return decodeTree(data, p.labels, room)
}

// Labels returns the distinct labels of the brackets and of the trees' own tags, sorted.
func (t *Treebank) Labels() (labels []string) {
	for _, open := range t.parts {
		labels = append(labels, open().labels...)
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// SentencesWith returns the sentences whose tree has a label, or a tag of its
// own, that accept accepts. The bitmap is a copy.
func (t *Treebank) SentencesWith(accept func(label string) bool) (*roaring.Bitmap, error) {
	all := roaring.New()
	for i, open := range t.parts {
		p := open()
		var bitmaps []*roaring.Bitmap
		for id, label := range p.labels {
			if !accept(label) {
				continue
			}
			bitmap, err := p.postings.Get(uint32(id))
			if err != nil || bitmap == nil {
				return nil, damaged("treebank %s has no bitmap for the label %q", t.Name, label)
			}
			bitmaps = append(bitmaps, bitmap)
		}
		all.Or(roaring.AddOffset(roaring.FastOr(bitmaps...), uint32(t.entries[i].First)))
	}
	all.CloneCopyOnWriteContainers()
	return all, nil
}

// A stored tree is its number of brackets and two flags; for each bracket the
// step from the last start, the length, the label and perhaps the confidence;
// and perhaps a tag for each token.
const (
	hasConfidence = 1 << iota
	hasTags
	treeFlagBits = iota
)

func encodeTree(w *record.Writer, tree corpus.Tree, labelID func(string) int) {
	confident := slices.ContainsFunc(tree.Brackets, func(b corpus.Bracket) bool { return b.Confidence != 0 })
	w.Uint(len(tree.Brackets)<<treeFlagBits | bit(confident)*hasConfidence | bit(tree.Tags != nil)*hasTags)
	start := 0
	for _, b := range tree.Brackets {
		w.Uint(b.Start - start)
		w.Uint(b.End - b.Start)
		w.Uint(labelID(b.Label))
		if confident {
			w.Float32(b.Confidence)
		}
		start = b.Start
	}
	for _, tag := range tree.Tags {
		w.Uint(labelID(tag))
	}
}

func decodeTree(data []byte, labels []string, room []corpus.Bracket) corpus.Tree {
	r := record.NewReader(data)
	header := r.Below(len(data) << treeFlagBits)
	count := header >> treeFlagBits
	tree := corpus.Tree{Brackets: slices.Grow(room[:0], count)[:count]}
	start, limit := 0, math.MaxInt32 // every bracket ends inside the first
	for i := range tree.Brackets {
		step, length, label, ok := r.ThreeSmall()
		if !ok {
			step, length, label = r.Below(limit), r.Uint(), r.Uint()
		}
		if start += step; length > limit-start || label >= len(labels) {
			r.Fail()
			break
		}
		b := &tree.Brackets[i]
		b.Start, b.End, b.Label, b.Confidence = start, start+length, labels[label], 0
		if header&hasConfidence != 0 {
			b.Confidence = r.Float32()
		}
		limit = tree.Brackets[0].End
	}
	for header&hasTags != 0 && r.More() {
		if id := r.Below(len(labels)); id < len(labels) {
			tree.Tags = append(tree.Tags, labels[id])
		}
	}
	mustBeWhole(r, "a tree")
	return tree
}
