// Package stop finds stopping punctuation, which in Seginer (2007) is the full
// stop, question mark, exclamation mark, semicolon, comma and dash.
package stop

import "bracketdb/induce/method"

// Is reports whether a punctuation token is a stop, in any script. Colons,
// ellipses, hyphens, quotes and brackets are not.
func Is(token string) bool {
	switch token {
	case ".", "?", "!", ";", ",", "--",
		"。", "、", "．", "，", "？", "！", "；", "｡", "､", "――", "——", // Chinese and Japanese
		"،", "؛", "؟", "۔", // Arabic
		"।", "॥", // Indic
		"։",                // Armenian
		"።", "፣", "፤", "፧", // Ethiopic
		"။", "၊", "។", "།", // Myanmar, Khmer, Tibetan
		"᠂", "᠃", "᙮": // Mongolian, Canadian syllabics
		return true
	}
	return false
}

// Gaps appends to gaps whether there is a stop before each word of sentence i,
// and then whether there is one after the last. Punctuation is not a word, so
// a sentence of n words has n+1 gaps.
func Gaps(gaps []bool, text *method.Text, i int) []bool {
	start, end := text.Bounds(i)
	stopped := false
	for t := start; t < end; t++ {
		if text.Punctuation[t] {
			stopped = stopped || Is(text.Words.Values[text.Words.IDs[t]])
			continue
		}
		gaps, stopped = append(gaps, stopped), false
	}
	return append(gaps, stopped)
}
