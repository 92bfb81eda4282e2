package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

// A statement declares one verb of BQL. Parsing, HELP, completion and the
// reference in the docs all come from this declaration.
type statement struct {
	bql.Form
	summary string // one line
	columns string // of the result, for HELP
	example string
	options []method.Option
	writes  bool // it changes the database
	exports bool // it writes a file
	// prepare checks all that can be checked without the database, so that a
	// mistake late in a script stops it before anything runs.
	prepare func(a *arguments) (plan, error)
}

// A plan is a statement that is ready to run.
type plan struct {
	run func(ctx context.Context, x *execution) error
	// explain adds the steps of EXPLAIN with x.step, and changes nothing.
	explain func(ctx context.Context, x *execution) error
	writes  bool // it changes the database, though other uses of its verb do not
}

// statements is sorted by verb. Each statement's file adds to it.
var statements []*statement

func declare(s statement) *statement {
	at, _ := slices.BinarySearchFunc(statements, s.Verb, func(other *statement, verb string) int { return strings.Compare(other.Verb, verb) })
	statements = slices.Insert(statements, at, &s)
	return &s
}

func findStatement(verb string) *statement {
	if i := slices.IndexFunc(statements, func(s *statement) bool { return s.Verb == verb }); i >= 0 {
		return statements[i]
	}
	return nil
}

type script struct {
	request *Request
	source  string
	steps   []*step
}

// A step is one statement of a script.
type step struct {
	*bql.Statement
	declared  *statement
	plan      plan
	shape     shape
	assertion *assertion
	notes     []string // on what it may not have been meant to say
}

func prepareScript(request *Request) (*script, error) {
	s := &script{request: request, source: request.Script}
	if len(s.source) <= bql.MaxScriptBytes {
		s.source = norm.NFC.String(s.source)
	}
	params := make(map[string]Value, len(request.Params))
	for name, value := range request.Params {
		if params[name] = value; value.Kind() == corpus.KindText {
			params[name] = corpus.Text(norm.NFC.String(value.String()))
		}
	}
	forms := make([]bql.Form, len(statements))
	for i, declared := range statements {
		forms[i] = declared.Form
	}
	parsed, err := bql.Parse(s.source, params, forms)
	if err != nil {
		return nil, s.locate(err, 0)
	}
	for _, statement := range parsed {
		s.steps = append(s.steps, &step{Statement: statement, declared: findStatement(statement.Verb)})
	}
	for _, step := range s.steps {
		if err := step.prepare(); err != nil {
			return nil, s.locate(err, step.Pos.Offset)
		}
	}
	return s, nil
}

func (s *step) prepare() (err error) {
	a := &arguments{Statement: s.Statement, declared: s.declared}
	s.shape, s.assertion = a.shape(), a.assertion()
	s.plan, err = s.declared.prepare(a)
	if a.err == nil && err == nil && !a.optionsRead {
		a.options()
	}
	if a.err != nil {
		return a.err
	}
	s.notes = s.cautions()
	if err == nil && s.Explain && s.plan.explain == nil {
		return fmt.Errorf("%s has no plan to explain: it does just what it says", s.Verb)
	}
	return err
}

// An execution is one run of a plan: the database, and the way out for rows.
type execution struct {
	output
	store   *db.DB
	request *Request
	noFiles bool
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
	return x.row(corpus.Int(x.steps), corpus.Text(fmt.Sprintf(format, args...)), count)
}

func (s *step) execute(ctx context.Context, d *DB, x *execution) (err error) {
	if s.assertion != nil {
		x.watch = s.assertion.start()
	}
	x.notes = slices.Clone(s.notes)
	switch {
	case s.Explain:
		if err = x.columns("step", "plan", "estimate"); err == nil {
			err = s.plan.explain(ctx, x)
		}
	case (s.declared.writes || s.plan.writes) && d.options.ReadOnly:
		return fmt.Errorf("%s is refused: %w", s.Verb, db.ErrReadOnly)
	default:
		if err = ctx.Err(); err == nil {
			err = s.plan.run(ctx, x)
		}
	}
	return x.finish(err)
}
