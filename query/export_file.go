package query

import (
	"errors"
	"fmt"
	"io"
	"os"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/files"
)

// destination reads the path after TO. The name, which lacks .gz or .xz, implies the format.
func (a *arguments) destination() (path, name string) {
	path = a.path(a.term("TO"))
	name = files.Unpacked(path)
	switch suffix := files.Extension(name); suffix {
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
	path = files.LocalPath(path)
	if x.isDatabase(path) {
		return fmt.Errorf("%s is the database itself", path)
	}
	if err := x.Columns(column); err != nil {
		return err
	}
	count := 0
	err := files.Write(path, func(out io.Writer) (err error) {
		count, err = write(out)
		return err
	})
	if err != nil {
		return err
	}
	return x.Row(corpus.Int(count))
}

func (x *execution) isDatabase(path string) bool {
	file, errFile := os.Stat(path)
	database, errDatabase := os.Stat(x.store.Path())
	return errFile == nil && errDatabase == nil && os.SameFile(file, database)
}
