package db

import (
	"encoding/binary"
	"sync"

	"go.etcd.io/bbolt"

	"bracketdb/db/internal/blob"
)

// A Snapshot is one state of the database. It and all that it returns are safe
// for concurrent use, under Guard. Strings that they return are copies; arrays
// and bitmaps point into the file, and die with the View.
type Snapshot struct {
	catalog *catalog
	corpora []*Corpus
	under   *Snapshot // in a batch, what holds the blobs that are not pending
	loaded  loadedLexicons

	mutex   sync.Mutex // a bbolt transaction is for one goroutine
	tx      *bbolt.Tx
	pending map[blob.ID][]byte // blobs of a Change that are not yet in the file
	opened  map[blob.ID]*blob.Blob
}

func newSnapshot(tx *bbolt.Tx, c *catalog, pending map[blob.ID][]byte) *Snapshot {
	s := &Snapshot{catalog: c, tx: tx, pending: pending, opened: map[blob.ID]*blob.Blob{}}
	for _, entry := range c.Corpora {
		s.corpora = append(s.corpora, newCorpus(s, entry))
	}
	return s
}

// Corpora returns the corpora, oldest first.
func (s *Snapshot) Corpora() []*Corpus { return s.corpora }

// Corpus returns the named corpus, or nil.
func (s *Snapshot) Corpus(name string) *Corpus {
	for _, c := range s.corpora {
		if c.Name == name {
			return c
		}
	}
	return nil
}

func blobKey(id blob.ID) []byte { return binary.BigEndian.AppendUint64(nil, uint64(id)) }

func (s *Snapshot) blob(id blob.ID) *blob.Blob {
	if s.under != nil && s.pending[id] == nil {
		return s.under.blob(id)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.opened[id] == nil {
		s.opened[id] = blob.Open(id, s.contents(id))
	}
	return s.opened[id]
}

func (s *Snapshot) contents(id blob.ID) []byte {
	if data, ok := s.pending[id]; ok {
		return data
	}
	if bucket := s.tx.Bucket(blobsBucket).Bucket(blobKey(id)); bucket != nil {
		return bucket.Get(contentKey)
	}
	return nil
}
