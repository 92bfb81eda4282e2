package query

import (
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
)

// A bracketing counts how the hits fare in one treebank.
type bracketing struct {
	hits                  int // in sentences that have a tree there
	constituent, crossing int
}

func (b *bracketing) add(more bracketing) {
	b.hits, b.constituent, b.crossing = b.hits+more.hits, b.constituent+more.constituent, b.crossing+more.crossing
}

func (b bracketing) cells() Row {
	percent := corpus.Rounded(100*float64(b.constituent)/float64(b.hits), 2)
	return Row{corpus.Int(b.hits), corpus.Int(b.constituent), corpus.Int(b.crossing), percent}
}

// A spanJudge compares the hits of one segment with the brackets of one treebank.
// Both are measured in words, as in scoring, because treebanks differ in where
// they attach punctuation. It keeps the last sentence's tree, so that each hit
// takes logarithmic time at most.
type spanJudge struct {
	loaded int // the sentence's number from 1
	tree   corpus.Tree
	marks  []bool
	words  []int            // how many precede each token
	spans  []corpus.Bracket // over words, sorted
	inside []corpus.Bracket // for each gap between words, the least bracket that spans it
	stack  []corpus.Bracket
}

func (j *spanJudge) judge(treebank *db.Treebank, h hit) bracketing {
	if j.loaded != h.sentence+1 {
		j.load(treebank, h)
	}
	if len(j.tree.Brackets) == 0 {
		return bracketing{}
	}
	span := corpus.Bracket{Start: j.words[h.start], End: j.words[h.end]}
	if _, found := slices.BinarySearchFunc(j.spans, span, outerFirst); found {
		return bracketing{hits: 1, constituent: 1}
	}
	// If any bracket crosses the span at an edge, the least one over that edge does.
	if j.inside[span.Start].Crosses(span) || j.inside[span.End].Crosses(span) {
		return bracketing{hits: 1, crossing: 1}
	}
	return bracketing{hits: 1}
}

func outerFirst(a, b corpus.Bracket) int {
	if a.Start != b.Start {
		return a.Start - b.Start
	}
	return b.End - a.End
}

func (j *spanJudge) load(treebank *db.Treebank, h hit) {
	j.loaded, j.tree = h.sentence+1, treebank.Tree(h.segment.First+h.sentence, j.tree.Brackets)
	j.marks, j.words = h.segment.AppendPunctuation(j.marks[:0], h.sentence), append(j.words[:0], 0)
	words := 0
	for _, mark := range j.marks {
		if !mark {
			words++
		}
		j.words = append(j.words, words)
	}
	j.spans = j.spans[:0]
	for _, b := range j.tree.Brackets {
		if start, end := j.words[b.Start], j.words[b.End]; start < end {
			j.spans = append(j.spans, corpus.Bracket{Start: start, End: end})
		}
	}
	j.inside = j.inside[:0]
	open, next := append(j.stack[:0], corpus.Bracket{Start: -1, End: words + 1}), 0
	for gap := 0; gap <= words; gap++ {
		for open[len(open)-1].End <= gap {
			open = open[:len(open)-1]
		}
		j.inside = append(j.inside, open[len(open)-1])
		for ; next < len(j.spans) && j.spans[next].Start == gap; next++ {
			open = append(open, j.spans[next])
		}
	}
	j.stack = open
}
