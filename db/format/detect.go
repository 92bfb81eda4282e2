package format

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/prose"
	"bracketdb/db/format/internal/textio"
)

const (
	sampleBytes   = 64 << 10
	sampleLines   = 300
	sampleTokens  = 3000
	maxTitleLines = 10
	// A title may be longer than the data below it only up to this size.
	shortTitleBytes = 60
)

var (
	jsonLine   = textio.LazyRegexp(`^\s*(\[\s*)?\{\s*"([^"\s][^"]*)?"\s*:|^\s*\["[^"]*"\s*[,\]]`)
	tabbedRow  = textio.LazyRegexp(`^\d+([-.]\d+)? *\t[^\t]*\t`)
	spacedRow  = textio.LazyRegexp(`^\d+([-.]\d+)?(\s+\S+){5}\s+(\d+|_)(\s+\S+){3}$`)
	firstRow   = textio.LazyRegexp(`^(1|1-\d+|0\.1)\s`)
	treeStart  = textio.LazyRegexp(`^\(\s*(\(\s*)?[A-Z][^\sa-z()]*\s*\(|^\(\s*\([^\s()]+\s+[^\s)]`)
	nestedEnds = textio.LazyRegexp(`\)\s*\)`)
)

// sampleOf copies the head of a text, without a line that is cut short if others are whole.
func sampleOf(head []byte, all bool) string {
	if end := bytes.LastIndexByte(head, '\n'); !all && end > len(head)/2 {
		head = head[:end+1]
	}
	return strings.TrimLeft(string(head), "\uFEFF")
}

// dataLines returns the sample's first lines that are not blank, trimmed and
// with no-break spaces made plain, in UTF-8 or in a Western code page.
func dataLines(sample string) []string {
	var lines []string
	for line := range strings.Lines(sample) {
		line = strings.Map(func(r rune) rune {
			if r == '\u00A0' || r == '\uFEFF' {
				return ' '
			}
			return r
		}, line)
		line = strings.TrimSpace(line)
		if line != "" && !isHeaderComment(line) {
			lines = append(lines, line)
			if len(lines) == sampleLines {
				break
			}
		}
	}
	return lines
}

// detect picks a format: by an option that only one format has, then by marks
// of structure in the content, then by the extension, then by punctuation.
func detect(name, sample string, o Options) Format {
	switch {
	case o.Columns != nil || strings.HasPrefix(sample, columnsComment):
		return Vertical
	case o.Separator != "":
		return Tagged
	case o.Unlabelled || o.Lemmas != nil && *o.Lemmas:
		return Penn
	case strings.HasPrefix(sample, taggedMark):
		return Tagged
	case strings.HasPrefix(sample, exactMark):
		return Lines
	}
	lines := dataLines(sample)
	implied, _ := ForPath(plainName(name))
	switch {
	case looksLikeJSON(sample, lines):
		return JSONL
	case implied != Vertical && looksLikeCoNLL(sample, lines):
		return CoNLLU
	case looksLikePenn(lines) || implied == Penn && strings.HasPrefix(sample, "("):
		return Penn
	case looksLikeVertical(lines) || looksLikeSpacedRows(sample, lines):
		return Vertical
	case guessSeparator(lines) != "":
		return Tagged
	case implied != "" && !strings.EqualFold(extension(name), ".txt"):
		return implied
	case prose.LooksUntokenised(firstTokens(lines)):
		return Text
	}
	return Lines
}

func firstTokens(lines []string) []string {
	var tokens []string
	for _, line := range lines {
		for token := range strings.FieldsSeq(line) {
			tokens = append(tokens, token)
			if len(tokens) == sampleTokens {
				return tokens
			}
		}
	}
	return tokens
}

// mostly reports whether a test holds for half of the lines, from the first
// where it does. That one must come soon enough for the rest to be a title.
func mostly(lines []string, test func(string) bool) bool {
	title, passed := 0, 0
	for _, line := range lines {
		if test(line) {
			passed++
		} else if passed == 0 {
			title++
			if title > maxTitleLines {
				return false
			}
		}
	}
	return passed > 0 && 2*passed >= len(lines)-title && title <= 3*passed
}

func looksLikeJSON(sample string, lines []string) bool {
	matches := func(text string) bool { return jsonLine().MatchString(text[:min(len(text), 200)]) }
	return matches(sample) || mostly(lines, matches)
}

func looksLikeCoNLL(sample string, lines []string) bool {
	if strings.HasPrefix(sample, "# global.columns") || strings.HasPrefix(sample, "# newdoc") && len(lines) == 0 {
		return true
	}
	first := ""
	isRow := func(line string) bool {
		ok := line[0] != '#' && (tabbedRow().MatchString(line) || spacedRow().MatchString(line))
		if ok && first == "" {
			first = line
		}
		return ok
	}
	rows := make([]string, 0, len(lines))
	for _, line := range lines {
		if line[0] != '#' {
			rows = append(rows, line)
		}
	}
	return !slices.ContainsFunc(lines, isElement) && mostly(rows, isRow) && (firstRow().MatchString(first) || strings.Count(first, "\t") == 9)
}

