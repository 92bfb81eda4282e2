package query

import (
	"context"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/predicate"
)

// A selector returns sentences of a corpus, numbered from 0, in a bitmap that
// is the caller's and does not point into the file.
type selector func(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error)

// A filter is a WHERE clause. The nil filter picks every sentence.
type filter struct {
	source    string
	params    map[string]Value
	condition *bql.Condition
	tests     map[*bql.Test]selector
}

// where returns the statement's WHERE clause, or nil.
func (a *arguments) where() *filter { return a.filter("WHERE") }

func (a *arguments) filter(keyword string) *filter {
	clause := a.Clause(keyword)
	if clause == nil {
		return nil
	}
	f := &filter{condition: clause.Condition}
	f.source, f.params = a.ConditionSource(clause)
	a.fail(f.compile(a.Params))
	return f
}

// storedFilter returns the filter of a recipe.
func storedFilter(recipe db.Recipe) (f *filter, err error) {
	if recipe.Where == "" {
		return nil, nil
	}
	f = &filter{source: recipe.Where, params: recipe.Parameters}
	if f.condition, err = bql.ParseCondition(f.source, f.params); err != nil {
		return nil, err
	}
	return f, f.compile(f.params)
}

func (f *filter) compile(params map[string]Value) error {
	f.tests = map[*bql.Test]selector{}
	return f.condition.Walk(func(t *bql.Test) (err error) {
		if t.Contains != nil {
			f.tests[t], err = prepareContains(t.Contains, params)
		} else {
			f.tests[t], err = prepareComparison(t.Comparison)
		}
		return err
	})
}

// sentences is a selector.
func (f *filter) sentences(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
	if f == nil {
		return allSentences(c), nil
	}
	return f.evaluate(ctx, c, f.condition)
}

func (f *filter) evaluate(ctx context.Context, c *db.Corpus, condition *bql.Condition) (*roaring.Bitmap, error) {
	union := roaring.New()
	for _, conjunction := range condition.Or {
		common := allSentences(c)
		for _, test := range conjunction.And {
			var picked *roaring.Bitmap
			var err error
			if test.Group != nil {
				picked, err = f.evaluate(ctx, c, test.Group)
			} else {
				picked, err = f.tests[test](ctx, c)
			}
			if err != nil {
				return nil, err
			}
			if test.Negated() {
				common.AndNot(picked)
			} else {
				common.And(picked)
			}
		}
		union.Or(common)
	}
	return union, nil
}

// explain adds the filter's step to EXPLAIN, if there is a filter.
func (f *filter) explain(ctx context.Context, x *execution, c *db.Corpus) error {
	if f == nil {
		return nil
	}
	picked, err := f.sentences(ctx, c)
	if err != nil {
		return err
	}
	return x.step(int(picked.GetCardinality()), "pick the sentences where %s", f.source)
}

func prepareComparison(comparison *bql.Comparison) (selector, error) {
	test, err := predicate.Compile(comparison)
	if name := strings.ToLower(comparison.Field); err == nil && slices.Contains(numericFields, name) {
		err = predicate.RequireNumbers(name, comparison.Operand)
	}
	return func(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
		read, err := findField(c, mention{comparison.Field, comparison.Pos.Offset})
		if err != nil {
			return nil, err
		}
		picked := make([]*roaring.Bitmap, len(c.Segments))
		err = c.EachSegment(ctx, func(i int, s *db.Segment) error {
			picked[i] = roaring.New()
			var last Value // a document's sentences share their value
			passes := test(last)
			for sentence := range s.Sentences {
				if value := read(s, sentence); value != last {
					last, passes = value, test(value)
				}
				if passes {
					picked[i].AddInt(s.First + sentence)
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		return roaring.FastOr(picked...), nil
	}, err
}
