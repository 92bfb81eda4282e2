package evalb

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"bracketdb/db/corpus"
)

// A File is decoded text, and the name that messages give it.
type File struct{ Name, Text string }

// lines keeps blank lines, since one stands for a sentence that a parser failed on.
func (f File) lines() []string {
	if f.Text == "" {
		return nil
	}
	text := strings.ReplaceAll(strings.ReplaceAll(f.Text, "\r\n", "\n"), "\r", "\n")
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

// A Tree is one side of a comparison, before anything is deleted from it.
type Tree struct {
	Words, Tags []string
	Brackets    []corpus.Bracket // in preorder; they may be empty, and need no root
}

// A lineReader reads one tree a line. The readers of db/format would not do:
// they drop empty elements and wrappers, where EVALB leaves that to its parameters.
type lineReader struct {
	Tree
	contents []string // the text inside each bracket, after its label
	open     []int
}

// The wording of the first two is EVALB's, which scripts look for.
var (
	errUnclosed = errors.New("Bracketing is unbalanced (too many open bracket)") //nolint:staticcheck // EVALB's wording
	errUnopened = errors.New("Bracketing unbalance (too many close bracket)")    //nolint:staticcheck // EVALB's wording
	errUntagged = errors.New("a word has no tag of its own")
	errTooDeep  = fmt.Errorf("the tree is deeper than the limit of %d", corpus.MaxTreeDepth)
)

func (r *lineReader) read(line string) error {
	r.Words, r.Tags, r.Brackets = r.Words[:0], r.Tags[:0], r.Brackets[:0]
	r.contents, r.open = r.contents[:0], r.open[:0]
	for rest := skipSpace(line); rest != ""; rest = skipSpace(rest) {
		switch {
		case rest[0] == '(' && len(r.open) > corpus.MaxTreeDepth:
			return errTooDeep
		case rest[0] == '(':
			rest = r.readOpening(rest[1:])
		case rest[0] != ')':
			return errUntagged
		case len(r.open) == 0:
			return errUnopened
		default:
			last := r.open[len(r.open)-1]
			r.Brackets[last].End = len(r.Words)
			r.contents[last] = r.contents[last][:len(r.contents[last])-len(rest)]
			r.open, rest = r.open[:len(r.open)-1], rest[1:]
		}
	}
	if len(r.open) > 0 {
		return errUnclosed
	}
	return nil
}

// readOpening reads a whole tagged word, or else the label of a bracket.
// To EVALB "(NP )" is an empty word and "(NP)" an empty bracket.
func (r *lineReader) readOpening(text string) (rest string) {
	label, rest := cutAtom(text)
	if inside := skipSpace(rest); len(inside) < len(rest) {
		word, after := cutAtom(skipPlainSpace(rest))
		if after, closed := strings.CutPrefix(skipSpace(after), ")"); closed {
			r.Words, r.Tags = append(r.Words, word), append(r.Tags, label)
			return after
		}
	}
	r.open = append(r.open, len(r.Brackets))
	r.Brackets = append(r.Brackets, corpus.Bracket{Start: len(r.Words), Label: label})
	r.contents = append(r.contents, rest)
	return rest
}

// Only these end a word or a label, since words may hold no-break spaces.
func isPlainSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

func cutAtom(text string) (atom, rest string) {
	for i := range len(text) {
		if c := text[i]; c <= ')' && (c >= '(' || isPlainSpace(c)) {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

func skipPlainSpace(text string) string {
	for text != "" && isPlainSpace(text[0]) {
		text = text[1:]
	}
	return text
}

func skipSpace(text string) string {
	if text = skipPlainSpace(text); text == "" || text[0] < utf8.RuneSelf {
		return text
	}
	return strings.TrimLeftFunc(text, unicode.IsSpace)
}
