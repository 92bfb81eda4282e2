package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bracketdb/db/corpus"
)

var errLongLine = fmt.Errorf("%w; if the line is running prose, say WITH format = 'text'", errLongSentence)

// eachLine joins the pieces of each line. For one past the limits, handle gets
// a fault and no text. If the line is a sentence, its tokens count too.
func (r *reader) eachLine(isSentence bool, handle func(line string, fault error) error) error {
	for r.in.Scan() {
		line, fault := r.in.Text(), error(nil)
		if !r.in.EndsLine() {
			line, fault = r.joinPieces(isSentence)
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

func (r *reader) joinPieces(isSentence bool) (string, error) {
	var pieces []string
	for size, tokens := 0, 0; ; {
		piece := r.in.Text()
		pieces, size = append(pieces, piece), size+len(piece)
		if isSentence {
			for token := range strings.FieldsFuncSeq(piece, isPlainSpace) {
				if tokens++; tokens > corpus.MaxSentenceTokens {
					return "", errLongLine
				}
				if len(token) > 2*corpus.MaxTokenBytes+1 && indexOddSpace(token) < 0 {
					return "", errLongToken
				}
			}
		}
		if size > maxSentenceBytes {
			return "", errHugeSentence
		}
		if r.in.EndsLine() || !r.in.Scan() {
			return strings.Join(pieces, ""), nil
		}
	}
}

// isHeaderComment is narrow, since a sentence may start with any punctuation.
func isHeaderComment(line string) bool {
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "##") || line == "#" || strings.HasPrefix(line, "// ")
}

func (r *reader) readLines() error {
	noted := false
	return r.eachLine(true, func(line string, fault error) error {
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

func (r *reader) readTagged() error {
	separator := r.options.Separator
	if separator == "" && !strings.HasPrefix(r.sample, taggedMark) {
		separator = guessSeparator(dataLines(r.sample))
	}
	separator = cmp.Or(separator, "/")
	err := r.eachLine(true, func(line string, fault error) error {
		if fault != nil {
			return r.reject(r.in.Line(), fault)
		}
		s, fault := parseTagged(line, separator)
		switch {
		case fault != nil && !r.started && (isHeaderComment(line) || r.header < maxTitleLines && !strings.Contains(line, separator)):
			r.header++
		case fault != nil && !isHeaderComment(line):
			return r.reject(r.in.Line(), fault)
		case s != nil:
			return r.emit(r.in.Line(), s)
		}
		return nil
	})
	return cmp.Or(err, r.onlyHeader(fmt.Sprintf("token of the form word%sTAG; name the mark WITH separator = '_', or the format", separator)))
}

// parseTagged returns nil for a blank line.
func parseTagged(line, separator string) (*corpus.Sentence, error) {
	words, plain := splitTokens(line)
	exact := strings.HasPrefix(line, exactMark)
	if !plain && !exact {
		words = splitTaggedAtOddSpaces(words, separator)
	}
	if len(words) == 0 {
		return nil, nil
	}
	tags := make([]string, len(words))
	for i, token := range words {
		word, tag, ok := cutTag(token, separator)
		if !ok {
			return nil, fmt.Errorf("%s is not of the form word%sTAG; if another mark joins them, say WITH separator = '_'; if there are no tags, WITH format = 'lines'", excerpt(token), separator)
		}
		if words[i] = word; !exact {
			words[i] = strings.ReplaceAll(word, `\/`, "/")
		}
		if tag != noValue {
			tags[i] = tag
		}
	}
	s := &corpus.Sentence{Words: words}
	addLayer(s, corpus.TagLayer, tags)
	return s, nil
}

// splitTaggedAtOddSpaces cuts a token only if each part has a tag.
func splitTaggedAtOddSpaces(tokens []string, separator string) []string {
	var all []string
	for _, token := range tokens {
		parts := splitAtOddSpaces([]string{token})
		if slices.ContainsFunc(parts, func(part string) bool { _, _, ok := cutTag(part, separator); return !ok }) {
			parts = []string{token}
		}
		all = append(all, parts...)
	}
	return all
}

// cutTag splits at the last separator that leaves a tag, so and/or/CC and //SYM work.
func cutTag(token, separator string) (word, tag string, ok bool) {
	at := strings.LastIndex(token[:len(token)-1], separator)
	if at <= 0 {
		return "", "", false
	}
	return token[:at], token[at+len(separator):], true
}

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

// onlyHeader fails if all of a text went as a header, as when its format is another.
func (r *reader) onlyHeader(missing string) error {
	if r.started || r.header == 0 || len(dataLines(r.sample)) == 0 {
		return nil
	}
	return &Error{File: r.name, Line: 1, Cause: errors.New("the file holds no " + missing + " WITH format = '...'")}
}
