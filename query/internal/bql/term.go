package bql

import (
	"maps"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

// Errorf returns an error that points at the term.
func (t *Term) Errorf(format string, args ...any) error {
	return syntax.Errorf(t.Pos.Offset, format, args...)
}

// IsRegexp reports whether the term is in double quotes.
func (t *Term) IsRegexp() bool { return t.Token.Type == regexpToken }

// IsName reports whether the term is a name, and not a literal or a parameter.
func (t *Term) IsName() bool { return t.Token.Type == nameToken || t.Token.Type == quotedToken }

// IsParam reports whether the term is a parameter.
func (t *Term) IsParam() bool { return t.Token.Type == paramToken }

// IsNull reports whether the term is the bare word null.
func (t *Term) IsNull() bool { return isWord(t.Token, "null") }

// IsSingle reports whether the term is one value, and not a range or a list.
func (t *Term) IsSingle() bool { return t.Upper == nil && t.List == nil }

// ValueAs lets a parameter that was given as text, as all on a command line
// are, stand for a number or a boolean where one is wanted.
func (t *Term) ValueAs(want corpus.Kind) corpus.Value {
	text := t.Value.String()
	switch {
	case !t.IsParam() || t.Value.Kind() != corpus.KindText:
	case want == corpus.KindBool && (text == "true" || text == "false"):
		return corpus.Bool(text == "true")
	case want == corpus.KindInt || want == corpus.KindFloat:
		if number, err := corpus.ParseNumber(text); err == nil {
			return number
		}
	}
	return t.Value
}

// Locate moves a *syntax.Error in the term's text to its place in the script.
func (t *Term) Locate(err error) error {
	fault, ok := err.(*syntax.Error) //nolint:errorlint // a wrapped one says more than its place
	if !ok {
		return err
	}
	at := 0
	if raw := t.Token.Value; t.Token.Type == stringToken || t.IsRegexp() {
		at = 1
		for n := 0; n < fault.Offset && at < len(raw)-1; n, at = n+1, at+1 {
			if raw[at] == raw[0] {
				at++ // it was doubled
			}
		}
	}
	return &syntax.Error{Offset: t.Pos.Offset + at, Message: fault.Message}
}

// Locate moves a *syntax.Error in the pattern's text to its place in the script.
func (p *Pattern) Locate(err error) error {
	if fault, ok := err.(*syntax.Error); ok { //nolint:errorlint // as in Term.Locate
		return &syntax.Error{Offset: p.Pos.Offset + fault.Offset, Message: fault.Message}
	}
	return err
}

// Literal writes a value as BQL does.
func Literal(v corpus.Value) string {
	switch v.Kind() {
	case corpus.KindText:
		return "'" + strings.ReplaceAll(v.String(), "'", "''") + "'"
	case corpus.KindNull:
		return "null"
	default:
		return v.String()
	}
}

func unquote(text string) string {
	quote := text[:1]
	return strings.ReplaceAll(text[1:len(text)-1], quote+quote, quote)
}

func unquoteName(text string) string {
	if text[0] == '`' {
		return unquote(text)
	}
	return text
}

func bindAll(params map[string]corpus.Value, terms ...*Term) error {
	for _, t := range terms {
		if t == nil {
			continue
		}
		if err := t.bind(params); err != nil {
			return err
		}
		if err := bindAll(params, append(slices.Clip(t.List), t.Upper)...); err != nil {
			return err
		}
	}
	return nil
}

func (t *Term) bind(params map[string]corpus.Value) (err error) {
	switch text := t.Token.Value; t.Token.Type {
	case nameToken:
		t.Value = corpus.Text(text)
		if isWord(t.Token, "true", "false") {
			t.Value = corpus.Bool(isWord(t.Token, "true"))
		}
	case quotedToken, stringToken:
		t.Value = corpus.Text(unquote(text))
	case regexpToken:
		t.Value = corpus.Text(undoubleQuotes(text[1 : len(text)-1]))
	case numberToken:
		if t.Value, err = corpus.ParseNumber(text); err != nil {
			return t.Errorf("%v", err)
		}
	case paramToken:
		var bound bool
		if t.Value, bound = params[text[1:]]; !bound {
			return t.Errorf("the parameter %s has no value%s", text, suggest.Hint(text[1:], slices.Sorted(maps.Keys(params))))
		}
	}
	return nil
}

// undoubleQuotes leaves an escaped quote alone, even before another.
func undoubleQuotes(expression string) string {
	return strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `""`, `"`).Replace(expression)
}

func (s *Statement) bind() error {
	if err := s.Assert.bind(s.Params); err != nil {
		return err
	}
	terms := slices.Clone(s.Terms)
	for _, clause := range s.Clauses {
		terms = append(terms, clause.Terms...)
		for _, option := range clause.Options {
			option.Name, terms = strings.ToLower(option.Name), append(terms, option.Value)
		}
		for _, key := range clause.Order {
			key.Column = unquoteName(key.Column)
		}
		if err := clause.Condition.bind(s.Params); err != nil {
			return err
		}
	}
	return bindAll(s.Params, terms...)
}

// synonyms are other spellings of operators, with their tokens run together. != takes a list or a range too.
var synonyms = map[string]string{"==": "=", "NOTIN": "!="}

func (c *Condition) bind(params map[string]corpus.Value) error {
	return c.Walk(func(t *Test) error {
		if t.Contains != nil {
			return bindAll(params, t.Contains.Trees, t.Contains.Treebank)
		}
		t.Comparison.Field, t.Comparison.Operator = unquoteName(t.Comparison.Field), strings.ToUpper(t.Comparison.Operator)
		if plain, ok := synonyms[t.Comparison.Operator]; ok {
			t.Comparison.Operator = plain
		}
		return bindAll(params, t.Comparison.Modulus, t.Comparison.Operand, t.Comparison.Within)
	})
}

// Walk visits each search and comparison of the condition, which may be nil.
func (c *Condition) Walk(visit func(*Test) error) (err error) {
	if c == nil {
		return nil
	}
	for _, conjunction := range c.Or {
		for _, test := range conjunction.And {
			if test.Group != nil {
				err = test.Group.Walk(visit)
			} else {
				err = visit(test)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Negated reports whether the test has an odd number of NOTs.
func (t *Test) Negated() bool { return len(t.Nots)%2 == 1 }
