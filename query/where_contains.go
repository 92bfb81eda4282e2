package query

import (
	"cmp"
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/query/internal/bql"
)

// prepareContains returns the selector of the sentences in which a pattern has a hit.
func prepareContains(contains *bql.Contains, params map[string]Value) (selector, error) {
	if contains.Pattern != nil {
		m, err := parseTokenPattern(contains.Pattern, params)
		return hitRequest{bind: m.bind}.sentencesHit, err
	}
	a := &arguments{}
	m := a.treePattern(contains.Trees, a.name(contains.Treebank))
	return func(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
		a, m := &arguments{}, m
		m.in = a.treebanksOf(name{corpus: c.Name}, []*bql.Term{contains.Treebank})[0]
		if a.err != nil {
			return nil, a.err
		}
		return hitRequest{bind: m.bind}.sentencesHit(ctx, c)
	}, a.err
}

func (r hitRequest) sentencesHit(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
	s, err := r.open(ctx, c)
	if err != nil {
		return nil, err
	}
	found := make([]*roaring.Bitmap, len(c.Segments))
	err = c.EachSegment(ctx, func(i int, segment *db.Segment) error {
		found[i] = roaring.New()
		last := -1
		return s.eachIn(ctx, segment, func(h hit) error {
			if h.sentence != last {
				found[i].AddInt(segment.First + h.sentence)
			}
			last = h.sentence
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return roaring.FastOr(found...), nil
}

// searchedParts names the treebank or the layers that a search reads.
func searchedParts(contains *bql.Contains, params map[string]Value) (parts []string) {
	if contains.Pattern == nil {
		n := splitName(contains.Treebank.Value.String(), 0)
		return []string{cmp.Or(n.part, n.corpus)}
	}
	if m, err := parseTokenPattern(contains.Pattern, params); err == nil {
		for _, layer := range m.pattern.Layers() {
			parts = append(parts, layer.Name)
		}
	}
	return parts
}
