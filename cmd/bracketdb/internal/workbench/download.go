package workbench

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"slices"
	"strings"

	"bracketdb/db/format/rows"
	"bracketdb/query"
)

// download streams every row of a script, and what it exports to '-'. It changes nothing.
func (b *Workbench) download(ctx context.Context, w http.ResponseWriter, r *request) {
	format := cmp.Or(r.Format, "tsv")
	if !slices.Contains(rows.Formats(), format) {
		refuse(w, http.StatusBadRequest, "the formats are "+strings.Join(rows.Formats(), ", "))
		return
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Content-Disposition", "attachment")
	out := &watchedWriter{to: w}
	request := r.query()
	request.Output = out
	err := b.reader.Run(ctx, request, func(from *query.Result) error { return writeRows(out, format, from) })
	switch {
	case err != nil && out.started:
		panic(http.ErrAbortHandler) // breaks the connection, so half a file cannot pass for a whole one
	case err != nil:
		w.Header().Del("Content-Disposition")
		writeJSON(w, http.StatusUnprocessableEntity, event{Error: b.explain(err)})
	}
}

func writeRows(out io.Writer, format string, from *query.Result) error {
	if from.Columns == nil {
		return nil
	}
	table, err := rows.NewWriter(out, format, from.Columns)
	if err != nil {
		return err
	}
	for row := range from.Rows() {
		if err := table.Write(row); err != nil {
			return err
		}
	}
	return table.Close()
}

type watchedWriter struct {
	to      io.Writer
	started bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.started = true
	return w.to.Write(p)
}
