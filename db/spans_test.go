package db

import (
	"errors"
	"slices"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
	"bracketdb/index"
)

// Bytes that pass their checksum may still be no tree. Both decoders must refuse
// them, and agree on the rest.
func FuzzStoredTree(f *testing.F) {
	labels := []string{"S", "TOP", ""}
	for _, tree := range []corpus.Tree{
		{Brackets: []corpus.Bracket{{End: 300, Label: "TOP"}, {End: 2, Label: "S"}, {Start: 200, End: 300, Label: "S"}}},
		{Brackets: []corpus.Bracket{{End: 3, Label: "S"}, {Start: 1, End: 3, Label: "S", Confidence: 0.5}}},
		{Brackets: []corpus.Bracket{{End: 1}}, Tags: []string{"S"}},
		{Brackets: []corpus.Bracket{{End: 3}, {Start: 2, End: 9}}},
		{Brackets: []corpus.Bracket{{End: 3}, {Start: 1 << 30, End: 1<<30 + 1}}},
	} {
		var w record.Writer
		encodeTree(&w, tree, func(label string) int { return slices.Index(labels, label) })
		f.Add([]byte(w), uint16(tree.Brackets[0].End))
		f.Add([]byte(w[:len(w)-1]), uint16(3))
	}
	f.Fuzz(func(t *testing.T, data []byte, tokens uint16) {
		p := &part{labels: labels, trees: table{index.NewArray([]uint32{0, uint32(len(data))}), index.NewBytes(data, nil)}}
		treebank := &Treebank{entries: []partEntry{{Span: 1}}, parts: []func() *part{func() *part { return p }}}
		var tree corpus.Tree
		var spans, want []corpus.Span
		var ok bool
		treeErr := Guard(func() error { tree = treebank.Tree(0, nil); return nil })
		spansErr := Guard(func() error {
			spans, ok = treebank.SpanReader(func(label string) bool { return label != "TOP" }).Read(0, int(tokens))
			return nil
		})
		for _, err := range []error{treeErr, spansErr} {
			if err != nil && !errors.Is(err, record.ErrDamaged) {
				t.Fatal(err)
			}
		}
		for _, b := range tree.Brackets {
			if b.Start < 0 || b.Start > b.End || b.End > tree.Brackets[0].End {
				t.Fatalf("%v lies outside the root", b)
			}
			if b.Label != "TOP" {
				want = append(want, corpus.Span{Start: int32(b.Start), End: int32(b.End)})
			}
		}
		if ok && (treeErr != nil || !slices.Equal(spans, want)) {
			t.Errorf("the spans are %v, and the tree is %v, %v", spans, tree, treeErr)
		}
	})
}
