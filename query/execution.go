package query

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/output"
)

// An execution is one run of a plan: the database, and the way out for rows.
type execution struct {
	*output.Writer
	store   *db.DB
	request *Request
	noFiles bool
	notes   []string
	steps   int // of EXPLAIN, so far
}

// note adds a message for people, unless it is there already.
func (x *execution) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(x.notes, note) {
		x.notes = append(x.notes, note)
	}
}

// viewCorpus calls read with the named corpus, under the rules of db.View.
func (x *execution) viewCorpus(ctx context.Context, n name, read func(*db.Corpus) error) error {
	return x.store.View(ctx, func(s *db.Snapshot) error {
		c, err := n.findCorpus(s)
		if err != nil {
			return err
		}
		return read(c)
	})
}

// step adds a row to EXPLAIN's result. A negative estimate is none.
func (x *execution) step(estimate int, format string, args ...any) error {
	count := corpus.Int(estimate)
	if estimate < 0 {
		count = Value{}
	}
	x.steps++
	return x.Row(corpus.Int(x.steps), corpus.Text(fmt.Sprintf(format, args...)), count)
}

// plainSteps adds steps that have no estimate.
func (x *execution) plainSteps(steps []string) error {
	for _, step := range steps {
		if err := x.step(-1, "%s", step); err != nil {
			return err
		}
	}
	return nil
}

// runStep runs the plan as a coroutine, a batch of rows ahead of handle. So a
// small result has let go of the database before its handler starts.
func (d *DB) runStep(ctx context.Context, s *script, step *step, handle func(*Result) error) error {
	x := &execution{store: d.store, request: s.request, noFiles: d.options.NoFiles, notes: slices.Clone(step.notes)}
	shape := step.shape
	if s.request.MaxRows > 0 && step.Verb != "HELP" {
		shape = shape.OrLimit(s.request.MaxRows)
	}
	result := &Result{Statement: step.Text, x: x}
	next, stop := iter.Pull(func(yield func([][]Value) bool) {
		x.Writer = output.NewWriter(shape, s.request.CountRows, yield)
		result.err = x.Finish(d.execute(ctx, step, x))
	})
	defer stop()
	result.next = next
	result.batch, _ = next()
	result.Columns = x.Names()
	var handled error
	if result.err == nil && handle != nil {
		handled = handle(result)
	}
	stop() // the plan may yet fail as it ends
	if result.err != nil {
		return s.locate(result.err, step.Pos.Offset)
	}
	return handled
}

func (d *DB) execute(ctx context.Context, s *step, x *execution) error {
	switch {
	case s.Explain:
		return s.explain(ctx, x)
	case s.writes() && d.options.ReadOnly:
		return fmt.Errorf("%s is refused: %w", s.Verb, db.ErrReadOnly)
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return s.plan.run(ctx, x)
}

func (s *step) explain(ctx context.Context, x *execution) error {
	if err := x.Columns("step", "plan", "estimate"); err != nil {
		return err
	}
	if err := s.plan.explain(ctx, x); err != nil {
		return err
	}
	return x.plainSteps(s.shapeSteps)
}
