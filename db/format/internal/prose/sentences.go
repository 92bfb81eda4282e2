// Package prose splits running text into sentences and tokens by rule, in one
// pass. Tokens follow the Penn Treebank, but keep their characters as written.
package prose

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Splitter takes text in parts and hands on each sentence once it knows its end.
type Splitter struct {
	Emit        func(tokens []string)
	SawUnspaced bool // some text was in a script without spaces
	Longest     int  // bytes in the longest of the waiting tokens

	tokens    []string
	stop      string // the terminator that may have ended the sentence, or ""
	closed    bool   // a quote or bracket has closed since stop
	dotted    bool   // the last token ends in a full stop that may be its own
	inQuote   bool   // an odd number of straight double quotes so far
	lineHas   bool   // the current line is not blank
	broken    string // the start of a word cut at a line's end
	lastField string // held until it is known whether the line ends here
}

// Held returns how many tokens wait for their sentence to end.
func (s *Splitter) Held() int {
	if s.lastField != "" || s.broken != "" {
		return len(s.tokens) + 1
	}
	return len(s.tokens)
}

// Forget drops all but the last of the waiting tokens.
func (s *Splitter) Forget() {
	s.tokens = append([]string(nil), s.tokens[max(len(s.tokens)-1, 0):]...)
	s.Longest = 0
}

// Add takes a line, or a part of one that ends between tokens.
func (s *Splitter) Add(text string) {
	for field := range strings.FieldsFuncSeq(text, isSpace) {
		s.addField(s.lastField)
		if s.broken != "" && unicode.IsLetter(firstRune(field)) {
			field = s.broken + field
		} else {
			s.addField(s.broken)
		}
		s.lastField, s.broken, s.lineHas = field, "", true
	}
}

// EndLine is a space, unless the line is blank or ends within a hyphenated word.
func (s *Splitter) EndLine() {
	const longestWord = 200
	field := s.lastField
	s.lastField = ""
	stem := strings.TrimSuffix(strings.TrimSuffix(field, "-"), softHyphen)
	switch {
	case !s.lineHas:
		s.Flush()
	case stem != field && len(field) < longestWord && unicode.IsLetter(lastRune(stem)):
		s.broken = field
	default:
		s.addField(field)
	}
	s.lineHas = false
}

// Flush ends the paragraph, and so the sentence.
func (s *Splitter) Flush() {
	s.addField(s.broken)
	s.addField(s.lastField)
	s.settleDot("")
	s.endSentence()
	s.broken, s.lastField, s.inQuote = "", "", false
}

func (s *Splitter) endSentence() {
	if len(s.tokens) > 0 {
		s.Emit(s.tokens)
	}
	s.tokens, s.stop, s.closed, s.Longest = nil, "", false, 0
}

func (s *Splitter) addField(field string) {
	field = dropSoftHyphens(field)
	for rest := field; rest != ""; {
		token, kind := nextToken(rest, len(rest) == len(field))
		glued := len(rest) < len(field)
		rest = rest[len(token):]
		s.settleDot(token)
		if s.stop != "" {
			if s.closes(token, glued, rest == "") {
				s.closed = true
			} else if s.startsSentence(token) {
				s.endSentence()
			} else if !isTerminator(token) {
				s.stop, s.closed = "", false
			}
		}
		s.Longest = max(s.Longest, len(token))
		switch {
		case kind == word:
			s.addWord(token)
			continue
		case kind == unspaced:
			s.SawUnspaced = true
		case isTerminator(token):
			s.stop, s.closed = token, false
		case token == `"`:
			s.inQuote = !s.inQuote
		}
		s.tokens = append(s.tokens, token)
		s.dotted = kind == dottedWord
	}
}

func (s *Splitter) addWord(token string) {
	if stem, clitic := cutClitic(token); clitic != "" {
		s.tokens = append(s.tokens, stem, clitic)
	} else {
		s.tokens = append(s.tokens, token)
	}
}

