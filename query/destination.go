package query

import (
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"bracketdb/db/corpus"
)

// export calls write with the file at path, and makes the count that it returns
// the result, under column. If the path is '-', the output is the whole result.
func (x *execution) export(path, column string, write func(io.Writer) (int, error)) error {
	switch {
	case path == streamPath && x.request.Output == nil:
		return errors.New("there is no output for '-' to write")
	case path == streamPath:
		_, err := write(x.request.Output)
		return err
	case x.noFiles:
		return errNoFiles
	case x.isDatabase(path):
		return fmt.Errorf("%s is the database itself", path)
	}
	if err := x.columns(column); err != nil {
		return err
	}
	count := 0
	err := replaceFile(path, func(out io.Writer) (err error) {
		if !strings.HasSuffix(path, ".gz") {
			count, err = write(out)
			return err
		}
		packer := gzip.NewWriter(out)
		if count, err = write(packer); err != nil {
			return err
		}
		return packer.Close()
	})
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, failed.Err) // and not the temporary file's name
	} else if err != nil {
		return err
	}
	return x.row(corpus.Int(count))
}

func (x *execution) isDatabase(path string) bool {
	file, errFile := os.Stat(path)
	database, errDatabase := os.Stat(x.store.Path())
	return errFile == nil && errDatabase == nil && os.SameFile(file, database)
}

// replaceFile writes a temporary file and renames it, so that path never holds
// half an export. A device or a pipe is written in place.
func replaceFile(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), ".bracketdb-"+rand.Text()[:10])
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary) // which is gone if all went well
	if old != nil {
		err = file.Chmod(old.Mode())
	}
	if err == nil {
		err = write(file)
	}
	if err == nil {
		err = file.Sync()
	}
	if closed := file.Close(); err != nil || closed != nil {
		return cmp.Or(err, closed)
	}
	return os.Rename(temporary, path)
}
