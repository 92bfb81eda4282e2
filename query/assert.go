package query

import (
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

// rowsField is the number of rows, which ASSERT can test like a column.
const rowsField = "rows"

// A rowCondition is a condition on the columns of a result, for HAVING and ASSERT.
type rowCondition struct {
	*bql.Condition
	comparisons []*bql.Comparison
	tests       map[*bql.Comparison]predicate
}

func (a *arguments) rowCondition(condition *bql.Condition) *rowCondition {
	c := &rowCondition{Condition: condition, tests: map[*bql.Comparison]predicate{}}
	a.fail(condition.Walk(func(t *bql.Test) (err error) {
		if t.Contains != nil {
			return syntax.Errorf(a.Pos.Offset, "CONTAINS picks sentences, so it goes in WHERE")
		}
		c.comparisons = append(c.comparisons, t.Comparison)
		c.tests[t.Comparison], err = compileComparison(t.Comparison)
		return err
	}))
	return c
}

func findColumn(columns []string, name string, offset int) (int, error) {
	at := slices.Index(columns, name)
	if at < 0 {
		at = slices.IndexFunc(columns, func(column string) bool { return strings.EqualFold(column, name) })
	}
	if at < 0 {
		return 0, syntax.Errorf(offset, "the result has no column %s%s", name, suggest.Hint(name, columns))
	}
	return at, nil
}

func (c *rowCondition) compile(columns []string) (func(Row) bool, error) {
	at := map[*bql.Comparison]int{}
	for _, comparison := range c.comparisons {
		var err error
		if at[comparison], err = findColumn(columns, comparison.Field, comparison.Pos.Offset); err != nil {
			return nil, err
		}
	}
	var holds func(*bql.Condition, Row) bool
	holds = func(condition *bql.Condition, row Row) bool {
		return slices.ContainsFunc(condition.Or, func(all *bql.Conjunction) bool {
			return !slices.ContainsFunc(all.And, func(t *bql.Test) bool {
				if t.Group != nil {
					return holds(t.Group, row) == t.Negated()
				}
				return c.tests[t.Comparison](row[at[t.Comparison]]) == t.Negated()
			})
		})
	}
	return func(row Row) bool { return holds(c.Condition, row) }, nil
}

// An assertion is ASSERT [ANY] condition FOR statement.
type assertion struct {
	*rowCondition
	source    string
	any       bool
	countRows bool // it tests the number of rows, and no column
}

func (a *arguments) assertion() *assertion {
	if a.Assert == nil {
		return nil
	}
	check := &assertion{rowCondition: a.rowCondition(a.Assert), source: a.AssertionSource(), any: a.Any}
	for i, comparison := range check.comparisons {
		if counts := strings.EqualFold(comparison.Field, rowsField); i == 0 {
			check.countRows = counts
		} else if counts != check.countRows {
			a.fail(syntax.Errorf(comparison.Pos.Offset, "rows counts the whole result, so it needs an ASSERT of its own"))
		}
	}
	return check
}

// A watch is an assertion at work on one result.
type watch struct {
	*assertion
	names        []string
	holds        func(Row) bool
	rows, passed int
	failed       Row // the first that did not pass
	failedAt     int
}

func (a *assertion) start() *watch { return &watch{assertion: a} }

func (w *watch) columns(names []string) (err error) {
	if w.names = names; !w.countRows {
		w.holds, err = w.compile(names)
	}
	return err
}

func (w *watch) row(row Row) {
	if w.rows++; w.countRows || w.holds(row) {
		w.passed++
	} else if w.failed == nil {
		w.failed, w.failedAt = row, w.rows
	}
}

func (w *watch) verdict() error {
	switch {
	case w.countRows:
		holds, err := w.compile([]string{rowsField})
		if err != nil || holds(Row{corpus.Int(w.rows)}) {
			return err
		}
		return fmt.Errorf("%w: expected %s, but rows = %d", ErrAssertion, w.source, w.rows)
	case w.rows == 0:
		return fmt.Errorf("%w: expected %s, but there are no rows", ErrAssertion, w.source)
	case w.passed == w.rows || w.any && w.passed > 0:
		return nil
	}
	var found []string
	for i, column := range w.names {
		if slices.ContainsFunc(w.comparisons, func(c *bql.Comparison) bool { return strings.EqualFold(c.Field, column) }) {
			found = append(found, column+" = "+literal(w.failed[i]))
		}
	}
	place := ""
	if w.rows > 1 {
		place = fmt.Sprintf(" in row %d of %d", w.failedAt, w.rows)
	}
	return fmt.Errorf("%w: expected %s, but %s%s", ErrAssertion, w.source, strings.Join(found, ", "), place)
}

// literal writes a value as BQL does.
func literal(v Value) string {
	switch v.Kind() {
	case corpus.KindText:
		return "'" + strings.ReplaceAll(v.String(), "'", "''") + "'"
	case corpus.KindNull:
		return "null"
	default:
		return v.String()
	}
}
