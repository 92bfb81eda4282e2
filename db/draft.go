package db

import (
	"context"
	"maps"
	"slices"

	"bracketdb/db/corpus"
	"bracketdb/db/internal/blob"
	"bracketdb/db/record"
	"bracketdb/index"
)

// maxSegmentBytes bounds a segment of huge tokens, so that its offsets fit in 32 bits.
const maxSegmentBytes = 1 << 28

// A draft is a segment that is still growing, in memory.
type draft struct {
	words     *column
	others    map[string]*column
	starts    []uint32
	documents []Document
	meta      tableWriter
	hasMeta   bool
	bytes     int // of distinct values and of metadata
}

func newDraft() *draft {
	return &draft{words: newColumn(), others: map[string]*column{}, starts: []uint32{0}}
}

func (d *draft) sentences() int { return len(d.starts) - 1 }

func (d *draft) tokens() int { return len(d.words.ids) - d.sentences() }

func (d *draft) isFull(tokens int) bool {
	return len(d.words.ids) >= tokens || d.bytes >= maxSegmentBytes
}

// startDocument makes document the owner of the sentences that are added next.
func (d *draft) startDocument(document Document) {
	if document.Continues && len(d.documents) > 0 {
		return
	}
	document.First, document.Sentences = d.sentences(), 0
	d.documents = append(d.documents, document)
}

func (d *draft) add(s *corpus.Sentence) {
	for _, layer := range s.Layers {
		if d.others[layer.Name] == nil {
			d.others[layer.Name] = newColumn()
		}
		d.others[layer.Name].pad(d.words.ids)
		d.addValues(d.others[layer.Name], layer.Values)
	}
	d.addValues(d.words, s.Words)
	d.starts = append(d.starts, uint32(len(d.words.ids)))
	d.documents[len(d.documents)-1].Sentences++

	before := len(d.meta.bytes)
	writeAttributes((*record.Writer)(&d.meta.bytes), s.Meta)
	d.meta.end()
	d.bytes += len(d.meta.bytes) - before
	d.hasMeta = d.hasMeta || len(s.Meta) > 0
}

func (d *draft) addValues(c *column, values []string) {
	known := len(c.values)
	c.add(values)
	for _, value := range c.values[known:] {
		d.bytes += len(value)
	}
}

// copyFrom adds the documents of a stored segment that keep accepts.
func (d *draft) copyFrom(s *Segment, keep func(*Document) bool) {
	for _, document := range s.Documents() {
		if !keep(&document) {
			continue
		}
		d.startDocument(document)
		for i := range document.Sentences {
			d.add(s.Sentence(document.First + i))
		}
	}
}

// punctuation returns a bit for each position. It asks once for each value, not each token.
func (d *draft) punctuation() []byte {
	tags := d.others[corpus.TagLayer]
	byWord, byTag := make([]byte, len(d.words.values)), []byte(nil)
	for id, word := range d.words.values {
		byWord[id] = byte(bit(corpus.IsPunctuation(word, "")))
	}
	if tags != nil {
		for _, tag := range tags.values {
			byTag = append(byTag, byte(bit(corpus.IsPunctuation("", tag))))
		}
	}
	flags := make([]byte, len(d.words.ids)/8+1)
	for at, id := range d.words.ids {
		flag := byWord[id]
		if tags != nil && tags.ids[at] != NoValue && id != index.End {
			flag = byTag[tags.ids[at]]
		}
		flags[at/8] |= flag << (at % 8)
	}
	return flags
}

// store indexes the draft and stages its blobs.
func (d *draft) store(ctx context.Context, c *Change) (entry segmentEntry, err error) {
	entry = segmentEntry{Sentences: d.sentences(), Tokens: d.tokens(), Layers: map[string]blob.ID{}}
	for _, document := range d.documents {
		entry.Documents += bit(!document.Continues)
	}
	maps.DeleteFunc(d.others, func(_ string, layer *column) bool { return layer.isEmpty() })
	for _, layer := range d.others {
		layer.pad(d.words.ids)
	}
	sources, documents := encodeDocuments(d.documents)
	meta := [][]byte{nil, nil}
	if d.hasMeta {
		meta = d.meta.sections()
	}
	if entry.Frame, err = c.stage(slices.Concat([][]byte{bytesOf(d.starts), d.punctuation(), sources, documents}, meta)); err != nil {
		return entry, err
	}
	d.others[corpus.WordLayer] = d.words
	for _, name := range slices.Sorted(maps.Keys(d.others)) {
		if entry.Layers[name], err = c.stageColumn(ctx, d.others[name]); err != nil {
			return entry, err
		}
	}
	return entry, nil
}

func (c *Change) stageColumn(ctx context.Context, layer *column) (blob.ID, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	sections, err := layer.seal()
	if err != nil {
		return 0, err
	}
	return c.stage(sections)
}
