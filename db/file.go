package db

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"bracketdb/db/internal/pages"
)

// errBlank is for a file that nothing was ever stored in. A writer may take it over.
var errBlank = fmt.Errorf("%w: it is empty", errNotDatabase)

// A file is an open, locked and checked database.
type file struct {
	bolt    *bbolt.DB
	os      *os.File
	catalog *catalog
	created bool // it did not exist before
}

type access uint8

const (
	forReading access = iota
	forProbing        // reading, with the checks that writing needs
	forWriting
)

// openForWriting reads first, because bbolt may write to a file as it opens it.
func (d *DB) openForWriting(ctx context.Context) (*file, error) {
	probe, err := d.openFile(ctx, forProbing)
	missing := errors.Is(err, fs.ErrNotExist)
	if err == nil {
		err = probe.bolt.Close()
	}
	if err != nil && !missing && !errors.Is(err, errBlank) {
		return nil, err
	}
	f, err := d.openFile(ctx, forWriting)
	if err != nil {
		return nil, err
	}
	f.created = missing && f.catalog.NextID == firstID
	return f, nil
}

// openFile waits for the file's lock. It polls, since bbolt's own wait cannot be cancelled.
func (d *DB) openFile(ctx context.Context, mode access) (*file, error) {
	deadline := time.Now().Add(d.options.Wait)
	for {
		f, err := tryOpen(d.path, mode)
		var pathError *fs.PathError
		switch {
		case err == nil:
			return f, nil
		case errors.As(err, &pathError):
			return nil, fmt.Errorf("%s: %w", d.path, pathError.Err)
		case !errors.Is(err, bolterrors.ErrTimeout):
			return nil, fmt.Errorf("%s: %w", d.path, err)
		case time.Now().After(deadline):
			return nil, fmt.Errorf("%s: %w by another process (waited %s)", d.path, ErrInUse, d.options.Wait)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
}

func tryOpen(path string, mode access) (*file, error) {
	f := &file{}
	err := guardBolt(func() (err error) {
		f.bolt, err = bbolt.Open(path, 0o666, &bbolt.Options{
			ReadOnly:        mode != forWriting,
			Timeout:         time.Nanosecond,
			PageSize:        4096,
			NoStatistics:    true,
			InitialMmapSize: initialMap(mode),
			OpenFile: func(path string, flag int, permissions os.FileMode) (*os.File, error) {
				if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
					return nil, errNotDatabase
				} else if err == nil && info.Size() == 0 && mode != forWriting {
					return nil, errBlank
				}
				f.os, err = os.OpenFile(path, flag, permissions)
				return f.os, err
			},
		})
		if err != nil {
			return explainOpenError(path, err)
		}
		f.bolt.AllocSize = 1 << 15 // the default pads a file by up to 16 MB
		return f.load(path, mode)
	})
	if err != nil && f.bolt != nil {
		_ = f.bolt.Close() // the first error says more
	}
	return f, err
}

// initialMap spares a writer the first remappings, each of which copies all that
// it is writing. On Windows the file would grow to the size of the map.
func initialMap(mode access) int {
	if mode != forWriting || runtime.GOOS == "windows" {
		return 0
	}
	return 64 << 20
}

// explainOpenError tells a foreign file from one of ours that bbolt cannot open.
func explainOpenError(path string, err error) error {
	var system interface{ Timeout() bool } // errors of the operating system have this method
	if errors.Is(err, bolterrors.ErrTimeout) || errors.Is(err, errNotDatabase) || errors.As(err, &system) {
		return err
	}
	if pages.HasMagic(path) {
		return damaged("%v", err)
	}
	return fmt.Errorf("%w, or its start is damaged", errNotDatabase)
}

func (f *file) load(path string, mode access) error {
	opened, err := f.os.Stat()
	if err != nil {
		return err
	}
	// Compaction may have put a new file in place between our open and our lock.
	if current, err := os.Stat(path); err != nil || !os.SameFile(opened, current) {
		return bolterrors.ErrTimeout
	}
	return f.bolt.View(func(tx *bbolt.Tx) error {
		check := func(freelist bool) error {
			if err := pages.Check(f.os, opened.Size(), f.bolt.Info().PageSize, tx.ID(), freelist); err != nil {
				return damaged("%v", err)
			}
			return nil
		}
		if err := check(false); err != nil {
			return err
		}
		f.catalog, err = readCatalog(tx)
		if errors.Is(err, errBlank) && mode == forWriting {
			f.catalog, err = &catalog{NextID: firstID}, nil
		}
		if err == nil && mode == forProbing {
			return check(true)
		}
		return err
	})
}
