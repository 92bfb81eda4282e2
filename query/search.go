package query

import (
	"context"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/treepattern"
)

// A hit is a match of a token pattern or a tree pattern, or a bracket.
type hit struct {
	segment    *db.Segment
	sentence   int  // in the segment
	start, end int  // tokens of the sentence
	rejected   bool // by the tests of BRACKETS, whose BY counts it in a total all the same

	// For a tree only, and valid only while the hit is visited.
	node *treepattern.Hit
	text *corpus.Sentence
}

// A matcher finds the hits of a pattern in one corpus, in order. It is safe for
// concurrent use. Within holds the segment's sentences to search, or is nil for all.
type matcher interface {
	each(ctx context.Context, s *db.Segment, within *roaring.Bitmap, visit func(hit) error) error
	count(ctx context.Context, s *db.Segment, within *roaring.Bitmap) (int, error)
	explain(ctx context.Context, x *execution, in *search) error
}

// A hitRequest is a pattern with its IN and WHERE.
type hitRequest struct {
	in    name
	where *filter
	// bind fits the pattern to a corpus. It may narrow search.picked.
	bind func(*search) (matcher, error)
}

// A search is a hitRequest on one state of the database.
type search struct {
	corpus  *db.Corpus
	picked  *roaring.Bitmap // nil for all the sentences
	matcher matcher
	// keyBytes is the size of the keys of the groups that BY has made so far.
	keyBytes atomic.Int64
}

func (r hitRequest) open(ctx context.Context, c *db.Corpus) (s *search, err error) {
	s = &search{corpus: c}
	if r.where != nil {
		if s.picked, err = r.where.sentences(ctx, c); err != nil {
			return nil, err
		}
	}
	s.matcher, err = r.bind(s)
	return s, err
}

// plan makes the plan of a statement that reads the hits. In EXPLAIN, its own
// work is the steps that follow the search.
func (r hitRequest) plan(run func(context.Context, *execution, *search) error, steps ...string) plan {
	with := func(use func(context.Context, *execution, *search) error) func(context.Context, *execution) error {
		return func(ctx context.Context, x *execution) error {
			return x.viewCorpus(ctx, r.in, func(c *db.Corpus) error {
				s, err := r.open(ctx, c)
				if err != nil {
					return err
				}
				return use(ctx, x, s)
			})
		}
	}
	return plan{run: with(run), explain: with(func(ctx context.Context, x *execution, s *search) error {
		if err := r.where.explain(ctx, x, s.corpus); err != nil {
			return err
		}
		if err := s.matcher.explain(ctx, x, s); err != nil {
			return err
		}
		return x.plainSteps(steps)
	})}
}

// eachIn visits the hits of one segment.
func (s *search) eachIn(ctx context.Context, segment *db.Segment, visit func(hit) error) error {
	within := pickedIn(segment, s.picked)
	if within != nil && within.IsEmpty() {
		return nil
	}
	return s.matcher.each(ctx, segment, within, visit)
}

func (s *search) count(ctx context.Context) (int, error) {
	var total atomic.Int64
	err := s.corpus.EachSegment(ctx, func(_ int, segment *db.Segment) error {
		count, err := s.matcher.count(ctx, segment, pickedIn(segment, s.picked))
		total.Add(int64(count))
		return err
	})
	return int(total.Load()), err
}

// hasLabels reports whether the hits are nodes of trees.
func (s *search) hasLabels() bool {
	_, tokens := s.matcher.(tokenMatcher)
	return !tokens
}

// sentences returns the picked sentences.
func (s *search) sentences() *roaring.Bitmap {
	if s.picked == nil {
		return allSentences(s.corpus)
	}
	return s.picked
}

// tokens returns the number of tokens in the picked sentences.
func (s *search) tokens(ctx context.Context) (total int, err error) {
	if s.picked == nil {
		return s.corpus.Tokens, nil
	}
	err = eachSentence(ctx, s.corpus, s.picked, func(segment *db.Segment, sentence int) error {
		start, end := segment.Bounds(sentence)
		total += end - start
		return nil
	})
	return total, err
}
