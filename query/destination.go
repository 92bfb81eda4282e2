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
	"slices"
	"strings"

	"github.com/ulikunitz/xz"

	"bracketdb/db/corpus"
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// destination reads the path after TO. The name, which lacks .gz or .xz, implies the format.
func (a *arguments) destination() (path, name string) {
	path = a.path(a.term("TO"))
	name = path
	if suffix := extension(path); suffix == ".gz" || suffix == ".xz" {
		name = path[:len(path)-len(filepath.Ext(path))]
	}
	switch suffix := extension(name); suffix {
	case ".bz2", ".zip", ".tar", ".tgz", ".zst", ".7z":
		a.fail(a.term("TO").Errorf("an export cannot be packed as %s; write .gz or .xz", suffix))
	case ".png", ".jpg", ".jpeg", ".pdf", ".xls", ".xlsx", ".doc", ".docx":
		a.fail(a.term("TO").Errorf("an export cannot be a %s file; HELP %s lists the formats", suffix, a.Verb))
	}
	return path, name
}

// export calls write with the file at path, and makes the count that it returns
// the result, under column. If the path is '-', the output is the whole result.
func (x *execution) export(path, column string, write func(io.Writer) (int, error)) error {
	if path == "/dev/stdout" && !x.noFiles && x.request.Output != nil {
		path = streamPath // or the result would be printed over the export
	}
	switch {
	case path == streamPath && x.request.Output == nil:
		return errors.New("there is no output for '-' to write")
	case path == streamPath:
		_, err := write(x.request.Output)
		return err
	case x.noFiles:
		return errNoFiles
	}
	if path = localPath(path); x.isDatabase(path) {
		return fmt.Errorf("%s is the database itself", path)
	}
	if err := x.columns(column); err != nil {
		return err
	}
	count := 0
	err := replaceFile(path, func(out io.Writer) (err error) {
		var packer io.WriteCloser
		switch extension(path) {
		case ".gz":
			packer = gzip.NewWriter(out)
		case ".xz":
			if packer, err = xz.NewWriter(out); err != nil {
				return err
			}
		default:
			count, err = write(out)
			return err
		}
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

// isDescriptor reports whether path names an open file, which a rename would take from under its writer.
func isDescriptor(path string) bool {
	return slices.Contains([]string{"/dev", "/dev/fd", "/proc/self/fd"}, filepath.Dir(path))
}

// replaceFile writes a temporary file and renames it, so that path never holds
// half an export. A device or a pipe is written in place.
func replaceFile(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && (!old.Mode().IsRegular() || isDescriptor(path)) {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	if err == nil { // a rename would not ask whether the file may be written
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		_ = file.Close() // nothing was written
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
