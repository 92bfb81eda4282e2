package format

import (
	"slices"
	"strings"

	"bracketdb/db/format/internal/textio"
)

var (
	markupStart  = textio.LazyRegexp(`^<[?!]\w|^<\pL(?s:.*)</\pL`)
	embeddedTree = textio.LazyRegexp(`\([A-Z][^\s()]* \([^\s()]+ [^\s()]`)
	squareTree   = textio.LazyRegexp(`^\[\.?[A-Z][^\s\[\]]* +\[`)
)

// lookalike is for a text that was taken for Lines or Text, which can read
// anything. It returns a warning if the text seems to be something else, or "".
func lookalike(name, sample string) string {
	lines := dataLines(sample[:min(len(sample), 1024)])
	head := strings.Join(lines, "\n")
	switch kind := strings.ToLower(extension(name)); {
	case markupStart().MatchString(head):
		return "it looks like XML or HTML, and its tags were read as words; to leave them out, remove them first"
	case embeddedTree().MatchString(head):
		return "it has trees among other text, and their brackets were read as words; for the trees, remove the rest"
	case squareTree().MatchString(head):
		return "it looks like trees in square brackets, which were read as words; for trees, make the brackets round"
	case kind == ".csv" || kind == ".tsv" || hasSteadyTabs(lines):
		return "it looks like a table, and all its columns were read as words; keep only the text, " +
			"or for one token a row, part the columns with tabs and say WITH columns = '...'"
	}
	return ""
}

// hasSteadyTabs passes over the last line, which may be cut short.
func hasSteadyTabs(lines []string) bool {
	if len(lines) < 3 {
		return false
	}
	tabs := strings.Count(lines[0], "\t")
	return tabs > 0 && !slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool { return strings.Count(line, "\t") != tabs })
}
