// Bracketdb is the command line of the corpus database. docs/command-line.md
// describes it.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// commands makes the subcommands. Each command's file adds to it.
var commands []func() *cobra.Command

func addCommand(build func() *cobra.Command) bool {
	commands = append(commands, build)
	return true
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run runs one command line, and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{Use: "bracketdb", SilenceErrors: true, SilenceUsage: true}
	for _, build := range commands {
		root.AddCommand(build())
	}
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err != nil && !started {
		err = usageErrorf("%w", err)
	}
	if err != nil && err.Error() != "" {
		fmt.Fprintln(stderr, "bracketdb:", err)
	}
	return exitStatus(err)
}
