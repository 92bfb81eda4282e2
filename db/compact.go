package db

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"bracketdb/db/internal/blob"
)

// Compact gives unused space back, and returns the file's size before and
// after. It copies what is live to a new file, verifying it on the way, and
// renames that over the old one, so it needs room for the copy.
func (d *DB) Compact(ctx context.Context) (before, after int64, err error) {
	if err := d.View(ctx, func(*Snapshot) error { return nil }); err != nil {
		return 0, 0, err // so as not to create a database
	}
	path, err := filepath.EvalSymlinks(d.path)
	if err != nil {
		return 0, 0, err
	}
	err = d.exclusively(ctx, func(old *file) error {
		info, err := old.os.Stat()
		if err != nil {
			return err
		}
		// The lock makes a fixed name safe, and a killed run's copy is cleared by the next.
		temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".compact")
		if err := os.Remove(temporary); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		before = info.Size()
		if after, err = d.copyLive(ctx, old, temporary, info.Mode()); err == nil {
			err = replace(old, temporary, path)
		}
		if err != nil {
			_ = os.Remove(temporary) // the first error says more
		}
		return err
	})
	return before, after, err
}

func (d *DB) copyLive(ctx context.Context, old *file, path string, mode fs.FileMode) (size int64, err error) {
	fresh, err := tryOpen(path, forWriting)
	if err != nil {
		return 0, err
	}
	defer fresh.bolt.Close() // every commit is already on disk
	if err := fresh.os.Chmod(mode); err != nil {
		return 0, err
	}
	target := &Change{bolt: fresh.bolt, segmentTokens: d.options.SegmentTokens, catalog: fresh.catalog, pending: map[blob.ID][]byte{}}
	if err := target.prepare(nil); err != nil {
		return 0, err
	}
	target.catalog = old.catalog
	source := &Change{bolt: old.bolt, catalog: old.catalog}
	err = source.View(func(s *Snapshot) error {
		for _, id := range old.catalog.blobs() {
			if err := errors.Join(ctx.Err(), target.stageEncoded(id, s.verifiedCopy(id))); err != nil {
				return err
			}
		}
		return target.publish()
	})
	if err != nil {
		return 0, err
	}
	info, err := fresh.os.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func replace(old *file, temporary, path string) error {
	// Windows cannot rename over an open file, which there also keeps us from
	// replacing one that another process opened after we let go.
	if runtime.GOOS == "windows" {
		return errors.Join(old.bolt.Close(), os.Rename(temporary, path))
	}
	if err := os.Rename(temporary, path); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

// verifiedCopy returns a blob's bytes, safe from the end of the snapshot.
func (s *Snapshot) verifiedCopy(id blob.ID) []byte {
	s.blob(id).Verify()
	return slices.Clone(s.contents(id))
}
