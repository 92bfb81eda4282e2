package textio

import (
	"golang.org/x/text/encoding/charmap"
	"slices"
	"strings"
	"unicode/utf8"
)

// A byteSurvey counts the evidence for UTF-8 and for Windows-1252.
type byteSurvey struct {
	valid     int // UTF-8 sequences of several bytes, but for those that are good Windows-1252 too
	invalid   int // other bytes above ASCII
	undefined int // of those, the ones that Windows-1252 lacks
	crowded   int // of those, the ones after three more: Western words seldom have such runs
	misplaced int // of those, signs inside a word, which are letters in Central Europe
}

const (
	noBreakSpace = 0xA0
	// In Windows-1252, the quotes, dashes, ellipsis and no-break space that may follow a word.
	closers = "\x85\x91\x92\x93\x94\x96\x97\xA0\xAB\xBB"
	// In Windows-1252 ±³¶¹¼¾¿; in Windows-1250 or ISO 8859-2, letters such as ą, ł, š and ž.
	signs = "\xB1\xB3\xB6\xB9\xBC\xBE\xBF"
)

func survey(text []byte) (found byteSurvey) {
	for at, run := 0, 0; at < len(text); {
		c := text[at]
		_, size := utf8.DecodeRune(text[at:])
		switch {
		case c < utf8.RuneSelf:
			run = 0
		case c == noBreakSpace:
			found.invalid++
			run = 0
		case size > 1:
			if !isLetter(text, at-1) || !endsWesternWord(text[at:at+size]) {
				found.valid++
			}
			run += size
		default:
			found.invalid++
			if charmap.Windows1252.DecodeByte(c) == utf8.RuneError {
				found.undefined++
			}
			if isLetter(text, at-1) && isLetter(text, at+1) && strings.IndexByte(signs, c) >= 0 {
				found.misplaced++
			}
			run++
			if run > 3 {
				found.crowded++
			}
		}
		at += size
	}
	return found
}

func (s byteSurvey) looksWestern() bool {
	return s.undefined == 0 && 3*s.crowded <= s.invalid+s.valid && (s.misplaced < 2 || 20*s.misplaced < s.invalid)
}

// endsWesternWord reports whether a UTF-8 sequence is, in Windows-1252, a letter
// and punctuation, as in groß“. Those that start below 0xC7 are the commonest letters of UTF-8.
func endsWesternWord(sequence []byte) bool {
	return sequence[0] >= 0xC7 && !slices.ContainsFunc(sequence[1:], func(c byte) bool { return strings.IndexByte(closers, c) < 0 })
}

func isLetter(text []byte, at int) bool {
	return 0 <= at && at < len(text) && 'a' <= text[at]|0x20 && text[at]|0x20 <= 'z'
}
