package rows

import (
	"strings"

	"bracketdb/db/corpus"
)

const latexFoot = "\\hline\n\\end{tabular}\n"

// alignments gives l or r for each column. A concordance lines up on its match.
func alignments(columns []string, first []corpus.Value) []byte {
	letters := make([]byte, len(columns))
	for i := range columns {
		letters[i] = 'l'
		if first != nil && first[i].IsNumber() || IsLeftContext(columns, i) {
			letters[i] = 'r'
		}
	}
	return letters
}

// IsLeftContext reports whether a column is the one before a concordance's match.
func IsLeftContext(columns []string, i int) bool {
	return i >= 0 && i+1 < len(columns) && columns[i] == "left" && columns[i+1] == "match"
}

func markdownHead(out []byte, columns []string, first []corpus.Value) []byte {
	out = markdownRow(out, columns, asRow(columns))
	for _, letter := range alignments(columns, first) {
		out = append(out, "|---"...)
		if letter == 'r' {
			out = append(out, ':')
		}
	}
	return append(out, "|\n"...)
}

func markdownRow(out []byte, _ []string, row []corpus.Value) []byte {
	for _, value := range row {
		out = append(out, "| "...)
		for _, c := range []byte(Display(value)) {
			switch {
			case c == '<': // not every dialect takes a backslash here
				out = append(out, "&lt;"...)
			case c == '&':
				out = append(out, "&amp;"...)
			case strings.IndexByte("\\|`*_[]~$^", c) >= 0:
				out = append(out, '\\', c)
			default:
				out = append(out, c)
			}
		}
		out = append(out, ' ')
	}
	return append(out, "|\n"...)
}

func latexHead(out []byte, columns []string, first []corpus.Value) []byte {
	out = append(out, `\begin{tabular}{`+string(alignments(columns, first))+"}\n\\hline\n"...)
	return append(latexRow(out, columns, asRow(columns)), "\\hline\n"...)
}

// latexNames need no package. After \\, a bare [ or * would be read as its argument.
var latexNames = [256]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{\char34}`, '`': `\textasciigrave{}`, '[': `{[}`, '*': `{*}`,
}

func latexRow(out []byte, _ []string, row []corpus.Value) []byte {
	for i, value := range row {
		if i > 0 {
			out = append(out, " & "...)
		}
		text := Display(value)
		for at, c := range []byte(text) {
			switch {
			case latexNames[c] != "":
				out = append(out, latexNames[c]...)
			case at > 0 && text[at-1] == c && (c == '-' || c == '\'' || c == ','): // no ligature
				out = append(out, '{', '}', c)
			default:
				out = append(out, c)
			}
		}
	}
	return append(out, " \\\\\n"...)
}
