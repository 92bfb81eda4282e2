package db

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"bracketdb/db/internal/blob"
)

// A model is records in sorted runs, the newest last. A refresh adds a run of
// the records that it changed, so its cost does not depend on the rest.
const (
	runKeyOffsets = iota
	runKeys
	runValueOffsets
	runValues // each after a byte of 1; a deleted record has no bytes

	maxRunBlobBytes = 16 << 20
)

// A ModelChange is the records that a model has gained or changed; a nil value deletes one.
type ModelChange struct {
	Records map[string][]byte
	Extend  bool // keep the other stored records
}

// A Model reads the records of a stored model. It holds no lock between calls,
// which must be made outside View and Update. If the model has been replaced
// since, they return ErrChanged.
type Model struct {
	view func(read func(*Snapshot, []runEntry)) error
}

// Model returns the model of a treebank or induced layer of the named corpus.
// The context covers all its reads.
func (d *DB) Model(ctx context.Context, corpusName string, derived Derived) *Model {
	return &Model{func(read func(*Snapshot, []runEntry)) error {
		return d.View(ctx, func(s *Snapshot) error {
			if c := s.Corpus(corpusName); c != nil {
				if entry := c.derived(derived.Name); entry != nil && entry.Version == derived.Version {
					read(s, entry.Model)
					return nil
				}
			}
			return ErrChanged
		})
	}}
}

// Get returns a copy of a record, or nil if there is none.
func (m *Model) Get(key string) (value []byte, err error) {
	err = m.view(func(s *Snapshot, runs []runEntry) {
		for _, run := range slices.Backward(runs) {
			for _, id := range run.Blobs {
				b := s.blob(id)
				keys := tableAt(b, runKeyOffsets)
				if i := keys.search(key); i < keys.len() && string(keys.at(i)) == key {
					value = recordValue(tableAt(b, runValueOffsets).at(i))
					return
				}
			}
		}
	})
	return value, err
}

// Scan visits copies of the records whose keys start with prefix, in the order of their keys.
func (m *Model) Scan(prefix string, visit func(key string, value []byte) error) error {
	var records map[string][]byte
	if err := m.view(func(s *Snapshot, runs []runEntry) { records = readRuns(s, runs, prefix) }); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(records)) {
		if records[key] == nil {
			continue
		}
		if err := visit(key, records[key]); err != nil {
			return err
		}
	}
	return nil
}

func recordValue(stored []byte) []byte {
	if len(stored) == 0 {
		return nil
	}
	return append([]byte{}, stored[1:]...)
}

func readRuns(s *Snapshot, runs []runEntry, prefix string) map[string][]byte {
	records := map[string][]byte{}
	for _, run := range slices.Backward(runs) {
		for _, id := range run.Blobs {
			keys, values := tableAt(s.blob(id), runKeyOffsets), tableAt(s.blob(id), runValueOffsets)
			for i := keys.search(prefix); i < keys.len(); i++ {
				key := string(keys.at(i))
				if !strings.HasPrefix(key, prefix) {
					break
				}
				if _, newer := records[key]; !newer {
					records[key] = recordValue(values.at(i))
				}
			}
		}
	}
	return records
}

func (c *Change) putModel(entry *derivedEntry, change *ModelChange) error {
	if change == nil || !change.Extend {
		entry.Model = nil
	}
	if change == nil || len(change.Records) == 0 {
		return nil
	}
	records := change.Records
	runs := append(entry.Model, runEntry{})
	for key, value := range records {
		runs[len(runs)-1].Bytes += len(key) + len(value)
	}
	// A ratio of 1, since new text tends to touch the same large records again.
	from := tailToMerge(len(runs), func(i int) int { return runs[i].Bytes }, 1, math.MaxInt)
	if from < len(runs)-1 {
		err := c.View(func(s *Snapshot) error {
			records = readRuns(s, runs[from:], "")
			return nil
		})
		if err != nil {
			return err
		}
		maps.Copy(records, change.Records)
	}
	run, err := c.stageRun(records, from > 0)
	entry.Model = append(runs[:from], run)
	return err
}

func (c *Change) stageRun(records map[string][]byte, keepDeleted bool) (run runEntry, err error) {
	sorted := slices.Sorted(maps.Keys(records))
	for len(sorted) > 0 {
		n, size := 0, 0
		for ; n < len(sorted) && size < maxRunBlobBytes; n++ {
			size += len(sorted[n]) + len(records[sorted[n]])
		}
		keys, values := tableWriter{}, tableWriter{bytes: make([]byte, 0, size+n)}
		for _, key := range sorted[:n] {
			if value := records[key]; value != nil {
				values.bytes = append(append(values.bytes, 1), value...)
			} else if !keepDeleted {
				continue
			}
			keys.add(key)
			values.end()
		}
		var id blob.ID
		if id, err = c.stage(slices.Concat(keys.sections(), values.sections())); err != nil {
			return run, err
		}
		run.Blobs, run.Bytes, sorted = append(run.Blobs, id), run.Bytes+size, sorted[n:]
	}
	return run, nil
}
