package corpus

import "unicode"

// IsPunctuation decides by the tag, or by the word's characters if tag is "".
func IsPunctuation(word, tag string) bool {
	switch tag {
	case "":
		return looksLikePunctuation(word)
	case ",", ".", ":", "``", "''", `"`, "-LRB-", "-RRB-", "-LSB-", "-RSB-",
		"$", "#", "HYPH", "NFP", "SU", "PU", "QUOT", "PUNCT":
		return true
	}
	return false
}

func looksLikePunctuation(word string) bool {
	switch word {
	case "-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-":
		return true
	}
	for _, r := range word {
		// Unicode calls the grave accent a symbol, but tokenised text uses it as a quote.
		if !unicode.IsPunct(r) && r != '`' {
			return false
		}
	}
	return word != ""
}
