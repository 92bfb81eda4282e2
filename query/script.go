package query

import (
	"fmt"

	"golang.org/x/text/unicode/norm"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/output"
)

// A script is a request whose statements are parsed and prepared.
type script struct {
	request *Request
	source  string
	steps   []*step
}

// A step is one statement of a script.
type step struct {
	*bql.Statement
	declared   *statement
	plan       plan
	shape      output.Shape
	shapeSteps []string // under EXPLAIN, what the statement's own shape would do
	notes      []string // on what it may not have been meant to say
}

func prepareScript(request *Request) (*script, error) {
	s := &script{request: request, source: request.Script}
	if len(s.source) <= bql.MaxScriptBytes {
		s.source = norm.NFC.String(s.source)
	}
	params := make(map[string]Value, len(request.Params))
	for name, value := range request.Params {
		if value.Kind() == corpus.KindText {
			value = corpus.Text(norm.NFC.String(value.String()))
		}
		params[name] = value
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
	s.shape, err = output.NewShape(s.Statement, a.count("OFFSET", 0), a.count("LIMIT", output.NoLimit))
	a.fail(err)
	if s.Explain {
		s.shapeSteps, s.shape = s.shape.Explain()
	}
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

func (s *step) writes() bool { return s.declared.writes || s.plan.writes }
