package db

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"go.etcd.io/bbolt"

	"bracketdb/db/internal/blob"
)

// Staged blobs wait in memory up to so many bytes for each token of a full
// segment, 8 MB by default, so that a small change is one commit.
const pendingBytesPerToken = 4

// A Change is a write under way. Nothing of it is visible until it is published, whole.
type Change struct {
	bolt          *bbolt.DB
	segmentTokens int
	batchView     func(func(*Snapshot) error) error // in a batch, where bolt is nil

	mutex        sync.Mutex // segments are staged side by side
	catalog      *catalog
	pending      map[blob.ID][]byte
	pendingBytes int
}

// Update calls write, and publishes the Change unless write fails or ctx is
// cancelled. It creates the file if there is none.
func (d *DB) Update(ctx context.Context, write func(*Change) error) error {
	if d.batch != nil {
		return d.batch.update(ctx, write)
	}
	return d.exclusively(ctx, func(f *file) error {
		c := &Change{bolt: f.bolt, segmentTokens: d.options.SegmentTokens, catalog: f.catalog, pending: map[blob.ID][]byte{}}
		published := f.catalog.blobs()
		err := c.prepare(published)
		if err == nil {
			err = write(c)
		}
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = c.publish()
		}
		// Failures here are harmless: the next writer sweeps again.
		if err != nil && f.created {
			_ = os.Remove(d.path)
		} else if err != nil {
			_ = c.sweepUnpublished()
		}
		return err
	})
}

// prepare gives a new file its catalog, and clears what a killed writer left.
func (c *Change) prepare(published []blob.ID) error {
	if c.catalog.NextID == firstID {
		if err := c.commit(c.catalog.write); err != nil {
			return err
		}
	}
	return c.sweepAllBut(published)
}

// sweepUnpublished asks the file what is live, since a commit that failed may yet have been written.
func (c *Change) sweepUnpublished() error {
	var published *catalog
	err := guardBolt(func() error {
		return c.bolt.View(func(tx *bbolt.Tx) (err error) {
			published, err = readCatalog(tx)
			return err
		})
	})
	if err != nil {
		return err
	}
	return c.sweepAllBut(published.blobs())
}

func (c *Change) sweepAllBut(live []blob.ID) error {
	var dead [][]byte
	err := guardBolt(func() error {
		return c.bolt.View(func(tx *bbolt.Tx) (err error) {
			dead, err = deadKeys(tx, live)
			return err
		})
	})
	if err != nil || len(dead) == 0 {
		return err
	}
	return c.commit(func(tx *bbolt.Tx) error { return deleteBlobs(tx, dead) })
}

// deadKeys refuses to name any if a live blob is missing: it may be there under a damaged key.
func deadKeys(tx *bbolt.Tx, live []blob.ID) (dead [][]byte, err error) {
	found := 0
	cursor := tx.Bucket(blobsBucket).Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		if len(key) != 8 {
			return nil, damaged("a key is malformed")
		}
		if _, ok := slices.BinarySearch(live, blob.ID(binary.BigEndian.Uint64(key))); ok {
			found++
		} else {
			dead = append(dead, slices.Clone(key))
		}
	}
	if found != len(live) {
		return nil, damaged("%d of its values are missing", len(live)-found)
	}
	return dead, nil
}

func deleteBlobs(tx *bbolt.Tx, keys [][]byte) error {
	for _, key := range keys {
		if err := tx.Bucket(blobsBucket).DeleteBucket(key); err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) commit(write func(*bbolt.Tx) error) error {
	if err := guardBolt(func() error { return c.bolt.Update(write) }); err != nil {
		return fmt.Errorf("writing the database: %w", err)
	}
	return nil
}

// stage adds a blob to the change. It is safe for concurrent use, but not inside View.
func (c *Change) stage(sections [][]byte) (blob.ID, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	id := blob.ID(c.catalog.newID())
	return id, c.stageEncoded(id, blob.Encode(id, sections...))
}

func (c *Change) stageEncoded(id blob.ID, data []byte) error {
	c.pending[id] = data
	c.pendingBytes += len(data)
	if c.pendingBytes < pendingBytesPerToken*c.segmentTokens || c.batchView != nil {
		return nil
	}
	return c.commit(c.writePending)
}

// Each blob has a bucket of its own, or bbolt would rewrite its neighbours with it.
func (c *Change) writePending(tx *bbolt.Tx) error {
	for _, id := range slices.Sorted(maps.Keys(c.pending)) {
		bucket, err := tx.Bucket(blobsBucket).CreateBucket(blobKey(id))
		if err != nil {
			return err
		}
		if err := bucket.Put(contentKey, c.pending[id]); err != nil {
			return err
		}
	}
	c.pending, c.pendingBytes = map[blob.ID][]byte{}, 0
	return nil
}

func (c *Change) publish() error {
	live := c.catalog.blobs()
	maps.DeleteFunc(c.pending, func(id blob.ID, _ []byte) bool {
		_, isLive := slices.BinarySearch(live, id)
		return !isLive
	})
	err := c.commit(func(tx *bbolt.Tx) error {
		if err := c.writePending(tx); err != nil {
			return err
		}
		dead, err := deadKeys(tx, live)
		if err != nil {
			return err
		}
		if err := deleteBlobs(tx, dead); err != nil {
			return err
		}
		return c.catalog.write(tx)
	})
	if err == nil {
		// If its newest meta page is damaged, bbolt silently uses the one before.
		// An empty commit makes that one hold this state too. The change stands
		// whether or not it succeeds.
		_ = c.commit(func(*bbolt.Tx) error { return nil })
	}
	return err
}

// View calls read with the state that the change has reached. It must not call
// the change's other methods: bbolt cannot grow the file under a reader.
func (c *Change) View(read func(*Snapshot) error) error {
	if c.batchView != nil {
		return c.batchView(read)
	}
	return c.bolt.View(func(tx *bbolt.Tx) error {
		return Guard(func() error { return read(newSnapshot(tx, c.catalog, c.pending)) })
	})
}

func (c *Change) corpus(name string) (*corpusEntry, error) {
	if entry := c.catalog.corpus(name); entry != nil {
		return entry, nil
	}
	return nil, fmt.Errorf("there is no corpus %s", name)
}
