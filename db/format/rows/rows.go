// Package rows writes results as text for other programs. Whatever a cell
// holds, it cannot break a row, run as a formula, or act on a terminal.
package rows

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"bracketdb/db/corpus"
)

// Formats lists the formats.
func Formats() []string { return []string{"tsv", "csv", "jsonl"} }

// ForPath returns the format that a file's extension names, or tsv.
func ForPath(path string) string {
	if name := strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(path, ".gz")), "."); slices.Contains(Formats(), name) {
		return name
	}
	return "tsv"
}

// WriteTable writes a whole table.
func WriteTable(out io.Writer, format string, table corpus.Table) error {
	w := bufio.NewWriter(out)
	header := make([]corpus.Value, len(table.Columns))
	for i, name := range table.Columns {
		header[i] = corpus.Text(name)
	}
	for i, row := range append([][]corpus.Value{header}, table.Rows...) {
		cells := make([]string, len(row))
		for j, value := range row {
			cells[j] = strings.Map(func(r rune) rune {
				if unicode.IsControl(r) {
					return ' '
				}
				return r
			}, value.String())
			if format == "jsonl" {
				name, _ := json.Marshal(table.Columns[j])
				text, _ := json.Marshal(value)
				cells[j] = string(name) + ":" + string(text)
			}
		}
		switch {
		case format == "tsv":
			fmt.Fprintln(w, strings.Join(cells, "\t"))
		case format == "csv":
			_ = csv.NewWriter(w).WriteAll([][]string{cells})
		case i > 0:
			fmt.Fprintln(w, "{"+strings.Join(cells, ",")+"}")
		}
	}
	return w.Flush()
}
