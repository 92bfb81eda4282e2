package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"bracketdb/db/format"
	"bracketdb/query"
)

// maxScriptFileBytes lets through the longest script that BQL takes, in UTF-32.
const maxScriptFileBytes = 64 << 20

func newQueryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query FILE.db ['STATEMENTS']",
		Short: "Run statements on a database",
		Long: "Run BQL statements, given as an argument, in a file or on standard input. The script is parsed\n" +
			"whole before any of it runs, and stops at the first error. The statement HELP lists the others.",
		Example: "  bracketdb query my.db \"IMPORT 'treebank' INTO wsj; COUNT 'of the' IN wsj\"\n" +
			"  bracketdb query my.db 'FIND $word IN wsj' --param word=bank --format csv\n" +
			"  bracketdb query my.db -f experiment.bql",
		Args: cobra.RangeArgs(1, 2),
	}
	flags := addSessionFlags(cmd)
	path := cmd.Flags().StringP("file", "f", "", "read the statements from a `file`, or from standard input if -")
	encoding := cmd.Flags().String("encoding", "", "the encoding of that file or input, by `name`; guessed unless given")
	numbered := cmd.Flags().Bool("numbered", false, "start each row with the number of its statement")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := flags.newPrinter(cmd)
		if err != nil {
			return err
		}
		p.numbered = *numbered
		request := query.Request{Params: flags.params, Input: p}
		switch {
		case len(args) == 2 && *path != "":
			return usageErrorf("give the statements or -f, not both")
		case len(args) == 2 && isScriptFile(args[1]):
			return usageErrorf("%s is a file; to run it, write -f %[1]s", args[1])
		case len(args) == 2:
			request.Script = args[1]
		case *path == "" && isTerminal(p.stdin):
			return usageErrorf("give statements after the database, or -f FILE; to type them, run bracketdb shell")
		case *path == "" || *path == "-":
			request.Input = nil
			request.Script, err = p.readScript("stdin", p.stdin, *encoding)
		default:
			request.Name = *path
			request.Script, err = p.readScriptFile(*path, *encoding)
		}
		if err != nil {
			return err
		}
		return withDatabase(args[0], flags.options, func(d *query.DB) error { return p.printScript(cmd.Context(), d, request) })
	}
	return cmd
}

// isScriptFile reports whether what was given as statements is a file's name.
func isScriptFile(arg string) bool {
	info, err := os.Stat(arg)
	return err == nil && info.Mode().IsRegular() && filepath.Ext(arg) != ""
}

func (p *printer) readScriptFile(path, encoding string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return p.readScript(path, file, encoding)
}

func (p *printer) readScript(name string, in io.Reader, encoding string) (string, error) {
	data, err := io.ReadAll(io.LimitReader(in, maxScriptFileBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxScriptFileBytes {
		return "", fmt.Errorf("%s: the script is longer than the limit of %d MiB", name, maxScriptFileBytes>>20)
	}
	script, err := format.DecodeText(name, data, encoding)
	if err != nil {
		return "", fmt.Errorf("%w\nfor a script, the option is --encoding", err)
	}
	// Zero bytes mean UTF-16 or UTF-32, which are hard to mistake.
	if encoding == "" && !utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 {
		p.note(name + ": guessed the encoding windows-1252; if that is wrong, give --encoding")
	}
	return script, nil
}
