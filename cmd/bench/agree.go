package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

var errNothing = errors.New("there are no answers to compare")

func same[T comparable](what string, got, want T) error {
	if got != want {
		return fmt.Errorf("%s: got %v, want %v", what, got, want)
	}
	return nil
}

func near(what string, got, want, tolerance float64) error {
	if !(math.Abs(got-want) <= tolerance) {
		return fmt.Errorf("%s: got %.2f, want %.2f within %g", what, got, want, tolerance)
	}
	return nil
}

func sameCounts(what string, got, want []int) error {
	if len(want) == 0 {
		return fmt.Errorf("%s: %w", what, errNothing)
	}
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return same(fmt.Sprintf("%s, count %d", what, i+1), got[i], want[i])
		}
	}
	return same(what+", number of counts", len(got), len(want))
}

func sameFrequencies(what string, got, want map[string]int) error {
	if len(want) == 0 {
		return fmt.Errorf("%s: %w", what, errNothing)
	}
	for _, key := range slices.Sorted(maps.Keys(want)) {
		if got[key] != want[key] {
			return same(fmt.Sprintf("%s, count of %q", what, key), got[key], want[key])
		}
	}
	return same(what+", number of rows", len(got), len(want))
}

// sameTrees demands that at least a given percentage of trees have equal brackets.
func sameTrees(what string, got, want []spanSet, percent int) error {
	if len(want) == 0 {
		return fmt.Errorf("%s: %w", what, errNothing)
	} else if len(got) != len(want) {
		return same(what+", number of trees", len(got), len(want))
	}
	equal := 0
	for i := range want {
		if maps.Equal(got[i], want[i]) {
			equal++
		}
	}
	if equal*100 < len(want)*percent {
		return fmt.Errorf("%s: only %d of %d trees are the same", what, equal, len(want))
	}
	return nil
}

// A spanSet is a tree's brackets of two or more words, as offsets that skip punctuation.
type spanSet map[[2]int]bool

func (s spanSet) add(start, end int) {
	if end-start > 1 {
		s[[2]int{start, end}] = true
	}
}

// spanF1 scores trees by the top protocol. It is written apart from the scorer
// that bracketdb uses, since it is there to check bracketdb.
func spanF1(trees, gold []spanSet) float64 {
	matched, total := 0, 0
	for i := range min(len(trees), len(gold)) {
		total += len(trees[i]) + len(gold[i])
		for span := range trees[i] {
			if gold[i][span] {
				matched++
			}
		}
	}
	return 200 * float64(matched) / float64(total)
}

// readBrackets reads bracketed trees. If labelled, the token after ( is no word.
func readBrackets(text string, labelled bool) (trees []spanSet, err error) {
	var open []int
	words, previous := 0, ""
	for token := range strings.FieldsSeq(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text)) {
		switch {
		case token == "(":
			if len(open) == 0 {
				trees, words = append(trees, spanSet{}), 0
			}
			open = append(open, words)
		case len(open) == 0:
			return nil, fmt.Errorf("%q stands outside any tree, after tree %d", token, len(trees))
		case token == ")":
			trees[len(trees)-1].add(open[len(open)-1], words)
			open = open[:len(open)-1]
		case (!labelled || previous != "(") && !isStop(token):
			words++
		}
		previous = token
	}
	if len(open) > 0 {
		return nil, fmt.Errorf("tree %d is not closed", len(trees))
	}
	return trees, nil
}

// trees reads a file of bracketed trees.
func (b *bench) trees(name string, labelled bool) []spanSet {
	trees, err := readBrackets(b.read(name), labelled)
	if err != nil {
		b.ok(fmt.Errorf("%s: %w", name, err))
	}
	return trees
}
