package query

import (
	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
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
	return Row{corpus.Int(b.hits), corpus.Int(b.constituent), corpus.Int(b.crossing), share(b.constituent, b.hits)}
}

// A spanJudge compares the hits of one segment with the brackets of one treebank.
// It keeps the last sentence's tree.
type spanJudge struct {
	loaded int // the sentence's number from 1
	tree   corpus.Tree
	marks  []bool
	fates  eval.Judge
}

func (j *spanJudge) judge(treebank *db.Treebank, h hit) bracketing {
	if j.loaded != h.sentence+1 {
		j.loaded, j.tree = h.sentence+1, treebank.Tree(h.segment.First+h.sentence, j.tree.Brackets)
		j.marks = h.segment.AppendPunctuation(j.marks[:0], h.sentence)
		j.fates.Load(j.tree, j.marks)
	}
	if len(j.tree.Brackets) == 0 {
		return bracketing{}
	}
	switch j.fates.Fate(h.start, h.end) {
	case eval.Shared:
		return bracketing{hits: 1, constituent: 1}
	case eval.Crossed:
		return bracketing{hits: 1, crossing: 1}
	default:
		return bracketing{hits: 1}
	}
}
