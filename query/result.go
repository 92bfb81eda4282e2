package query

import (
	"context"
	"errors"
	"iter"
)

// A Row has one Value for each column. It is the caller's to keep.
type Row []Value

// A Result is what one statement gives. It is valid until its handler returns.
type Result struct {
	Statement string   // as written
	Columns   []string // none for a statement that only checks or writes

	x     *execution
	next  func() ([]Row, bool)
	batch []Row
	err   error
}

// Rows yields the rows that have not been read yet. If the statement fails on
// the way they end early; Err then says why, and so does Run.
func (r *Result) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for more := true; more; r.batch, more = r.next() {
			for len(r.batch) > 0 {
				row := r.batch[0]
				if r.batch = r.batch[1:]; !yield(row) {
					return
				}
			}
		}
	}
}

// Err returns the error that ended the rows early, if one did.
func (r *Result) Err() error { return r.err }

// Notes returns the statement's messages for people, such as what it guessed or
// left out. They are complete once the rows have been read.
func (r *Result) Notes() []string { return r.x.notes }

// Total returns the number of rows that there would be without LIMIT and OFFSET.
// It is known once the rows have been read, if they were not cut short or the
// Request set CountRows.
func (r *Result) Total() (rows int, known bool) { return r.x.total, r.x.totalKnown }

// runStep runs the plan as a coroutine, a batch of rows ahead of handle. So a
// small result has let go of the database before its handler starts.
func (d *DB) runStep(ctx context.Context, s *script, step *step, handle func(*Result) error) error {
	x := &execution{store: d.store, request: s.request, noFiles: d.options.NoFiles}
	x.output = newOutput(step, s.request)
	result := &Result{Statement: step.Text, x: x}
	next, stop := iter.Pull(func(yield func([]Row) bool) {
		x.yield = yield
		if result.err = step.execute(ctx, d, x); result.err == nil && len(x.batch) > 0 {
			yield(x.batch)
		}
	})
	defer stop()
	result.next = next
	result.batch, _ = next()
	if step.assertion == nil {
		result.Columns = x.names
	}
	var handled error
	if result.err == nil && handle != nil {
		handled = handle(result)
	}
	if stop(); result.err != nil && !errors.Is(result.err, errAbandoned) {
		return s.locate(result.err, step.Pos.Offset)
	}
	return handled
}
