package tokenpattern

import (
	"slices"
	"strconv"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/syntax"
)

// A builder turns syntax into expressions. It keeps the first error, and then
// builds only placeholders.
type builder struct {
	*Pattern
	params map[string]corpus.Value
	err    error
}

func (b *builder) fail(offset int, format string, args ...any) *expression {
	if b.err == nil {
		b.err = syntax.Errorf(offset, format, args...)
	}
	return token(&test{})
}

func (b *builder) limited(e *expression, offset int) *expression {
	if e.steps > maxSteps {
		return b.tooLong(offset)
	}
	return e
}

func (b *builder) tooLong(offset int) *expression {
	return b.fail(offset, "with its repeats written out, the pattern is longer than the limit of %d tokens", maxSteps)
}

func (b *builder) choice(s *choiceSyntax) *expression {
	var options []*expression
	for _, option := range s.Options {
		var items []*expression
		for _, item := range option.Items {
			items = append(items, b.item(item))
		}
		options = append(options, b.limited(sequence(items), option.Items[0].Pos.Offset))
	}
	return b.limited(choice(options), s.Options[0].Items[0].Pos.Offset)
}

func (b *builder) item(s *itemSyntax) *expression {
	e := token(&test{})
	switch {
	case b.err != nil:
	case s.Value != nil:
		e = b.words(s.Value)
	case s.Test != nil:
		e = token(b.test(s.Test))
	case s.Group != nil:
		e = b.choice(s.Group)
	case s.Edge == "<s>":
		e, b.edges = &expression{form: formStart, steps: 1}, true
	case s.Edge == "</s>":
		e, b.edges = &expression{form: formEnd, steps: 1}, true
	}
	if s.Repeat != nil {
		return b.repeat(e, s.Repeat)
	}
	return e
}

func (b *builder) repeat(body *expression, s *repeatSyntax) *expression {
	count := func(digits string, otherwise int) int {
		if digits == "" {
			return otherwise
		}
		n, err := strconv.Atoi(digits)
		if err != nil || n > maxRepeat {
			b.fail(s.Pos.Offset, "the repeat count is above the limit of %d", maxRepeat)
			return 1
		}
		return n
	}
	least, most := count(s.Least, 0), count(s.Most, unbounded)
	switch {
	case s.Mark == "?":
		most = 1
	case s.Mark == "+":
		least = 1
	case s.Mark == "*":
	case s.Least+s.Most == "" || !s.Comma && s.Most != "" || least > most:
		return b.fail(s.Pos.Offset, "a repeat is {n}, {m,}, {,n} or {m,n} with m at most n")
	case !s.Comma:
		most = least
	}
	return b.limited(repeat(body, least, most), s.Pos.Offset)
}

// words builds a value that stands outside brackets, and so tests words.
func (b *builder) words(s *valueSyntax) *expression {
	if s.Text[0] == '"' {
		return token(b.atom(corpus.WordLayer, s.Pos.Offset, s, b.text(s)))
	}
	var tokens []*expression
	// Thin and no-break spaces may be part of a word, so they do not split.
	for word := range strings.FieldsFuncSeq(b.text(s), func(r rune) bool { return strings.ContainsRune(" \t\r\n\f\v\u3000", r) }) {
		if len(tokens) == maxSteps {
			return b.tooLong(s.Pos.Offset)
		}
		tokens = append(tokens, token(b.atom(corpus.WordLayer, s.Pos.Offset, s, word)))
	}
	if tokens == nil {
		return b.fail(s.Pos.Offset, "%.40s holds no tokens", s.Text)
	}
	return sequence(tokens)
}

func (b *builder) text(s *valueSyntax) string {
	if name, ok := strings.CutPrefix(s.Text, "$"); ok {
		value, bound := b.params[name]
		if !bound {
			b.fail(s.Pos.Offset, "the parameter %s has no value", s.Text)
		}
		return value.String()
	}
	inner := s.Text[1 : len(s.Text)-1]
	if s.Text[0] == '"' {
		return regexpQuotes.Replace(inner)
	}
	return strings.ReplaceAll(inner, "''", "'")
}

// The first pair keeps an escaped backslash from escaping a quote after it.
var regexpQuotes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `""`, `"`)

func (b *builder) test(s *anySyntax) *test {
	either := &test{any: true}
	for _, option := range s.Options {
		every := &test{}
		for _, term := range option.Terms {
			every.parts = append(every.parts, b.term(term))
		}
		either.parts = append(either.parts, every.unwrapped())
	}
	return either.unwrapped()
}

func (t *test) unwrapped() *test {
	if len(t.parts) == 1 {
		return t.parts[0]
	}
	return t
}

func (b *builder) term(s *termSyntax) *test {
	var t *test
	if s.Group != nil {
		t = b.test(s.Group)
	} else {
		t = b.atom(s.Layer, s.Pos.Offset, s.Value, b.text(s.Value))
		t.negated = s.Operator == "!="
	}
	t.negated = t.negated != (len(s.Nots)%2 == 1)
	return t
}

func (b *builder) atom(layer string, layerOffset int, s *valueSyntax, text string) *test {
	flags := strings.ReplaceAll(s.Flags, "%", "")
	if strings.Trim(flags, "cdl") != "" {
		b.fail(s.Pos.Offset, "the flags are %%c (ignore case), %%d (ignore diacritics) and %%l (literal), not %.20s", s.Flags)
	}
	if len(b.atoms) == maxSteps {
		b.fail(s.Pos.Offset, "the pattern tests more values than the limit of %d; join them in one, as \"a|b|c\"", maxSteps)
	}
	if b.err != nil {
		return &test{}
	}
	literal := s.Text[0] != '"' || strings.Contains(flags, "l")
	a := &atom{index: len(b.atoms), layer: layer, source: quote(text, literal, flags)}
	if i := slices.IndexFunc(b.atoms, func(old *atom) bool { return old.source == a.source && old.layer == layer }); i >= 0 {
		return &test{atom: b.atoms[i]}
	}
	if b.err = a.compile(text, literal, flags, s.Pos.Offset); b.err != nil {
		return &test{}
	}
	if !slices.ContainsFunc(b.layers, func(use LayerUse) bool { return use.Name == layer }) {
		b.layers = append(b.layers, LayerUse{layer, layerOffset})
	}
	b.atoms = append(b.atoms, a)
	return &test{atom: a}
}

func quote(text string, literal bool, flags string) string {
	if flags != "" {
		flags = "%" + flags
	}
	if literal {
		return "'" + strings.ReplaceAll(text, "'", "''") + "'" + flags
	}
	return `"` + strings.ReplaceAll(text, `"`, `\"`) + `"` + flags
}
