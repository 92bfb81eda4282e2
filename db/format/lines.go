package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bracketdb/db/corpus"
)

var errLongLine = fmt.Errorf("%w; if the line is running prose, say WITH format = 'text'", errLongSentence)

// eachLine joins the pieces of each line. For one past the limits, handle gets
// a fault and no text.
func (r *reader) eachLine(f Format, handle func(line string, fault error) error) error {
	for r.in.Scan() {
		line, fault := r.in.Text(), error(nil)
		if !r.in.EndsLine() {
			line, fault = r.joinPieces(f)
		}
		if r.in.Err() != nil {
			break
		}
		if err := handle(line, fault); err != nil {
			return err
		}
		for !r.in.EndsLine() && r.in.Scan() {
			continue
		}
	}
	return r.inputError()
}

func (r *reader) joinPieces(f Format) (string, error) {
	limit := maxSentenceBytes
	if f == CoNLLU || f == Vertical {
		limit = maxRowBytes
	}
	var pieces []string
	for size, tokens := 0, 0; ; {
		piece := r.in.Text()
		pieces, size = append(pieces, piece), size+len(piece)
		if f == Lines || f == Tagged {
			for token := range strings.FieldsFuncSeq(piece, isPlainSpace) {
				if tokens++; tokens > corpus.MaxSentenceTokens {
					return "", errLongLine
				}
				if len(token) > 2*corpus.MaxTokenBytes+1 && indexOddSpace(token) < 0 {
					return "", errLongToken
				}
			}
		}
		if size > limit {
			return "", fmt.Errorf("the line is longer than the limit of %d MiB", limit>>20)
		}
		if r.in.EndsLine() || !r.in.Scan() {
			return strings.Join(pieces, ""), nil
		}
	}
}

func (r *reader) readLines() error {
	noted := false
	return r.eachLine(Lines, func(line string, fault error) error {
		if fault != nil {
			return r.reject(r.in.Line(), fault)
		}
		if !r.started && isHeaderComment(line) {
			r.header++
			return nil
		}
		words, plain := splitTokens(line)
		if !plain && !strings.HasPrefix(line, exactMark) {
			before := len(words)
			if words = splitAtOddSpaces(words); len(words) > before && !noted {
				r.note("no-break or other unusual spaces part tokens, first on line %d", r.in.Line())
				noted = true
			}
		}
		if len(words) == 0 {
			return nil
		}
		return r.emit(r.in.Line(), &corpus.Sentence{Words: words})
	})
}

func isPlainSpace(r rune) bool { return r == ' ' || r == '\t' }

// splitTokens cuts at spaces and tabs. If plain, the line has no other white space.
func splitTokens(line string) (tokens []string, plain bool) {
	tokens = make([]string, 0, min(strings.Count(line, " ")+1, corpus.MaxSentenceTokens))
	start, unusual := 0, false
	for i := range len(line) {
		if c := line[i]; c-'!' <= '~'-'!' {
			continue
		} else if c != ' ' && c != '\t' {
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

// appendLine writes Lines, or Tagged if there are tags.
func appendLine(out []byte, words, tags []string) ([]byte, error) {
	needsMark := func(text string) bool {
		return indexOddSpace(text) >= 0 && (isBlank(text) || strings.ContainsFunc(text, partsTokens))
	}
	marked := strings.HasPrefix(words[0], "\uFEFF") || slices.ContainsFunc(words, needsMark) || slices.ContainsFunc(tags, needsMark) ||
		tags != nil && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, `\/`) })
	if marked && tags != nil {
		out = append(out, taggedMark...)
	} else if marked {
		out = append(out, exactMark...)
	}
	for i, word := range words {
		if strings.ContainsAny(word, " \t\r\n") {
			return nil, cannotHold("the word", word, "it has a space, tab or line end")
		}
		out = append(out, word...)
		if tags != nil {
			if tag := tags[i]; strings.ContainsAny(tag, "/ \t\r\n") || tag == noValue {
				return nil, cannotHold("the tag", tag, "a tag has no slash or space, and _ stands for none")
			}
			out = append(append(out, '/'), cmp.Or(tags[i], noValue)...)
		}
		out = append(out, ' ')
	}
	out[len(out)-1] = '\n'
	return out, nil
}
