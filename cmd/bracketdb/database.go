package main

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"bracketdb/query"
)

func withDatabase(path string, options query.Options, use func(*query.DB) error) error {
	d, err := query.Open(path, options)
	if err != nil {
		return err
	}
	return cmp.Or(use(d), d.Close())
}

func withTemporaryDatabase(use func(*query.DB) error) error {
	folder, err := os.MkdirTemp("", "bracketdb-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	return withDatabase(filepath.Join(folder, "temporary.db"), query.Options{}, use)
}

// fetch returns the rows of a small result, by column name.
func fetch(ctx context.Context, d *query.DB, statement string) (rows []map[string]query.Value, err error) {
	err = d.Run(ctx, query.Request{Script: statement}, func(r *query.Result) error {
		for row := range r.Rows() {
			named := map[string]query.Value{}
			for i, column := range r.Columns {
				named[column] = row[i]
			}
			rows = append(rows, named)
		}
		return nil
	})
	return rows, err
}
