package tokenpattern

import (
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"bracketdb/query/internal/syntax"
)

// An expression is unfolded into at most maxSpellings texts, plus one for each
// of its bytes, and they grow no longer than maxSpelled bytes.
const (
	maxSpellings = 64
	maxSpelled   = 100
)

// An atom tests a token's value on one layer.
type atom struct {
	index  int
	layer  string
	source string
	bare   bool // diacritics are removed from a value first

	// Every value that matches starts with one of the sorted spellings. Without
	// an expression, the spellings are the matching values themselves.
	spellings  []string
	expression *regexp.Regexp
	infix      string // every value that matches holds it
}

func (a *atom) compile(text string, literal bool, flags string, offset int) error {
	text = norm.NFC.String(text)
	a.bare = strings.Contains(flags, "d")
	if a.bare {
		text = withoutDiacritics(text)
	}
	anyCase := strings.Contains(flags, "c")
	if !anyCase && (literal || regexp.QuoteMeta(text) == text) {
		a.spellings = []string{text}
		return nil
	}
	if literal {
		text = regexp.QuoteMeta(text)
	}
	if anyCase {
		text = "(?i)" + text
	}
	parsed, err := syntax.ParseRegexp(text, offset)
	if err != nil {
		return err
	}
	spellings, whole := spell(parsed, maxSpellings+len(text))
	slices.Sort(spellings)
	a.spellings = slices.Compact(spellings)
	if whole {
		return nil
	}
	a.infix = infix(parsed)
	a.expression, err = syntax.CompileRegexp(text, offset, true)
	return err
}

func (a *atom) matches(value string) bool {
	if a.bare {
		value = withoutDiacritics(value)
	}
	if a.expression != nil {
		return strings.Contains(value, a.infix) && a.expression.MatchString(value)
	}
	_, found := slices.BinarySearch(a.spellings, value)
	return found
}

func withoutDiacritics(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text)))
}

// spell returns at most limit texts, one of which starts every match of re, and
// whether they are exactly its matches. This turns "rates?"%c into look-ups and
// "un.*" into one stretch of a sorted lexicon.
func spell(re *resyntax.Regexp, limit int) (texts []string, whole bool) {
	nothing := []string{""}
	switch re.Op {
	case resyntax.OpEmptyMatch:
		return nothing, true
	case resyntax.OpCapture:
		return spell(re.Sub[0], limit)
	case resyntax.OpLiteral:
		if re.Flags&resyntax.FoldCase == 0 {
			return []string{string(re.Rune)}, true
		}
		return spellInTurn(len(re.Rune), limit, func(i int) ([]string, bool) { return cases(re.Rune[i]), true })
	case resyntax.OpCharClass:
		for pair := range slices.Chunk(re.Rune, 2) {
			for r := pair[0]; r <= pair[1]; r++ {
				texts = append(texts, string(r))
				if len(texts) > min(limit, maxSpellings) {
					return nothing, false
				}
			}
		}
		return texts, true
	case resyntax.OpConcat:
		return spellInTurn(len(re.Sub), limit, func(i int) ([]string, bool) { return spell(re.Sub[i], limit) })
	case resyntax.OpPlus:
		texts, _ = spell(re.Sub[0], limit)
		return texts, false
	case resyntax.OpQuest, resyntax.OpAlternate:
		whole = true
		if re.Op == resyntax.OpQuest {
			texts = nothing
		}
		for _, sub := range re.Sub {
			more, exact := spell(sub, limit)
			texts, whole = append(texts, more...), whole && exact
			if len(texts) > limit {
				return []string{""}, false
			}
		}
		return texts, whole
	}
	return nothing, false
}

func spellInTurn(parts, limit int, part func(int) ([]string, bool)) ([]string, bool) {
	texts := []string{""}
	for i := range parts {
		endings, whole := part(i)
		if int64(len(texts))*int64(len(endings)) > int64(limit) || i == maxSpelled {
			return texts, false
		}
		var longer []string
		for _, text := range texts {
			for _, ending := range endings {
				if len(text)+len(ending) > maxSpelled {
					return texts, false
				}
				longer = append(longer, text+ending)
			}
		}
		texts = longer
		if !whole {
			return texts, false
		}
	}
	return texts, true
}

func cases(r rune) []string {
	texts := []string{string(r)}
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		texts = append(texts, string(other))
	}
	return texts
}

// infix returns the longest literal at the top of re. Looking for it is many
// times cheaper than running the expression, and rejects most values.
func infix(re *resyntax.Regexp) string {
	longest := ""
	if re.Op != resyntax.OpConcat {
		return ""
	}
	for _, sub := range re.Sub {
		if sub.Op == resyntax.OpLiteral && sub.Flags&resyntax.FoldCase == 0 && len(string(sub.Rune)) > len(longest) {
			longest = string(sub.Rune)
		}
	}
	return longest
}