// settleDot decides, now that the next token is known, whose the last full stop is.
func (s *Splitter) settleDot(next string) {
	if !s.dotted {
		return
	}
	s.dotted = false
	last := len(s.tokens) - 1
	stem := strings.TrimSuffix(s.tokens[last], ".")
	switch kind := abbreviation(stem); {
	case kind == title, kind == beforeNumber && unicode.IsDigit(firstRune(next)):
	case kind == general:
		if opensSentence(next) {
			s.endSentence()
		}
	case next == "," || next == ";" || next == ":":
	case isSmall(next) && s.isCased() && couldBeShort(stem):
	case last == 0 && next != "" && len(stem) <= 2 && isNumber(stem): // an item of a list
	default:
		s.tokens = s.tokens[:last]
		s.addWord(stem)
		s.tokens, s.stop, s.closed = append(s.tokens, "."), ".", false
	}
}

// isCased reports whether the sentence starts with a capital, so that the next would too.
func (s *Splitter) isCased() bool {
	return unicode.IsUpper(firstRune(s.tokens[0])) || len(s.tokens) > 1 && unicode.IsUpper(firstRune(s.tokens[1]))
}

// closes reports whether a token after a terminator still belongs to its sentence.
func (s *Splitter) closes(token string, glued, endsField bool) bool {
	r := firstRune(token)
	switch {
	case unicode.Is(unicode.Pe, r):
		return true
	case r == '"' && isWide(s.stop):
		return s.inQuote
	case r == '"' || r == '\'':
		return glued || endsField && (s.inQuote || r == '\'')
	case unicode.Is(unicode.Pf, r):
		return glued || endsField
	case unicode.Is(unicode.Pi, r): // German closes with the marks that open in English and Chinese
		return glued && !isWide(s.stop)
	}
	return false
}

func (s *Splitter) startsSentence(token string) bool {
	r := firstRune(token)
	switch {
	case isTerminator(token) || strings.ContainsRune(",;:、，", r):
		return false
	case s.closed && (r == 'と' || r == 'っ'): // a Japanese quotation goes on with its particle
		return false
	case strings.HasPrefix(s.stop, "..") || strings.HasPrefix(s.stop, "…"):
		return unicode.IsUpper(r)
	}
	return !s.closed || !unicode.IsLower(r)
}

func isTerminator(token string) bool { return strings.ContainsRune(terminators, firstRune(token)) }

func isWide(stop string) bool { return firstRune(stop) >= '。' }

// isSmall is false for a name such as mRNA, which may start a sentence.
func isSmall(token string) bool {
	return unicode.IsLower(firstRune(token)) && !strings.ContainsFunc(token, func(r rune) bool { return unicode.IsUpper(r) || unicode.IsDigit(r) })
}

func couldBeShort(stem string) bool {
	letters := utf8.RuneCountInString(stem)
	return letters <= 3 || letters <= 5 && unicode.IsUpper(firstRune(stem))
}

func isNumber(text string) bool { return strings.Trim(text, "0123456789") == "" }

// LooksUntokenised reports whether punctuation mostly clings to the words of a
// text, given as the runs between its spaces.
func LooksUntokenised(fields []string) bool {
	var clinging, apart int
	for _, field := range fields {
		bare := strings.TrimRight(field, `"'”’»)]`+"\uFFFD")
		stem := strings.TrimRight(bare, ",;:、，；：،"+terminators)
		switch {
		case stem == "" && bare != "":
			apart++
		case strings.ContainsAny(field, "。、，！？"):
			clinging++
		case stem == bare || !isWordRune(lastRune(stem)) && !strings.ContainsRune(`"'”’»)]%`+"\uFFFD", lastRune(stem)):
		case bare[len(stem):] != "." || abbreviation(stem) == none:
			clinging++
		}
	}
	return clinging > apart && 100*clinging >= len(fields)
}
