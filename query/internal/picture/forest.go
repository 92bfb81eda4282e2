package picture

import (
	"fmt"
	"strings"
	"unicode"
)

// forestOptions give forest the look of layout.go: words in one row, and each
// bracket a bar across its children.
const forestOptions = `  for tree={parent anchor=south, child anchor=north, inner sep=2pt, s sep=4pt, l=0pt, l sep=10pt,
    edge path={\noexpand\path[draw, \forestoption{edge}] (!u.parent anchor) -- +(0,-4pt) -| (.child anchor);}},
  token/.style={tier=token, align=center, fit=band},
`

// Forest returns LaTeX that draws the pictures with the package forest: a
// whole document if standalone is set, or else a part for \input.
func Forest(standalone bool, pictures ...*Picture) string {
	var out strings.Builder
	if standalone {
		out.WriteString(preamble(pictures))
	} else {
		out.WriteString("% Needs \\usepackage{forest}, and with pdflatex \\usepackage[T1]{fontenc}.\n")
	}
	for _, p := range pictures {
		if standalone {
			out.WriteString("\\begin{picturepage}%\n")
		}
		p.writeForest(&out)
		if standalone {
			out.WriteString("\\end{picturepage}")
		}
		out.WriteString("\n")
	}
	if standalone {
		out.WriteString("\\end{document}\n")
	}
	return out.String()
}

func preamble(pictures []*Picture) string {
	font := "\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}\n"
	for _, p := range pictures {
		switch words := strings.Join(p.words, ""); {
		case strings.ContainsFunc(words, func(r rune) bool {
			return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul)
		}):
			return documentHead(unicodeFont("Noto Serif CJK JP"))
		case strings.ContainsFunc(words, func(r rune) bool {
			return r > 'ž' && !strings.ContainsRune("–—‘’‚“”„†‡•…‰‹›€™", r)
		}):
			font = unicodeFont("DejaVu Serif")
		}
	}
	return documentHead(font)
}

func unicodeFont(name string) string {
	return "% Compile with xelatex or lualatex, and name any font that has these letters.\n" +
		"\\usepackage{fontspec}\n\\setmainfont{" + name + "}\n"
}

func documentHead(font string) string {
	return "\\documentclass[border=6pt, multi=picturepage]{standalone}\n" + font +
		"\\usepackage{forest}\n\\newenvironment{picturepage}{}{}\n\\begin{document}\n"
}

func (p *Picture) writeForest(out *strings.Builder) {
	fmt.Fprintf(out, "%% %s\n", p.caption)
	if len(p.trees) == 1 {
		p.trees[0].writeForest(out, p.words)
		return
	}
	out.WriteString("\\begingroup\n")
	for _, m := range append([]mark{unscored}, scored[:]...) {
		s := styles[m]
		fmt.Fprintf(out, "\\definecolor{%s}{HTML}{%s}%%\n", s.name, strings.ToUpper(s.colour[1:]))
		fmt.Fprintf(out, "\\forestset{%[1]s/.style={text=%[1]s, for children={edge={%[1]s, %[2]s}}}}%%\n", s.name, s.texLine)
	}
	separator := "\\\\[1ex]\n"
	if p.Beside {
		separator = "\\qquad\n"
	}
	out.WriteString("\\begin{tabular}{@{}l@{}}\n")
	for i, f := range p.trees {
		if i > 0 {
			out.WriteString(separator)
		}
		fmt.Fprintf(out, "\\begin{tabular}[t]{@{}l@{}}\\textbf{%s}\\\\\n", texText(f.name))
		f.writeForest(out, p.words)
		out.WriteString("\\end{tabular}")
	}
	out.WriteString("\\\\[1ex]\n\\footnotesize\n")
	for _, m := range scored {
		s := styles[m]
		fmt.Fprintf(out, "\\tikz[baseline=-.6ex]{\\draw[%[1]s, %[2]s] (0,0) -- (2.4em,0);}~\\textcolor{%[1]s}{%[3]s}\\quad\n",
			s.name, s.texLine, strings.TrimSpace(fmt.Sprintf("%s %s: %d", s.texSign, s.name, p.counts[m])))
	}
	out.WriteString("\\end{tabular}%\n\\endgroup\n")
}

func (f *figure) writeForest(out *strings.Builder, words []string) {
	out.WriteString("\\begin{forest}\n" + forestOptions)
	f.writeNode(out, words, f.nodes[0], 1)
	out.WriteString("\n\\end{forest}%\n")
}

func (f *figure) writeNode(out *strings.Builder, words []string, n *node, depth int) {
	const deepestIndent = 30
	out.WriteString(strings.Repeat("  ", min(depth, deepestIndent)))
	if n.isToken() {
		tag := ""
		if f.tags != nil {
			tag = `{\scriptsize ` + texText(f.tags[n.Start]) + `}\\`
		}
		fmt.Fprintf(out, `[{%s\strut %s}, token]`, tag, texText(words[n.Start]))
		return
	}
	label := texText(n.Label)
	if confidence := n.confidence(); confidence != "" {
		label += ` {\scriptsize ` + confidence + `}`
	}
	label = strings.TrimSpace(styles[n.mark].texSign + " " + label)
	if label == "" {
		label = `$\bullet$`
	}
	out.WriteString("[{" + label + "}")
	if n.mark != plain {
		out.WriteString(", " + styles[n.mark].name)
	}
	for _, child := range n.children {
		out.WriteString("\n")
		f.writeNode(out, words, child, depth+1)
	}
	out.WriteString("]")
}

// texText escapes what is special to TeX or to forest, and breaks the ligatures of punctuation.
func texText(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch r {
		case '#', '$', '%', '&', '_', '{', '}':
			out.WriteString(`\` + string(r))
		case '\\':
			out.WriteString(`\textbackslash{}`)
		case '^':
			out.WriteString(`\textasciicircum{}`)
		case '~':
			out.WriteString(`\textasciitilde{}`)
		case '<':
			out.WriteString(`\textless{}`)
		case '>':
			out.WriteString(`\textgreater{}`)
		case '|':
			out.WriteString(`\textbar{}`)
		case '`':
			out.WriteString(`\textasciigrave{}`)
		case '"':
			out.WriteString(`\texttt{\char34}`)
		default:
			if i > 0 && rune(text[i-1]) == r && strings.ContainsRune("-',", r) {
				out.WriteString(`{\kern0pt}`)
			}
			out.WriteRune(r)
		}
	}
	return out.String()
}