func looksLikePenn(lines []string) bool {
	title, titleBytes := 0, 0
	for i, line := range lines {
		if line[0] != '(' {
			if !isComment(line) && line[0] != '<' && line[0] != '/' {
				title, titleBytes = title+1, titleBytes+len(line)
			}
			continue
		}
		if title > maxTitleLines {
			break
		}
		rest := strings.Join(lines[i:], "\n")
		if titleBytes > max(len(rest), shortTitleBytes) { // prose that ends in an example
			break
		}
		start := rest[:min(len(rest), 200)]
		if i == 0 && eachLineIsBracket(lines) || treeStart().MatchString(start) && isDense(rest, "(") {
			return true
		}
		if len(line) > 1 && !strings.ContainsAny(line[1:2], " \t/_") && nestedEnds().MatchString(rest) && isDense(rest, "(") && isDense(line, "(") {
			return true
		}
		title++
	}
	return false
}

// isDense reports whether text has a mark for every five tokens, or more.
func isDense(text, mark string) bool {
	tokens := 0
	for range strings.FieldsSeq(text) {
		tokens++
	}
	return 5*strings.Count(text, mark) >= tokens
}

// eachLineIsBracket finds flat trees, such as (X one two three four five six).
func eachLineIsBracket(lines []string) bool {
	for i, line := range lines {
		label := line[1:tokenEnd(line, 1)]
		cutShort := i == len(lines)-1 && len(line) > sampleBytes/4
		if line[0] != '(' || !isTagLike(label) || strings.ContainsAny(label[:1], "/_") || !strings.HasSuffix(line, ")") && !cutShort {
			return false
		}
	}
	return true
}

func looksLikeVertical(lines []string) bool {
	var rows []string
	for _, line := range lines {
		if !isElement(line) && !strings.HasPrefix(line, "<!") && !strings.HasPrefix(line, "<?") {
			rows = append(rows, line)
		}
	}
	hasTag := func(row string) bool {
		fields := strings.Split(row, "\t")
		return len(fields) > 1 && !strings.Contains(fields[0], " ") && (isTagLike(fields[1]) || len(fields) > 2 && isTagLike(fields[2]))
	}
	if len(rows) < len(lines) {
		return len(rows) == 0 || spacedColumns(rows) ||
			mostly(rows, func(row string) bool { return strings.Contains(row, "\t") || !strings.Contains(row, " ") })
	}
	// Without markup, only tags in a steady column tell rows from sentences with tabs for spaces.
	tabs := 0
	if len(rows) > 0 {
		tabs = strings.Count(rows[len(rows)/2], "\t")
	}
	return len(rows) > 1 && mostly(rows, func(row string) bool { return hasTag(row) && strings.Count(row, "\t") == tabs }) &&
		guessSeparator(lines) == ""
}

// looksLikeSpacedRows finds the layout of the CoNLL shared tasks: a word, a tag
// and perhaps more on each line, with spaces between them and blank lines between sentences.
func looksLikeSpacedRows(sample string, lines []string) bool {
	if len(lines) < 4 || !spacedColumns(lines) || !hasInnerBlankLine(sample) || guessSeparator(lines) != "" {
		return false
	}
	width := len(strings.Fields(lines[len(lines)/2]))
	uneven := slices.ContainsFunc(lines[1:], func(line string) bool { return len(strings.Fields(line)) != width })
	return !uneven && slices.ContainsFunc(lines, func(line string) bool { return unicode.IsLower([]rune(line)[0]) })
}

// spacedColumns reports whether an editor has turned the tabs of rows into spaces.
func spacedColumns(rows []string) bool {
	return !strings.Contains(strings.Join(rows, ""), "\t") && mostly(rows, func(row string) bool {
		fields := strings.Fields(row)
		return len(fields) > 1 && isTagLike(fields[1])
	})
}

// isTagLike accepts what has a capital and no small letter, such as NN or PRP$.
func isTagLike(text string) bool {
	return len(text) <= 24 && strings.ContainsFunc(text, unicode.IsUpper) && !strings.ContainsFunc(text, unicode.IsLower)
}

// guessSeparator returns what joins words to tags, or "" if nothing does. A few
// tokens may lack it, so that a faulty file is refused and not read as Lines.
func guessSeparator(lines []string) string {
	for _, separator := range []string{"/", "_", "|"} {
		from := 0
		for from < min(len(lines), maxTitleLines) && !strings.Contains(lines[from], separator) {
			from++
		}
		tokens := firstTokens(lines[from:])
		var joined, capitals, marks, short int
		for _, token := range tokens {
			_, tag, ok := cutTag(token, separator)
			if !ok {
				continue
			}
			joined++
			if isTagLike(tag) || tag == noValue {
				capitals++
			} else if corpus.IsPunctuation(tag, "") {
				marks++
			} else if len(tag) <= 8 && strings.ContainsFunc(tag, unicode.IsLetter) {
				short++
			}
		}
		usual := 2*joined > len(tokens) && capitals > 0 && 2*capitals >= joined-marks
		smallTags := joined >= 3 && 10*joined >= 9*len(tokens) && 2*(capitals+short) > joined-marks
		if from <= joined && (usual || smallTags) {
			return separator
		}
	}
	return ""
}
