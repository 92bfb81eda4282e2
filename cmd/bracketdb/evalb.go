package main

import (
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"bracketdb/db/format"
	"bracketdb/induce/eval/evalb"
)

func newEvalbCommand() *cobra.Command {
	// As in EVALB, flags apply in order, so one after -p overrides the file.
	var changes []func(*evalb.Params) error
	paramsOnStdin := false
	cmd := &cobra.Command{
		Use:   "evalb [-p PARAMS] GOLD TEST",
		Short: "Score two files of trees, one a line, as EVALB does",
		Long: "Score two files of trees, one a line, with the flags, parameter files and report of EVALB.\n" +
			"Either file may be - for standard input.",
		Example: "  bracketdb evalb -p COLLINS.prm gold.mrg parsed.mrg",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" || paramsOnStdin && slices.Contains(args, "-") {
				return usageErrorf("only one of the files can be standard input")
			}
			params := evalb.Defaults()
			for _, change := range changes {
				if err := change(params); err != nil {
					return err
				}
			}
			gold, test, err := readEvalbTrees(cmd, args[0], args[1])
			if err != nil {
				return err
			}
			return evalb.Report(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr(), params, gold, test)
		},
	}
	number := func(set func(*evalb.Params, int)) func(string) error {
		return func(text string) error {
			n, err := strconv.Atoi(text)
			changes = append(changes, func(p *evalb.Params) error { set(p, n); return nil })
			return err
		}
	}
	debug := func(level int) func(string) error {
		return func(text string) error {
			on, err := strconv.ParseBool(text)
			if on {
				changes = append(changes, func(p *evalb.Params) error { p.Debug = level; return nil })
			}
			return err
		}
	}
	flags := cmd.Flags()
	flags.FuncP("params", "p", "read a parameter `file`", func(path string) error {
		paramsOnStdin = paramsOnStdin || path == "-"
		changes = append(changes, func(p *evalb.Params) error { return readEvalbParams(cmd, p, path) })
		return nil
	})
	flags.FuncP("cutoff", "c", "the longest sentence in the second summary, in `words` (default 40)", number(func(p *evalb.Params, n int) { p.Cutoff = n }))
	flags.FuncP("max-errors", "e", "the `number` of sentences in error to put up with (default 10)", number(func(p *evalb.Params, n int) { p.MaxErrors = n }))
	flags.BoolFuncP("debug", "d", "list each sentence's words and brackets", debug(1))
	flags.BoolFuncP("debug-brackets", "D", "as -d, and name each wrong bracket", debug(2))
	return cmd
}

func readEvalbParams(cmd *cobra.Command, params *evalb.Params, path string) error {
	file, err := readEvalbFile(cmd, path)
	if err != nil {
		return err
	}
	warnings, err := params.Read(file)
	for _, warning := range warnings {
		printMessage(cmd.ErrOrStderr(), warning)
	}
	return err
}

func readEvalbFile(cmd *cobra.Command, path string) (evalb.File, error) {
	name, source := "stdin", cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return evalb.File{}, err
		}
		defer file.Close()
		name, source = path, file
	}
	text, err := format.ReadText(name, source)
	return evalb.File{Name: name, Text: text}, err
}

// readEvalbTrees reads the two files side by side.
func readEvalbTrees(cmd *cobra.Command, goldPath, testPath string) (gold, test evalb.File, err error) {
	var parsed evalb.File
	done := make(chan error, 1)
	go func() {
		var err error
		parsed, err = readEvalbFile(cmd, testPath)
		done <- err
	}()
	if gold, err = readEvalbFile(cmd, goldPath); err != nil {
		return gold, test, err // without waiting for the other, which may be a terminal
	}
	err = <-done
	return gold, parsed, err
}
