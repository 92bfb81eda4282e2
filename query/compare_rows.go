package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
)

// A scoreGroup is the sentences of one row.
type scoreGroup struct {
	eval.Counts
	sample eval.Sample
	rival  *scoreGroup // the same sentences in the first treebank, for a paired test
}

// saysMatching reports whether the protocol alone would not say what a match is.
func (s *scoring) saysMatching() bool {
	return s.labelled || s.mapper != nil || s.protocol == eval.Evalb
}

func (s *scoring) columns() []string {
	names := []string{"treebank", "protocol"}
	if s.saysMatching() {
		names = append(names, "matching")
	}
	if s.by != "" {
		names = append(names, s.by)
	}
	if s.by == "sentence" {
		names = append(names, "length")
	}
	names = append(names, "sentences", "precision", "recall", "f1")
	if s.by == "" {
		names = append(names, "left_out")
	} else if s.byParts() {
		names = append(names, "gold", "gold_matched", "test", "test_matched")
	}
	for _, group := range s.measures {
		names = append(names, group.columns...)
	}
	return names
}

// startRow returns the cells that come before sentences.
func (t *trial) startRow(keys ...Value) Row {
	row := Row{corpus.Text(t.name.String()), corpus.Text(t.protocol.String())}
	switch {
	case t.labelled && t.mapper != nil:
		row = append(row, corpus.Text(t.mapping+" "+t.targets))
	case t.labelled:
		row = append(row, corpus.Text("labelled"))
	case t.saysMatching():
		row = append(row, corpus.Text("unlabelled"))
	}
	return append(row, keys...)
}

// tally returns what precision, recall and f1 are read from.
func (s *scoring) tally(counts *eval.Counts) eval.Tally {
	if s.labelled {
		return counts.Labelled
	}
	return counts.Spans
}

func scoreCells(scores ...float64) Row {
	row := make(Row, len(scores))
	for i, score := range scores {
		row[i] = corpus.Rounded(score, 2)
	}
	return row
}

// tallyCells gives no scores, rather than perfect ones, if there are no sentences.
func tallyCells(g *scoreGroup, tally eval.Tally) Row {
	if g.Sentences == 0 {
		return make(Row, 3)
	}
	return scoreCells(tally.Precision(), tally.Recall(), tally.F1())
}

func (t *trial) groupRow(ctx context.Context, x *execution, g *scoreGroup, keys ...Value) error {
	row := append(t.startRow(keys...), corpus.Int(g.Sentences))
	row = append(row, tallyCells(g, t.tally(&g.Counts))...)
	if t.by == "" {
		row = append(row, corpus.Int(int(t.picked.GetCardinality())-g.Sentences))
	}
	for _, group := range t.measures {
		cells, err := group.cells(ctx, t, g)
		if err != nil {
			return err
		}
		row = append(row, cells...)
	}
	return x.Row(row...)
}

func (t *trial) rowOfAll(ctx context.Context, x *execution) error {
	counts, err := t.total(ctx)
	if err != nil {
		return err
	}
	return t.groupRow(ctx, x, &scoreGroup{Counts: counts})
}

func (t *trial) rowsBySentence(ctx context.Context, x *execution) error {
	return t.each(ctx, func(s *db.Segment, i int, counts *eval.Counts) error {
		return t.groupRow(ctx, x, &scoreGroup{Counts: *counts}, corpus.Int(s.First+i+1), corpus.Int(s.Words(i)))
	})
}

// rowsByGroup gives a row for each length, or one for all the sentences. It takes
// and returns the groups of the first treebank.
func (t *trial) rowsByGroup(ctx context.Context, x *execution, first map[int]*scoreGroup) (map[int]*scoreGroup, error) {
	groups, sampled := map[int]*scoreGroup{}, t.needsSample()
	g := &scoreGroup{}
	if t.by == "" {
		groups[0] = g
	}
	err := t.each(ctx, func(s *db.Segment, i int, counts *eval.Counts) error {
		if t.by != "" {
			if g = groups[s.Words(i)]; g == nil {
				g = &scoreGroup{}
				groups[s.Words(i)] = g
			}
		}
		if g.Add(*counts); sampled {
			g.sample.Add(s.First+i, t.tally(counts))
		}
		return nil
	})
	for _, length := range slices.Sorted(maps.Keys(groups)) {
		var keys []Value
		if t.by != "" {
			keys = []Value{corpus.Int(length)}
		}
		groups[length].rival = first[length]
		if err == nil {
			err = t.groupRow(ctx, x, groups[length], keys...)
		}
	}
	if t.isFirst {
		return groups, err
	}
	return first, err
}

// rowsByPart gives sizes in order, and labels by how often gold has them.
func (t *trial) rowsByPart(ctx context.Context, x *execution) error {
	parts := eval.Breakdown{Labelled: t.labelled}
	err := t.each(ctx, func(*db.Segment, int, *eval.Counts) error {
		parts.Add(&t.scorer)
		return nil
	})
	add := func(key Value, p *eval.Part) {
		if err == nil {
			err = x.Row(slices.Concat(t.startRow(key, corpus.Int(p.Sentences)), scoreCells(p.Precision(), p.Recall(), p.F1()),
				Row{corpus.Int(p.Gold), corpus.Int(p.GoldMatched), corpus.Int(p.Test), corpus.Int(p.TestMatched)})...)
		}
	}
	if t.by == "size" {
		for _, size := range slices.Sorted(maps.Keys(parts.BySize)) {
			add(corpus.Int(size), parts.BySize[size])
		}
		return err
	}
	for _, label := range slices.SortedFunc(maps.Keys(parts.ByLabel), func(a, b string) int {
		p, q := parts.ByLabel[a], parts.ByLabel[b]
		return cmp.Or(q.Gold-p.Gold, q.Test-p.Test, cmp.Compare(a, b))
	}) {
		add(corpus.Text(label), parts.ByLabel[label])
	}
	return err
}
