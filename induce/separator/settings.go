package separator

import (
	"fmt"
	"slices"
	"strings"

	"bracketdb/induce/method"
)

// learned is the value of an option that leaves its set to the counts.
const learned = "learned"

// A tagSet is a set of tags that the user gives, or leaves to be learned.
type tagSet struct {
	given bool
	tags  []string
}

func (s tagSet) has(tag string) bool { return slices.Contains(s.tags, tag) }

type settings struct {
	threshold                                                   float64
	verbs, safe, separators, subseparators, leftEdge, rightEdge tagSet
}

func readSettings(options method.Options) (settings, error) {
	set := func(name string) tagSet {
		if value := options[name].String(); value != learned {
			return tagSet{given: true, tags: strings.Fields(value)}
		}
		return tagSet{}
	}
	s := settings{
		threshold: options["threshold"].Float(),
		verbs:     set("verbs"), safe: set("safe"),
		separators: set("separators"), subseparators: set("subseparators"),
		leftEdge: set("left_edge"), rightEdge: set("right_edge"),
	}
	if !s.verbs.given {
		return s, fmt.Errorf("option verbs cannot be %s: list the tags, or give '' for no split", learned)
	}
	if s.safe.given && len(s.safe.tags) != 2 {
		return s, fmt.Errorf("option safe takes two tags, such as 'DT NN', not %q", options["safe"])
	}
	for _, tag := range s.separators.tags {
		if s.subseparators.has(tag) {
			return s, fmt.Errorf("the tag %q is in both separators and subseparators", tag)
		}
	}
	for _, tag := range s.leftEdge.tags {
		if s.rightEdge.has(tag) {
			return s, fmt.Errorf("the tag %q is in both left_edge and right_edge", tag)
		}
	}
	return s, nil
}
