package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"bracketdb/cmd/bracketdb/internal/synthetic"
	"bracketdb/cmd/bracketdb/internal/terminal"
	"bracketdb/db/format/rows"
	"bracketdb/query"
)

const demoSentences = 5000

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo [FILE]",
		Short: "Import, count, induce and compare, and show each statement",
		Long: "Run the main statements on a built-in synthetic treebank, or on a file or folder of your own,\n" +
			"with or without trees. The corpus is called demo.",
		Example: "  bracketdb demo\n  bracketdb demo novel.txt --keep novel.db",
		Args:    cobra.MaximumNArgs(1),
	}
	keep := cmd.Flags().String("keep", "", "keep the database, as a new `FILE.db`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		runTour := func(d *query.DB) error {
			t := &tour{printer: newPrinter(cmd), ctx: cmd.Context(), db: d}
			t.alwaysDraw = true
			t.importText(args)
			t.count()
			t.induce()
			t.farewell(args, *keep)
			return t.err
		}
		if *keep == "" {
			return withTemporaryDatabase(runTour)
		}
		if _, err := os.Lstat(*keep); err == nil {
			return fmt.Errorf("%s exists already; --keep makes a new file", *keep)
		}
		err := withDatabase(*keep, query.Options{}, runTour)
		if err != nil {
			_ = os.Remove(*keep) // if it was made at all, it would block the next try
		}
		return err
	}
	return cmd
}

// A tour is one run of the demo. After an error its steps do nothing.
type tour struct {
	*printer
	ctx context.Context
	db  *query.DB
	err error
}

func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func (t *tour) comment(text string) {
	if t.err != nil {
		return
	}
	for _, line := range terminal.Wrap(rows.Visible(text), cmp.Or(screenWidth(t.stdout), defaultWidth)-len("-- ")) {
		fmt.Fprintln(t, "--", line)
	}
}

func (t *tour) show(request query.Request) {
	if t.err == nil {
		fmt.Fprintf(t, "%s%s;\n", firstPrompt, rows.Visible(request.Script))
		t.err = t.printScript(t.ctx, t.db, request)
		fmt.Fprintln(t)
	}
}

func (t *tour) step(comment string, statements ...string) {
	t.comment(comment)
	for _, statement := range statements {
		t.show(query.Request{Script: statement})
	}
}

// first runs a statement unseen, and returns one cell of its first row, or null.
func (t *tour) first(column, statement string) (value query.Value) {
	if t.err != nil {
		return value
	}
	var found []map[string]query.Value
	found, t.err = fetch(t.ctx, t.db, statement+" LIMIT 1")
	if len(found) > 0 {
		value = found[0][column]
	}
	return value
}

func (t *tour) importText(args []string) {
	if len(args) == 0 {
		t.comment("Import a synthetic treebank: sentences drawn from a small built-in grammar. Real text is harder.")
		t.show(query.Request{Script: "IMPORT '-' INTO demo", Input: strings.NewReader(synthetic.Treebank(demoSentences)), InputName: "synthetic"})
		return
	}
	t.comment("Import the text. Its content decides the format.")
	t.show(query.Request{Script: "IMPORT " + quoted(args[0]) + " INTO demo", Input: t.printer})
	if t.first("sentences", "SHOW CORPORA").Int() == 0 && t.err == nil {
		t.err = fmt.Errorf("%s holds no sentences", args[0])
	}
}

func (t *tour) count() {
	t.step("List the commonest pairs of tokens.", "NGRAMS 2 IN demo LIMIT 5")
	phrase := cmp.Or(t.first("ngram", `NGRAMS 2 IN demo HAVING ngram = "\pL+ \pL+"`).String(), t.first("ngram", "NGRAMS 1 IN demo").String())
	t.step("Count a phrase, and see it in context.", "COUNT "+quoted(phrase)+" IN demo", "FIND "+quoted(phrase)+" IN demo LIMIT 5")
}

func (t *tour) induce() {
	t.step("Induce trees from the words alone, with the common cover link parser.", "INDUCE demo.ccl USING ccl")
	treebanks, among := "demo.ccl", "demo.ccl"
	if t.first("sentences", "SHOW TREEBANKS HAVING treebank = 'demo.gold'").Int() > 0 {
		treebanks, among = "demo.gold, demo.ccl", "demo.gold"
		t.step("Score them against the imported trees, beside a right-branching baseline.",
			"INDUCE demo.right USING right", "COMPARE demo.ccl, demo.right TO demo.gold")
	} else {
		t.comment("The text came without trees, so there is nothing to score these against.")
	}
	sentence := cmp.Or(t.first("sentence", "SHOW TREE IN "+among+" WHERE words >= 7 AND tokens <= 10").Int(), t.first("sentence", "SHOW TREE IN "+among).Int())
	t.step("Look at one sentence.", fmt.Sprintf("SHOW TREE %d IN %s", sentence, treebanks))
}

func (t *tour) farewell(args []string, kept string) {
	switch {
	case kept != "":
		t.comment("The database is kept. Go on with: bracketdb shell " + kept)
	case len(args) == 0:
		t.comment("To try your own text or treebank: bracketdb demo FILE --keep my.db")
	default:
		t.comment("To keep the database and go on in the shell, add --keep my.db")
	}
}
