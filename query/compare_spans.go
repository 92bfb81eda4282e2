package query

import (
	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
)

// A spanSource feeds a trial that needs no labels. It judges each label and tag
// once, and makes no string for a bracket or a token.
type spanSource struct {
	gold, test *db.SpanReader
	segment    *db.Segment
	dropped    db.TokenSet // of the segment
	offsets    []int32
}

// scoreSpans returns false if the sentence needs whole trees.
func (t *trial) scoreSpans(s *db.Segment, i int, counts *eval.Counts) bool {
	if !t.scorer.SpansOnly || t.minConfidence > 0 {
		return false
	}
	from := &t.spans
	if from.gold == nil {
		counted := func(label string) bool { return t.protocol != eval.Evalb || t.params.CountsBracket(label) }
		from.gold, from.test = t.goldTrees.SpanReader(counted), t.testTrees.SpanReader(counted)
	}
	if from.segment != s {
		from.segment, from.dropped = s, s.Punctuation()
		if t.protocol == eval.Evalb {
			from.dropped = s.TokensWith(corpus.TagLayer, t.params.DeletesTag)
		}
	}
	from.offsets = from.dropped.Offsets(from.offsets, i)
	gold, hasGold := from.gold.Read(s.First+i, len(from.offsets)-1)
	test, hasTest := from.test.Read(s.First+i, len(from.offsets)-1)
	if hasGold && hasTest {
		*counts = t.scorer.ScoreSpans(gold, test, from.offsets)
	}
	return hasGold && hasTest
}
