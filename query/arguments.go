package query

import (
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

// arguments reads the parts of a parsed statement. After a fault its methods
// return zero values and the first fault is reported, so prepare need not check each.
type arguments struct {
	*bql.Statement
	declared    *statement
	err         error
	optionsRead bool
}

// fail records err, if it is the first.
func (a *arguments) fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

// terms returns the terms of a clause, or those after the verb if keyword is "".
func (a *arguments) terms(keyword string) []*bql.Term {
	if keyword == "" {
		return a.Terms
	}
	if clause := a.Clause(keyword); clause != nil {
		return clause.Terms
	}
	return nil
}

// term returns the one term of a clause, or nil if there is no such clause.
func (a *arguments) term(keyword string) *bql.Term {
	terms := a.terms(keyword)
	if len(terms) == 0 {
		return nil
	}
	if len(terms) > 1 {
		a.fail(terms[1].Errorf("%s takes one of these, not a list", keyword))
	}
	return terms[0]
}

// text returns a term's one value as text, or "" for nil.
func (a *arguments) text(t *bql.Term) string {
	if t == nil {
		return ""
	}
	a.requireSingle(t)
	return t.Value.String()
}

func (a *arguments) requireSingle(t *bql.Term) {
	if !t.IsSingle() {
		a.fail(t.Errorf("one value goes here, not a range or a list"))
	}
}

// whole returns a term's first value, which must be a whole number that is not negative.
func (a *arguments) whole(t *bql.Term) int {
	value := t.ValueAs(corpus.KindInt)
	if value.Kind() != corpus.KindInt || value.Int() < 0 {
		a.fail(t.Errorf("a whole number of 0 or more goes here"))
		return 0
	}
	return value.Int()
}

// wholeRange reads n, or n..m.
func (a *arguments) wholeRange(t *bql.Term) (from, to int) {
	from = a.whole(t)
	if t.Upper == nil {
		return from, from
	}
	to = a.whole(t.Upper)
	if from > to {
		a.fail(t.Errorf("a range must rise"))
	}
	return from, to
}

// count returns the whole number of a clause, or fallback if there is no such clause.
func (a *arguments) count(keyword string, fallback int) int {
	t := a.term(keyword)
	if t == nil {
		return fallback
	}
	a.requireSingle(t)
	return a.whole(t)
}

// given returns the options of WITH as they were written.
func (a *arguments) given() []*bql.Option {
	if clause := a.Clause("WITH"); clause != nil {
		return clause.Options
	}
	return nil
}

// givenOption returns the value of an option as it was written, or nil.
func (a *arguments) givenOption(name string) *bql.Term {
	if i := slices.IndexFunc(a.given(), func(o *bql.Option) bool { return o.Name == name }); i >= 0 {
		return a.given()[i].Value
	}
	return nil
}

// options checks WITH against the statement's options and any more, and
// returns the values of them all, with their defaults.
func (a *arguments) options(more ...method.Option) method.Options {
	declared := slices.Concat(a.declared.options, more)
	values := make(method.Options, len(declared))
	for _, option := range declared {
		values[option.Name] = option.Default
	}
	a.eachOption(declared, func(option method.Option, t *bql.Term) {
		a.requireSingle(t)
		values[option.Name] = a.accept(option, t, t.ValueAs(option.Default.Kind()))
	})
	return values
}

func (a *arguments) eachOption(declared []method.Option, visit func(method.Option, *bql.Term)) {
	a.optionsRead = true
	var names []string
	for _, option := range declared {
		names = append(names, option.Name)
	}
	for _, given := range a.given() {
		switch at := slices.Index(names, given.Name); {
		case len(names) == 0:
			a.fail(syntax.Errorf(given.Pos.Offset, "there is no option %s: this takes none", given.Name))
		case at < 0:
			a.fail(syntax.Errorf(given.Pos.Offset, "there is no option %s%s", given.Name, suggest.Hint(given.Name, names)))
		case a.givenOption(given.Name) != given.Value:
			a.fail(syntax.Errorf(given.Pos.Offset, "option %s is given twice", given.Name))
		default:
			visit(declared[at], given.Value)
			continue
		}
		return
	}
}

func (a *arguments) accept(option method.Option, t *bql.Term, value Value) Value {
	for _, choice := range option.Choices {
		if strings.EqualFold(choice, value.String()) {
			value = corpus.Text(choice)
		}
	}
	if letter := corpus.Text(strings.ToUpper(value.String())); isGoldLabelCount(option.Name, letter) {
		return letter
	}
	accepted, err := option.Accept(value)
	if err != nil {
		a.fail(t.Errorf("%v", err))
		return option.Default
	}
	return accepted
}
