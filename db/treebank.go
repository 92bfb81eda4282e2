package db

import (
	"sort"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db/corpus"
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

// Tree returns a sentence's tree, or the zero Tree. It puts the brackets in
// room, which may be nil, so that a loop need not allocate.
func (t *Treebank) Tree(sentence int, room []corpus.Bracket) corpus.Tree {
	p, data := t.find(sentence)
	if len(data) == 0 {
		return corpus.Tree{Brackets: room[:0]}
	}
	return decodeTree(data, p.labels, room)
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
