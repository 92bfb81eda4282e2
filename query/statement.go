package query

import (
	"context"
	"slices"
	"strings"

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

func tablePlan(table corpus.Table) plan {
	return plan{run: func(_ context.Context, x *execution) error { return x.Table(table) }}
}
