package query

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
)

var testParams = map[string]Value{"word": corpus.Text("dog"), "n": corpus.Int(2)}

// openTest opens test.db in a new working directory, and checks it when the
// test ends. A segmentTokens of 0 is the ordinary size.
func openTest(t testing.TB, segmentTokens int) *DB {
	t.Helper()
	t.Chdir(t.TempDir())
	d, err := Open("test.db", Options{segmentTokens: segmentTokens})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := d.Check(context.Background()); err != nil && !errors.Is(err, fs.ErrNotExist) {
			t.Error(err)
		}
		if err := d.Close(); err != nil {
			t.Error(err)
		}
	})
	return d
}

// mustRun runs a script, and returns the rows of its last statement by column name.
func mustRun(t testing.TB, d *DB, script string) (rows []map[string]Value) {
	t.Helper()
	err := d.Run(t.Context(), Request{Script: script, Params: testParams}, func(r *Result) error {
		rows = nil
		for row := range r.Rows() {
			named := map[string]Value{}
			for i, column := range r.Columns {
				named[column] = row[i]
			}
			rows = append(rows, named)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func joinRow(row Row) string {
	cells := make([]string, len(row))
	for i, value := range row {
		cells[i] = value.String()
	}
	return strings.Join(cells, "|")
}

func writeFile(t testing.TB, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// dataPath returns a path under the folder of real treebanks that
// $BRACKETDB_DATA names, as a BQL literal, and skips the test if it is not set.
func dataPath(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("BRACKETDB_DATA")
	if folder == "" {
		t.Skip("set BRACKETDB_DATA to a folder of real treebanks to run this")
	}
	return bql.Literal(corpus.Text(filepath.Join(folder, name)))
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
