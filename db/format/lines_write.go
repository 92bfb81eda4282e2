package format

import (
	"cmp"
	"slices"
	"strings"
)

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
