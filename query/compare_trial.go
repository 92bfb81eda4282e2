package query

import (
	"context"
	"errors"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
	"bracketdb/induce/eval/evalb"
	"bracketdb/induce/method"
)

// A trial scores one treebank of a COMPARE.
type trial struct {
	*scoring
	name                 name
	isFirst              bool
	corpus               *db.Corpus
	picked               *roaring.Bitmap
	goldTrees, testTrees *db.Treebank
	scorer               eval.Scorer
	labels               eval.Labels
	goldLabels           []string // those that the mapping may use
	omitted              omissions

	goldTree, testTree corpus.Tree
	marks              []bool
	words, tags        []string
}

// omissions counts the sentences left out for reasons that the user may not expect.
type omissions struct {
	noGold, noTest int
	faults         int // under evalb
	firstFault     error
}

// each visits the picked sentences that the protocol scores, each one's segment and number there.
func (t *trial) each(ctx context.Context, visit func(s *db.Segment, sentence int, counts *eval.Counts) error) error {
	t.omitted = omissions{}
	var counts eval.Counts
	done, total := 0, int(t.picked.GetCardinality())
	return eachSentence(ctx, t.corpus, t.picked, func(s *db.Segment, i int) error {
		if done++; done%4096 == 0 {
			_ = method.Report(ctx, "scoring sentences", done, total) // eachSentence notices cancellation
		}
		if counts = t.score(s, i); counts.Sentences == 0 {
			return nil
		}
		return visit(s, i, &counts)
	})
}

func (t *trial) score(s *db.Segment, i int) eval.Counts {
	t.goldTree = t.goldTrees.Tree(s.First+i, t.goldTree.Brackets)
	t.testTree = t.testTrees.Tree(s.First+i, t.testTree.Brackets)
	switch {
	case t.goldTree.IsZero():
		t.omitted.noGold++
		return eval.Counts{}
	case t.testTree.IsZero():
		t.omitted.noTest++
		return eval.Counts{}
	case t.protocol != eval.Evalb:
		t.marks = s.AppendPunctuation(t.marks[:0], i)
		return t.scorer.Score(t.goldTree, t.testTree, t.marks)
	}
	t.words, t.tags = appendLayerValues(t.words[:0], s, corpus.WordLayer, i), appendLayerValues(t.tags[:0], s, corpus.TagLayer, i)
	counts, err := t.scorer.ScoreEvalb(t.params, t.words, t.tags, t.goldTree, t.testTree)
	if err != nil && !errors.Is(err, evalb.ErrSkipped) {
		if t.omitted.faults++; t.omitted.firstFault == nil {
			t.omitted.firstFault = fmt.Errorf("sentence %d: %w", s.First+i+1, err)
		}
	}
	return counts
}

// appendLayerValues appends a value for each token of a sentence, which is "" if the segment lacks the layer.
func appendLayerValues(values []string, s *db.Segment, layerName string, sentence int) []string {
	start, end := s.Bounds(sentence)
	layer := s.Layer(layerName)
	if layer == nil {
		return append(values, make([]string, end-start)...)
	}
	lexicon := layer.Lexicon.Values()
	for _, id := range layer.IDs.Slice(start, end) {
		values = append(values, lexicon[id])
	}
	return values
}

// mapLabels takes a pass of its own, since no label can be judged before all are counted.
func (t *trial) mapLabels(ctx context.Context) error {
	if t.mapper == nil {
		return nil
	}
	err := t.each(ctx, func(*db.Segment, int, *eval.Counts) error {
		t.labels.Add(&t.scorer)
		return nil
	})
	if err != nil {
		return err
	}
	if t.goldLabels = t.labels.Gold(); t.targets == "P" {
		t.goldLabels = t.labels.Prominent()
	}
	t.scorer.Mapping, err = t.mapper(ctx, &t.labels, t.goldLabels)
	return err
}

func (t *trial) noteOmissions(x *execution) {
	if t.omitted.noGold > 0 && t.isFirst {
		x.note("left out %s with no tree in %s", plural(t.omitted.noGold, "sentence"), t.gold)
	}
	if t.omitted.noTest > 0 {
		x.note("left out %s with no tree in %s", plural(t.omitted.noTest, "sentence"), t.name)
	}
	if t.omitted.faults > 0 {
		x.note("left out %s of %s that evalb reports as an error; the first is %v", plural(t.omitted.faults, "sentence"), t.name, t.omitted.firstFault)
	}
}
