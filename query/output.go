package query

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
)

const batchRows = 1024

// x.row returns these to stop a plan, which must pass them up.
var (
	errEnough    = errors.New("the limit is reached")
	errAbandoned = errors.New("nobody reads the rows")
)

// A shape is the clauses that work on any result, in the order that they apply.
type shape struct {
	having        *rowCondition
	order         []*bql.SortKey
	offset, limit int // a limit of -1 is none
}

func (a *arguments) shape() shape {
	s := shape{offset: a.count("OFFSET", 0), limit: a.count("LIMIT", -1)}
	if clause := a.Clause("ORDER BY"); clause != nil {
		s.order = clause.Order
	}
	if clause := a.Clause("HAVING"); clause != nil {
		s.having = a.rowCondition(clause.Condition)
	}
	return s
}

// An output takes a plan's rows, shapes them, and passes them on in batches.
type output struct {
	shape
	countAll bool
	yield    func([]Row) bool
	watch    *watch // takes the rows instead, under ASSERT
	// sortKeys lets a plan say what ORDER BY compares for a column, if not its value.
	sortKeys map[string]func(Value) Value

	names      []string
	keep       func(Row) bool
	held       []Row // for ORDER BY, each followed by its sort keys
	keyOf      []func(Row) Value
	batch      []Row
	notes      []string
	steps      int
	passed     int // rows that HAVING let through
	total      int
	totalKnown bool
}

func newOutput(s *step, request *Request) output {
	o := output{shape: s.shape, countAll: request.CountRows && s.assertion == nil}
	if o.limit < 0 && request.MaxRows > 0 && s.assertion == nil && s.Verb != "HELP" {
		o.limit = request.MaxRows
	}
	return o
}

// note adds a message for people, unless it is there already.
func (o *output) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(o.notes, note) {
		o.notes = append(o.notes, note)
	}
}

// columns names the result's columns. A plan calls it once, before its first
// row and before it changes anything, since a clause may name a wrong column.
func (o *output) columns(names ...string) (err error) {
	o.names = names
	if o.having != nil {
		if o.keep, err = o.having.compile(names); err != nil {
			return err
		}
	}
	for _, key := range o.order {
		column, err := findColumn(names, key.Column, key.Pos.Offset)
		if err != nil {
			return err
		}
		keyOf := func(row Row) Value { return row[column] }
		if convert := o.sortKeys[names[column]]; convert != nil {
			keyOf = func(row Row) Value { return convert(row[column]) }
		}
		o.keyOf = append(o.keyOf, keyOf)
	}
	if o.watch != nil {
		return o.watch.columns(names)
	}
	return nil
}

func (o *output) end() int {
	if o.limit < 0 || o.limit > math.MaxInt-o.offset {
		return math.MaxInt
	}
	return o.offset + o.limit
}

// needed returns how many of the plan's first rows can show in the result, or
// math.MaxInt. A plan may stop after so many, if it calls setTotal or countAll is false.
func (o *output) needed() int {
	if o.having != nil || o.order != nil {
		return math.MaxInt
	}
	return o.end()
}

// setTotal says how many rows the plan has in all, which saves counting them.
func (o *output) setTotal(rows int) {
	if o.having == nil {
		o.total, o.totalKnown = rows, true
	}
}

// row adds a row, and keeps the slice.
func (o *output) row(values ...Value) error {
	if o.keep != nil && !o.keep(values) {
		return nil
	}
	o.passed++
	if o.order != nil {
		o.hold(values)
		return nil
	}
	if o.passed > o.offset && o.passed <= o.end() {
		if err := o.emit(values); err != nil {
			return err
		}
	}
	if o.passed >= o.end() && (!o.countAll || o.totalKnown) {
		return errEnough
	}
	return nil
}

// table makes t the whole result.
func (o *output) table(t corpus.Table) error {
	if err := o.columns(t.Columns...); err != nil {
		return err
	}
	o.setTotal(len(t.Rows))
	for _, row := range t.Rows {
		if err := o.row(row...); err != nil {
			return err
		}
	}
	return nil
}

// hold keeps a row for sorting. Under a limit it keeps twice that many at most.
func (o *output) hold(row Row) {
	row = slices.Grow(slices.Clip(row), len(o.keyOf))
	for _, keyOf := range o.keyOf {
		row = append(row, keyOf(row))
	}
	if o.held = append(o.held, row); len(o.held) > batchRows && len(o.held)/2 > o.end() {
		o.sortHeld()
	}
}

func (o *output) sortHeld() {
	slices.SortStableFunc(o.held, func(a, b Row) int {
		for i, key := range o.order {
			if c := a[len(o.names)+i].Compare(b[len(o.names)+i]); c != 0 && key.Descending {
				return -c
			} else if c != 0 {
				return c
			}
		}
		return 0
	})
	o.held = o.held[:min(len(o.held), o.end())]
}

func (o *output) emit(row Row) error {
	if o.watch != nil {
		o.watch.row(row)
		return nil
	}
	if len(o.batch) == batchRows {
		if err := o.flush(); err != nil {
			return err
		}
	}
	o.batch = append(o.batch, row)
	return nil
}

// flush hands the rows so far to the reader.
func (o *output) flush() error {
	batch := o.batch
	if o.batch = nil; len(batch) > 0 && !o.yield(batch) {
		return errAbandoned
	}
	return nil
}

// finish takes the error of the plan, and returns that of the statement.
func (o *output) finish(err error) error {
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if err == nil && !o.totalKnown && (o.passed < o.needed() || o.countAll) {
		o.total, o.totalKnown = o.passed, true
	}
	o.sortHeld()
	for _, row := range o.held[min(o.offset, len(o.held)):] {
		if err := o.emit(slices.Clip(row[:len(o.names)])); err != nil {
			return err
		}
	}
	if o.watch != nil {
		return o.watch.verdict()
	}
	return nil
}
