// Package db stores corpora, their indexes, treebanks and models in one bbolt file.
//
// The file is one small catalog and many immutable blobs. A Change writes new
// blobs under fresh ids and then replaces the catalog in one commit; a Snapshot
// reads blobs in place from the memory map. docs/file-format.md has the layout.
//
// It serves package query, and is no part of the stable API.
package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

const (
	defaultWait = 10 * time.Second
	// A segment's ids and suffixes are 8 MB each, which sorts mostly in cache.
	defaultSegmentTokens = 1 << 21
	// The file stays open this long after a read, so that a script's statements
	// share one memory map and its verified blocks.
	linger = 25 * time.Millisecond
	// A writer takes the whole gate, a reader one unit of it.
	wholeGate = 1 << 30
)

// Options configure a DB. The zero value is right for most uses.
type Options struct {
	ReadOnly      bool
	Wait          time.Duration // how long to wait for the file; 0 means 10 seconds
	SegmentTokens int           // the size at which a segment is closed; tests lower it
}

// A DB is a handle on a database file, safe for concurrent use. It holds the
// file, and so its lock, only while it reads or writes.
type DB struct {
	path    string
	options Options
	writer  *semaphore.Weighted // one Change at a time
	gate    *semaphore.Weighted // readers or a writer
	batch   *batch              // unless nil, it stands in for the file

	mutex   sync.Mutex
	shared  *Snapshot // open while there are readers, and for linger after
	readers int
	idle    *time.Timer
}

// Open returns a handle on the file at path, which the first Update creates.
func Open(path string, options Options) (*DB, error) {
	if path == "" {
		return nil, errors.New("the name of the database file is empty")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	options.Wait = cmp.Or(options.Wait, defaultWait)
	options.SegmentTokens = cmp.Or(options.SegmentTokens, defaultSegmentTokens)
	d := &DB{path: path, options: options, writer: semaphore.NewWeighted(1), gate: semaphore.NewWeighted(wholeGate)}
	d.idle = time.AfterFunc(linger, func() { _ = d.Close() }) // closing a file that was only read loses nothing
	return d, nil
}

// Path returns the absolute path of the file.
func (d *DB) Path() string { return d.path }

// Close lets go of the file now, unless a View is under way.
func (d *DB) Close() error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.readers > 0 || d.shared == nil {
		return nil
	}
	tx, bolt := d.shared.tx, d.shared.tx.DB()
	d.shared = nil
	return errors.Join(tx.Rollback(), bolt.Close())
}

// View calls read with one consistent state of the database. Nothing that
// points into the Snapshot may outlive the call, and read must not call Update.
func (d *DB) View(ctx context.Context, read func(*Snapshot) error) error {
	if d.batch != nil {
		return d.batch.view(ctx, read)
	}
	if err := d.gate.Acquire(ctx, 1); err != nil {
		return err
	}
	defer d.gate.Release(1)
	snapshot, err := d.beginReading(ctx)
	if err != nil {
		return err
	}
	defer d.endReading()
	return Guard(func() error { return read(snapshot) })
}

func (d *DB) beginReading(ctx context.Context) (*Snapshot, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.shared == nil {
		file, err := d.openFile(ctx, forReading)
		if err != nil {
			return nil, err
		}
		tx, err := file.bolt.Begin(false)
		if err != nil {
			return nil, errors.Join(err, file.bolt.Close())
		}
		d.shared = newSnapshot(tx, file.catalog, nil)
	}
	d.readers++
	return d.shared, nil
}

func (d *DB) endReading() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.readers--
	if d.readers == 0 {
		d.idle.Reset(linger)
	}
}

// exclusively runs work while no other goroutine or process uses the file.
func (d *DB) exclusively(ctx context.Context, work func(*file) error) error {
	if d.options.ReadOnly {
		return ErrReadOnly
	}
	if err := d.writer.Acquire(ctx, 1); err != nil {
		return err
	}
	defer d.writer.Release(1)
	// A writer always ends, but a reader may be our own caller: bound this wait.
	bounded, cancel := context.WithTimeout(ctx, d.options.Wait)
	defer cancel()
	if d.gate.Acquire(bounded, wholeGate) != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("%s: %w: this program is still reading rows from it", d.path, ErrInUse))
	}
	defer d.gate.Release(wholeGate)
	if err := d.Close(); err != nil {
		return err
	}
	file, err := d.openForWriting(ctx)
	if err != nil {
		return err
	}
	defer file.bolt.Close() // every commit is already on disk
	return work(file)
}
