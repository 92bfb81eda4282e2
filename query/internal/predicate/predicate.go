// Package predicate compiles one comparison of WHERE, HAVING or ASSERT.
package predicate

import (
	"math"
	"slices"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/syntax"
)

// A Func is the right side of a comparison: it tests the value on the left.
// Null, which a missing item of metadata is, fails all but != and = null.
type Func func(corpus.Value) bool

// Compile returns the test that a comparison makes.
func Compile(c *bql.Comparison) (Func, error) {
	test, err := compileOperator(c)
	if err != nil || c.Modulus == nil {
		return test, err
	}
	modulus := c.Modulus.ValueAs(corpus.KindInt)
	if modulus.Kind() != corpus.KindInt || modulus.Int() < 1 {
		return nil, c.Modulus.Errorf("a whole number above 0 goes after %%")
	}
	return func(v corpus.Value) bool {
		v = asNumber(v)
		return v.Kind() == corpus.KindInt && test(corpus.Int(v.Int()%modulus.Int()))
	}, nil
}

func compileOperator(c *bql.Comparison) (Func, error) {
	equality := c.Operator == "=" || c.Operator == "IN"
	if c.Within != nil {
		target, tolerance := c.Operand.ValueAs(corpus.KindFloat), c.Within.ValueAs(corpus.KindFloat)
		if c.Operator != "=" || !target.IsNumber() || !tolerance.IsNumber() || !c.Operand.IsSingle() {
			return nil, c.Within.Errorf("WITHIN goes with = and two numbers, as in f1 = 57.6 WITHIN 0.3")
		}
		// The slack keeps 57.9 within 0.3 of 57.6, which binary fractions would not.
		return func(v corpus.Value) bool {
			v = asNumber(v)
			return v.IsNumber() && math.Abs(v.Float()-target.Float()) <= tolerance.Float()+1e-9
		}, nil
	}
	if equality || c.Operator == "!=" || c.Operator == "<>" {
		matches, err := compileMatch(c.Operand)
		return func(v corpus.Value) bool { return matches(v) == equality }, err
	}
	if !c.Operand.IsSingle() || c.Operand.IsRegexp() || c.Operand.IsNull() {
		return nil, c.Operand.Errorf("%s takes one number, or text in single quotes", c.Operator)
	}
	signs := map[string][]int{"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}[c.Operator]
	compare := comparer(c.Operand)
	return func(v corpus.Value) bool {
		sign, ok := compare(v)
		return ok && slices.Contains(signs, sign)
	}, nil
}

// compileMatch tests for a value, null, a regular expression, a range, or any of a list.
func compileMatch(t *bql.Term) (Func, error) {
	switch {
	case t.List != nil:
		tests := make([]Func, len(t.List))
		for i, item := range t.List {
			var err error
			if tests[i], err = compileMatch(item); err != nil {
				return nil, err
			}
		}
		return func(v corpus.Value) bool { return slices.ContainsFunc(tests, func(test Func) bool { return test(v) }) }, nil
	case t.Upper != nil:
		low, high := comparer(t), comparer(t.Upper)
		return func(v corpus.Value) bool {
			below, okLow := low(v)
			above, okHigh := high(v)
			return okLow && okHigh && below >= 0 && above <= 0
		}, nil
	case t.IsNull():
		return func(v corpus.Value) bool { return v.Kind() == corpus.KindNull }, nil
	case t.IsRegexp():
		expression, err := syntax.CompileRegexp(t.Value.String(), t.Pos.Offset, true)
		return func(v corpus.Value) bool { return v.Kind() != corpus.KindNull && expression.MatchString(v.String()) }, err
	}
	compare := comparer(t)
	return func(v corpus.Value) bool {
		sign, ok := compare(v)
		return ok && sign == 0
	}, nil
}

// comparer compares values with a term: as numbers if the term is one, since
// metadata is stored as text, and else as text.
func comparer(t *bql.Term) func(corpus.Value) (sign int, ok bool) {
	number, text := t.ValueAs(corpus.KindFloat), corpus.Text(t.Value.String())
	return func(v corpus.Value) (int, bool) {
		if number.IsNumber() {
			if n := asNumber(v); n.IsNumber() {
				return n.Compare(number), true
			} else if t.Value.IsNumber() {
				return 0, false
			}
		}
		return corpus.Text(v.String()).Compare(text), v.Kind() != corpus.KindNull && (!v.IsNumber() || !t.IsName())
	}
}

func asNumber(v corpus.Value) corpus.Value {
	if v.Kind() == corpus.KindText {
		v, _ = corpus.ParseNumber(v.String()) // null if it is none
	}
	return v
}

// RequireNumbers refuses text on the right of a field that is a number, where it could only mislead.
func RequireNumbers(field string, t *bql.Term) error {
	if t == nil {
		return nil
	}
	if t.List == nil && !t.ValueAs(corpus.KindFloat).IsNumber() {
		return t.Errorf("%s is a number, and this is not", field)
	}
	for _, item := range append(slices.Clip(t.List), t.Upper) {
		if err := RequireNumbers(field, item); err != nil {
			return err
		}
	}
	return nil
}
