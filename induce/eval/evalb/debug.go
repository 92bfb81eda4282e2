package evalb

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"bracketdb/induce/eval/internal/spans"
)

// The listing marks a word or bracket 1 if it matches, 0 if not, or one of these.
const (
	markDeleted  = 5
	markUnscored = 9
)

// writeListing sets the words, then the brackets, of both trees side by side.
func (r *reporter) writeListing(scored bool) {
	fmt.Fprintf(r.out, "-<1>---(wn1=%3d, bn1=%3d)-           -<2>---(wn2=%3d, bn2=%3d)-\n",
		len(r.gold.kept), len(r.gold.Brackets), len(r.test.kept), len(r.test.Brackets))
	r.writeColumns(r.listWords(&r.gold, scored), r.listWords(&r.test, scored), 40)
	r.writeColumns(r.listBrackets(&r.gold, r.pair.Gold, scored), r.listBrackets(&r.test, r.pair.Test, scored), 32)
	fmt.Fprintln(r.out, "========")
}

func (r *reporter) writeColumns(left, right []string, blankWidth int) {
	for i := range max(len(left), len(right)) {
		line := strings.Repeat(" ", blankWidth)
		if i < len(left) {
			line = left[i] + "      "
		}
		if i < len(right) {
			line += right[i]
		}
		fmt.Fprintln(r.out, line)
	}
	fmt.Fprintln(r.out)
}

func (r *reporter) listWords(s *side, scored bool) (lines []string) {
	for i, token := range s.kept {
		mark := markUnscored
		if scored {
			mark = count(r.sameTag(i))
		}
		lines = append(lines, fmt.Sprintf("%3d : %d : %s  %s", i, mark, pad(s.Tags[token], 6), pad(s.Words[token], 16)))
	}
	return lines
}

func (r *reporter) listBrackets(s *side, counted []spans.Constituent, scored bool) (lines []string) {
	for i, b := range s.Brackets {
		start, end := s.offsets[b.Start], s.offsets[b.End]
		mark := markDeleted
		if !scored {
			mark = markUnscored
		} else if start < end {
			b.Label = category(b.Label)
		}
		if len(counted) > 0 && int(counted[0].Bracket) == i {
			mark, counted = count(r.matched(counted[0])), counted[1:]
		}
		lines = append(lines, fmt.Sprintf("%3d : %d : %3d  %3d  %s", i, mark, start, end, pad(b.Label, 6)))
	}
	return lines
}

// writeFaults names each bracket that does not match, and says why.
func (r *reporter) writeFaults() {
	write := func(fault string, c spans.Constituent, line *lineReader) {
		fmt.Fprintf(r.out, "  %s[%d-%d]: %s\n", fault, c.Start, c.End-1, printable(line.content(c.Bracket)))
	}
	fmt.Fprintln(r.out)
	for _, c := range r.pair.Gold {
		if !r.matched(c) && c.Placed {
			write("LABEL", c, &r.goldLine)
		} else if !r.matched(c) {
			write("BRACKET", c, &r.goldLine)
		}
	}
	for _, c := range r.pair.Test {
		if !r.matched(c) && !c.Placed {
			write("EXTRA", c, &r.testLine)
		}
	}
	for _, c := range r.pair.Gold {
		if c.Crossed {
			write("CROSSING", c, &r.goldLine)
		}
	}
}

// pad counts bytes, as C's printf does.
func pad(text string, width int) string {
	text = printable(text)
	return text + strings.Repeat(" ", max(0, width-len(text)))
}

// printable keeps a file's control characters, bidirectional ones too, from reaching a terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}
