package format

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bracketdb/db/corpus"
)

func isPlainSpace(r rune) bool { return r == ' ' || r == '\t' }

// splitTokens cuts at spaces and tabs. If plain, the line has no other white space.
func splitTokens(line string) (tokens []string, plain bool) {
	tokens = make([]string, 0, min(strings.Count(line, " ")+1, corpus.MaxSentenceTokens))
	start, unusual := 0, false
	for i := range len(line) {
		c := line[i]
		if '!' <= c && c <= '~' {
			continue
		}
		if c != ' ' && c != '\t' {
			unusual = true
			continue
		}
		if start < i {
			tokens = append(tokens, line[start:i])
		}
		start = i + 1
	}
	if start < len(line) {
		tokens = append(tokens, line[start:])
	}
	return tokens, !unusual || indexOddSpace(line) < 0
}

// partsTokens leaves out the narrow spaces, which typesetters put inside numbers and names.
func partsTokens(r rune) bool {
	return unicode.IsSpace(r) && r != '\u2007' && r != '\u2009' && r != '\u200A' && r != '\u202F'
}

func splitAtOddSpaces(tokens []string) []string {
	parts := make([]string, 0, len(tokens))
	for _, token := range tokens {
		parts = slices.AppendSeq(parts, strings.FieldsFuncSeq(token, partsTokens))
	}
	return slices.DeleteFunc(parts, isBlank)
}

// indexOddSpace finds white space other than the space and the tab.
func indexOddSpace(text string) int {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c >= utf8.RuneSelf {
			return strings.IndexFunc(text, isOddSpace)
		}
	}
	return -1
}

func isOddSpace(r rune) bool { return r != ' ' && r != '\t' && unicode.IsSpace(r) }
