package treepattern

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"bracketdb/db/corpus"
	"bracketdb/query/internal/syntax"
)

// A Label describes one node: NP, @NP|VP, !/^NN/ or __.
type Label struct {
	index       int
	source      string
	negated     bool
	category    bool // function tags are ignored
	anything    bool
	root        bool
	literals    []string // sorted
	expressions []*regexp.Regexp
	confident   func(float32) bool // nil if confidence is not tested
}

// String returns the description as a pattern would spell it.
func (l *Label) String() string { return l.source }

// Literals returns every text that matches, if the label is a plain list.
func (l *Label) Literals() ([]string, bool) {
	return l.literals, !l.negated && !l.category && !l.anything && !l.root && l.expressions == nil
}

// Matches reports whether a bracket's label, a tag or a word fits the description.
func (l *Label) Matches(text string) bool {
	if l.category {
		if len(l.literals) == 1 && !l.anything && l.expressions == nil && !strings.HasPrefix(text, l.literals[0]) {
			return l.negated // most nodes fail here, which saves looking for their function tags
		}
		text = corpus.Category(text)
	}
	found := l.anything
	if len(l.literals) == 1 {
		found = found || l.literals[0] == text
	} else if !found {
		_, found = slices.BinarySearch(l.literals, text)
	}
	for _, expression := range l.expressions {
		found = found || expression.MatchString(text)
	}
	return found != l.negated
}

var quotedEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (b *builder) label(s *descriptionSyntax) *Label {
	l := &Label{index: len(b.labels), negated: s.Negated, category: s.Category}
	b.labels = append(b.labels, l)
	var texts []string
	for _, option := range s.Labels {
		text := norm.NFC.String(option.Text)
		texts = append(texts, text)
		switch {
		case text == "__":
			l.anything = true
		case text == "_ROOT_":
			l.root = true
			if len(s.Labels) > 1 {
				b.fail(option.Pos.Offset, "_ROOT_ cannot be one of several labels")
			}
		case text[0] == '/':
			l.expressions = append(l.expressions, b.expression(text[1:len(text)-1], option.Pos.Offset))
		case text[0] == '"':
			l.literals = append(l.literals, quotedEscapes.Replace(text[1:len(text)-1]))
		default:
			l.literals = append(l.literals, text)
		}
	}
	slices.Sort(l.literals)
	l.source = strings.Join(texts, "|")
	if l.category {
		l.source = "@" + l.source
	}
	if l.negated {
		l.source = "!" + l.source
	}
	if s.Confidence != nil {
		l.confident = b.confidence(s.Confidence)
	}
	return l
}

func (b *builder) expression(text string, offset int) *regexp.Regexp {
	compiled, err := syntax.CompileRegexp(text, offset, false)
	if b.err == nil {
		b.err = err
	}
	return compiled
}

func (b *builder) confidence(s *confidenceSyntax) func(float32) bool {
	// With no space, the lexer reads <0.5 as the relation <0 and the rest.
	text := s.Operator + s.Number
	number := strings.TrimLeft(text, "<>=")
	parsed, err := strconv.ParseFloat(number, 32)
	if bound := float32(parsed); err == nil && bound >= 0 && bound <= 1 {
		switch strings.TrimSuffix(text, number) {
		case "<":
			return func(c float32) bool { return c < bound }
		case "<=":
			return func(c float32) bool { return c <= bound }
		case ">":
			return func(c float32) bool { return c > bound }
		case ">=":
			return func(c float32) bool { return c >= bound }
		}
	}
	b.fail(s.Pos.Offset, "a confidence is tested with <, <=, > or >= and a number from 0 to 1, as in __{confidence >= 0.8}")
	return nil
}
