package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"bracketdb/query"
)

func newCheckCommand() *cobra.Command {
	return newMaintenanceCommand("check", "Verify a database's checksums, indexes and trees", func(cmd *cobra.Command, d *query.DB) (string, error) {
		return "ok", d.Check(cmd.Context())
	})
}

func newCompactCommand() *cobra.Command {
	return newMaintenanceCommand("compact", "Give a database's unused space back", func(cmd *cobra.Command, d *query.DB) (string, error) {
		before, after, err := d.Compact(cmd.Context())
		return fmt.Sprintf("%d bytes, was %d", after, before), err
	})
}

// newMaintenanceCommand makes a command that works on a whole file, and reports in one line.
func newMaintenanceCommand(name, summary string, work func(*cobra.Command, *query.DB) (string, error)) *cobra.Command {
	cmd := &cobra.Command{Use: name + " FILE.db", Short: summary, Args: cobra.ExactArgs(1)}
	var options query.Options
	addWaitFlag(cmd, &options)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withDatabase(args[0], options, func(d *query.DB) error {
			p := newPrinter(cmd)
			p.progress.Start()
			report, err := work(cmd, d)
			p.progress.Hide()
			if err == nil {
				_, err = fmt.Fprintln(p, report)
			}
			return err
		})
	}
	return cmd
}
