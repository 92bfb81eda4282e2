package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"bracketdb/db/corpus"
	"bracketdb/db/format/rows"
	"bracketdb/query"
)

var _ = addCommand(newQueryCommand)

func newQueryCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "query FILE.db [STATEMENTS]", Short: "Run statements", Args: cobra.RangeArgs(1, 2)}
	file := cmd.Flags().StringP("file", "f", "", "read the statements from a file")
	format := cmd.Flags().String("format", "table", "table, tsv, csv or jsonl")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request := query.Request{Name: *file, Input: cmd.InOrStdin(), Output: cmd.OutOrStdout()}
		var script []byte
		var err error
		switch {
		case len(args) == 2:
			script = []byte(args[1])
		case *file != "":
			script, err = os.ReadFile(*file)
		default:
			script, err = io.ReadAll(cmd.InOrStdin())
		}
		if err != nil {
			return err
		}
		request.Script = string(script)
		d, err := query.Open(args[0], query.Options{})
		if err != nil {
			return err
		}
		defer d.Close()
		if *format == "table" {
			*format = "tsv"
		}
		return d.Run(cmd.Context(), request, func(r *query.Result) error {
			table := corpus.Table{Columns: r.Columns}
			for row := range r.Rows() {
				table.Add(row...)
			}
			for _, note := range r.Notes() {
				fmt.Fprintln(cmd.ErrOrStderr(), note)
			}
			if r.Columns == nil {
				return nil
			}
			return rows.WriteTable(cmd.OutOrStdout(), *format, table)
		})
	}
	return cmd
}
