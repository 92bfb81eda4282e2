package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
)

func (r *reader) readTagged() error {
	separator := r.options.Separator
	if separator == "" && !strings.HasPrefix(r.sample, taggedMark) {
		separator = guessSeparator(dataLines(r.sample))
	}
	separator = cmp.Or(separator, "/")
	if hasThreeParts(r.sample, separator) {
		r.note("most tokens have three parts or more, and all but the last were read as the word; for more layers, use one token a line and WITH columns = '...'")
	}
	err := r.eachLine(Tagged, func(line string, fault error) error {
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

// hasThreeParts finds tokens such as word/TAG/lemma.
func hasThreeParts(sample, separator string) bool {
	tokens := firstTokens(dataLines(sample[:min(len(sample), 1024)]))
	long := 0
	for _, token := range tokens {
		if strings.Count(token, separator) > 1 {
			long++
		}
	}
	return 4*long > 3*len(tokens)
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
		words[i] = word
		if !exact {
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
