package db

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"bracketdb/db/internal/blob"
)

// A batch takes its ids from this far ahead, clear of those that other writers use meanwhile.
const batchIDGap = 1 << 24

// A batch is changes to one corpus that are held in memory, over the file.
type batch struct {
	file    *DB
	name    string
	base    []byte // the corpus's entry as the batch found it
	firstID uint64
	catalog *catalog
	pending map[blob.ID][]byte

	mutex   sync.Mutex
	overlay *Snapshot // the last one made
}

// Batch calls work with a DB whose Updates, to the named corpus only, are seen
// by its own Views and by nobody else. If work succeeds, they are published as
// one change. No lock is held in between, so Batch returns ErrChanged if another
// writer touches the corpus, or publishes a batch of its own.
// After an Update fails, work must fail too.
func (d *DB) Batch(ctx context.Context, corpusName string, work func(*DB) error) error {
	b := &batch{file: d, name: corpusName, catalog: &catalog{}, pending: map[blob.ID][]byte{}}
	err := d.View(ctx, func(s *Snapshot) error {
		b.base, b.firstID = b.entryIn(s.catalog), s.catalog.NextID+batchIDGap
		whole, err := json.Marshal(s.catalog)
		if err != nil {
			return err
		}
		return json.Unmarshal(whole, b.catalog)
	})
	if err != nil {
		return err
	}
	b.catalog.NextID = b.firstID
	if err := work(&DB{path: d.path, options: d.options, batch: b}); err != nil {
		return err
	}
	if bytes.Equal(b.entryIn(b.catalog), b.base) {
		return nil
	}
	return d.Update(ctx, b.publish)
}

func (b *batch) entryIn(c *catalog) []byte {
	entry, _ := json.Marshal(c.corpus(b.name)) // it was read from JSON
	return entry
}

func (b *batch) view(ctx context.Context, read func(*Snapshot) error) error {
	return b.file.View(ctx, func(under *Snapshot) error {
		overlay, err := b.over(under)
		if err != nil {
			return err
		}
		return read(overlay)
	})
}

// over returns the file's state with the batch's corpus in place of the stored one.
func (b *batch) over(under *Snapshot) (*Snapshot, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.overlay != nil && b.overlay.under == under {
		return b.overlay, nil
	}
	merged, err := b.mergeInto(under.catalog)
	if err != nil {
		return nil, err
	}
	b.overlay = newSnapshot(nil, merged, b.pending)
	b.overlay.under = under
	return b.overlay, nil
}

func (b *batch) mergeInto(stored *catalog) (*catalog, error) {
	at := slices.Index(stored.Corpora, stored.corpus(b.name))
	if at < 0 || !bytes.Equal(b.entryIn(stored), b.base) || stored.NextID > b.firstID {
		return nil, ErrChanged
	}
	merged := &catalog{NextID: b.catalog.NextID, Corpora: slices.Clone(stored.Corpora)}
	merged.Corpora[at] = b.catalog.corpus(b.name)
	return merged, nil
}

func (b *batch) update(ctx context.Context, write func(*Change) error) error {
	defer b.forget()
	return write(&Change{
		segmentTokens: b.file.options.SegmentTokens, catalog: b.catalog, pending: b.pending,
		batchView: func(read func(*Snapshot) error) error {
			b.forget()
			return b.view(ctx, read)
		},
	})
}

func (b *batch) forget() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.overlay = nil
}

func (b *batch) publish(c *Change) (err error) {
	if c.catalog, err = b.mergeInto(c.catalog); err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(b.pending)) {
		if err := c.stageEncoded(id, b.pending[id]); err != nil {
			return err
		}
	}
	return nil
}
