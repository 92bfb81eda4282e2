package query

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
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

func allSentences(c *db.Corpus) *roaring.Bitmap {
	all := roaring.New()
	all.AddRange(0, uint64(c.Sentences))
	return all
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
	test, err := compileComparison(comparison)
	if name := strings.ToLower(comparison.Field); err == nil && slices.Contains(numericFields, name) {
		err = requireNumbers(name, comparison.Operand)
	}
	return func(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
		read, err := findField(c, comparison.Field, comparison.Pos.Offset)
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

// A field gives a value for a sentence of a segment; null if it has none.
type field func(s *db.Segment, sentence int) Value

var numericFields = []string{"words", "tokens", "sentence"}

var builtInFields = map[string]field{
	"words":    func(s *db.Segment, i int) Value { return corpus.Int(s.Words(i)) },
	"sentence": func(s *db.Segment, i int) Value { return corpus.Int(s.First + i + 1) },
	"document": func(s *db.Segment, i int) Value { return corpus.Text(s.Document(i).Name) },
	"file":     func(s *db.Segment, i int) Value { return corpus.Text(s.Document(i).Source.Path) },
	"tokens": func(s *db.Segment, i int) Value {
		start, end := s.Bounds(i)
		return corpus.Int(end - start)
	},
}

// findField returns a built-in field, or an item of metadata that some sentence
// or document has. The prefix "meta." reaches metadata that a built-in field hides.
func findField(c *db.Corpus, name string, offset int) (field, error) {
	if read := builtInFields[strings.ToLower(name)]; read != nil {
		return read, nil
	}
	name = strings.TrimPrefix(name, "meta.")
	known := map[string]bool{}
	for attribute := range allAttributes(c) {
		if attribute.Name == name {
			return metadataField(name), nil
		}
		known[attribute.Name] = true
	}
	names := slices.Concat(slices.Sorted(maps.Keys(builtInFields)), slices.Sorted(maps.Keys(known)))
	return nil, syntax.Errorf(offset, "the sentences of %s have no field or metadata %s%s", c.Name, name, suggest.Hint(name, names))
}

func metadataField(name string) field {
	return func(s *db.Segment, i int) Value {
		for _, attributes := range [...][]corpus.Attribute{s.Meta(i), s.Document(i).Meta} {
			for _, attribute := range attributes {
				if attribute.Name == name {
					return corpus.Text(attribute.Value)
				}
			}
		}
		return Value{}
	}
}

func allAttributes(c *db.Corpus) func(yield func(corpus.Attribute) bool) {
	return func(yield func(corpus.Attribute) bool) {
		stops := func(attribute corpus.Attribute) bool { return !yield(attribute) }
		for _, s := range c.Segments {
			for _, document := range s.Documents() {
				if slices.ContainsFunc(document.Meta, stops) {
					return
				}
			}
			for i := range s.Sentences {
				if slices.ContainsFunc(s.Meta(i), stops) {
					return
				}
			}
		}
	}
}

// eachSentence visits the picked sentences in order: each one's segment and its number there.
func eachSentence(ctx context.Context, c *db.Corpus, picked *roaring.Bitmap, visit func(s *db.Segment, sentence int) error) error {
	var s *db.Segment
	for it, n := picked.Iterator(), 0; it.HasNext(); n++ {
		if n%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		sentence := int(it.Next())
		if s == nil || sentence >= s.First+s.Sentences {
			s, _ = c.Locate(sentence)
		}
		if err := visit(s, sentence-s.First); err != nil {
			return err
		}
	}
	return nil
}
