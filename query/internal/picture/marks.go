package picture

import "bracketdb/db/corpus"

// A mark says how a bracket compares with the other tree of a pair.
type mark uint8

const (
	plain    mark = iota // there is no other tree
	unscored             // it holds fewer than two words
	matched
	missed   // only the reference has it
	extra    // only the other tree has it, and it fits the reference
	crossing // only the other tree has it, and it crosses a bracket of the reference
)

// A style tells a mark from the others three times: by sign, line and colour.
type style struct {
	name          string
	sign, texSign string
	colour        string
	width         float64
	dashes        string // in SVG
	texLine       string
}

var styles = [...]style{
	plain:    {name: "plain", colour: "#3b434d", width: 1.1},
	unscored: {name: "unscored", colour: "#69727d", width: 0.7, texLine: "very thin"},
	matched:  {name: "matched", colour: "#1b6e52", width: 1.5, texLine: "semithick"},
	missed:   {name: "missed", sign: "−", texSign: `$-$`, colour: "#1f5fbf", width: 1.5, dashes: "6 3", texLine: "semithick, dashed"},
	extra:    {name: "extra", sign: "+", texSign: `$+$`, colour: "#935f00", width: 1.7, dashes: "1.7 2.6", texLine: "thick, dotted"},
	crossing: {name: "crossing", sign: "×", texSign: `$\times$`, colour: "#c22f2f", width: 2.6, dashes: "9 2.5 2.5 2.5", texLine: "very thick, dash dot"},
}

// scored lists the marks that the legend counts.
var scored = [...]mark{matched, missed, extra, crossing}

// compare marks the brackets of a pair as the protocol top counts them: by
// distinct spans of two or more words, with punctuation left out.
func (p *Picture) compare(punctuation []bool) {
	wordsBefore := make([]int, len(punctuation)+1)
	for i, skipped := range punctuation {
		wordsBefore[i+1] = wordsBefore[i]
		if !skipped {
			wordsBefore[i+1]++
		}
	}
	spanOf := func(n *node) corpus.Bracket {
		return corpus.Bracket{Start: wordsBefore[n.Start], End: wordsBefore[n.End]}
	}
	marks := map[corpus.Bracket]mark{}
	reference, other := p.trees[0], p.trees[1]
	for _, n := range reference.nodes {
		marks[spanOf(n)] = missed
	}
	for _, n := range other.nodes {
		span := spanOf(n)
		switch marks[span] {
		case missed:
			marks[span] = matched
		case plain:
			marks[span] = extra
			for _, r := range reference.nodes {
				if span.Crosses(spanOf(r)) {
					marks[span] = crossing
				}
			}
		}
	}
	for span := range marks {
		if span.End-span.Start < 2 {
			marks[span] = unscored
		}
		p.counts[marks[span]]++
	}
	for _, f := range p.trees {
		for _, n := range f.nodes {
			n.mark = marks[spanOf(n)]
		}
	}
}
