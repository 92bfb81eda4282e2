package method

import (
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
)

// An Option is one setting of WITH. Its default gives its type.
type Option struct {
	Name     string
	Default  corpus.Value
	Help     string   // one line
	Choices  []string // for text: the values allowed, if only some are
	Min, Max float64  // for numbers: the range allowed, unless both are 0
}

// Seed is the option of every method that draws random numbers.
func Seed() Option {
	return Option{Name: "seed", Default: corpus.Int(1), Help: "seed of the random choices"}
}

// Accept returns value in the option's type, or says why it is not allowed.
func (o Option) Accept(value corpus.Value) (corpus.Value, error) {
	kind := o.Default.Kind()
	if kind == corpus.KindFloat && value.IsNumber() {
		value = corpus.Float(value.Float())
	}
	switch {
	case value.Kind() != kind:
		return value, fmt.Errorf("option %s takes %s, not %q", o.Name, kindNames[kind], value)
	case o.Choices != nil && !slices.Contains(o.Choices, value.String()):
		return value, fmt.Errorf("option %s takes one of %s, not %q", o.Name, strings.Join(o.Choices, ", "), value)
	case (o.Min != 0 || o.Max != 0) && (value.Float() < o.Min || value.Float() > o.Max):
		return value, fmt.Errorf("option %s takes a number from %s to %s, not %s",
			o.Name, corpus.Float(o.Min), corpus.Float(o.Max), value)
	}
	return value, nil
}

var kindNames = [...]string{
	corpus.KindBool:  "true or false",
	corpus.KindInt:   "a whole number",
	corpus.KindFloat: "a number",
	corpus.KindText:  "text",
}

// Options holds the values of options by name.
type Options map[string]corpus.Value

// Resolve checks given against the declared options and adds their defaults.
func Resolve(declared []Option, given Options) (Options, error) {
	resolved := make(Options, len(declared))
	for _, option := range declared {
		value, ok := given[option.Name]
		if !ok {
			resolved[option.Name] = option.Default
			continue
		}
		value, err := option.Accept(value)
		if err != nil {
			return nil, err
		}
		resolved[option.Name] = value
	}
	var unknown []string
	for name := range given {
		if _, ok := resolved[name]; !ok {
			unknown = append(unknown, name)
		}
	}
	if unknown != nil {
		return nil, fmt.Errorf("there is no option %s", slices.Min(unknown))
	}
	return resolved, nil
}
