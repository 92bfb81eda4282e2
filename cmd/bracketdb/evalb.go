package main

import (
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"bracketdb/db/format"
	"bracketdb/induce/eval/evalb"
)

var _ = addCommand(evalbCommand)

func evalbCommand() *cobra.Command {
	// As in EVALB, flags apply in order, so one after -p overrides the file.
	var settings []func(*evalb.Params) error
	cmd := &cobra.Command{
		Use:   "evalb [-p PARAMS] GOLD TEST",
		Short: "Score two files of trees, one a line, as EVALB does",
		Long: "Score two files of trees, one a line, with the flags, parameter files and report of EVALB.\n" +
			"Either file may be - for standard input.",
		Example: "  bracketdb evalb -p COLLINS.prm gold.mrg parsed.mrg",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" {
				return usageErrorf("only one of the files can be standard input")
			}
			params := evalb.Defaults()
			for _, set := range settings {
				if err := set(params); err != nil {
					return err
				}
			}
			gold, err := readEvalbFile(cmd, args[0])
			if err != nil {
				return err
			}
			test, err := readEvalbFile(cmd, args[1])
			if err != nil {
				return err
			}
			return evalb.Report(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr(), params, gold, test)
		},
	}
	number := func(set func(*evalb.Params, int)) func(string) error {
		return func(text string) error {
			n, err := strconv.Atoi(text)
			settings = append(settings, func(p *evalb.Params) error { set(p, n); return nil })
			return err
		}
	}
	debug := func(level string) func(string) error {
		return func(string) error { return number(func(p *evalb.Params, n int) { p.Debug = n })(level) }
	}
	flags := cmd.Flags()
	flags.FuncP("params", "p", "read a parameter `file`", func(path string) error {
		settings = append(settings, func(p *evalb.Params) error { return readEvalbParams(cmd, p, path) })
		return nil
	})
	flags.FuncP("cutoff", "c", "the longest sentence in the second summary, in `words` (default 40)", number(func(p *evalb.Params, n int) { p.Cutoff = n }))
	flags.FuncP("max-errors", "e", "the `number` of sentences in error to put up with (default 10)", number(func(p *evalb.Params, n int) { p.MaxErrors = n }))
	flags.BoolFuncP("debug", "d", "list each sentence's words and brackets", debug("1"))
	flags.BoolFuncP("debug-brackets", "D", "as -d, and name each wrong bracket", debug("2"))
	return cmd
}

func readEvalbParams(cmd *cobra.Command, params *evalb.Params, path string) error {
	file, err := readEvalbFile(cmd, path)
	if err != nil {
		return err
	}
	warnings, err := params.Read(file)
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning)
	}
	return err
}

func readEvalbFile(cmd *cobra.Command, path string) (file evalb.File, err error) {
	var data []byte
	if file.Name = path; path == "-" {
		file.Name = "stdin"
		data, err = io.ReadAll(cmd.InOrStdin())
	} else {
		data, err = os.ReadFile(path)
	}
	if err == nil {
		file.Text, err = format.DecodeText(file.Name, data, "")
	}
	return file, err
}
