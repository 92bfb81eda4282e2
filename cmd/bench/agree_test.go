package main

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
)

func mustRead(t *testing.T, text string, labelled bool) []spanSet {
	t.Helper()
	trees, err := readBrackets(text, labelled)
	if err != nil {
		t.Fatal(err)
	}
	return trees
}

func TestAgreement(t *testing.T) {
	const report = "Number of Valid sentence  =      3\nBracketing Recall = 50.00\nBracketing Precision = 25.00\nBracketing FMeasure = 33.33\n"
	left, right := mustRead(t, "((a b) c) (d e)", false), mustRead(t, "(a (b c)) (d e)", false)
	counts := map[string]int{"a b": 2}
	for _, c := range []struct {
		err  error
		want string // "" if the answers agree
	}{
		{sameCounts("x", []int{1, 2}, []int{1, 2}), ""},
		{sameCounts("x", []int{1, 3}, []int{1, 2}), "count 2: got 3, want 2"},
		{sameCounts("x", []int{1}, []int{1, 2}), "number of counts"},
		{sameCounts("x", nil, nil), "no answers"},
		{sameFrequencies("x", counts, counts), ""},
		{sameFrequencies("x", map[string]int{"a b": 3}, counts), `"a b": got 3, want 2`},
		{sameFrequencies("x", map[string]int{"a b": 2, "c": 1}, counts), "number of rows"},
		{sameFrequencies("x", nil, nil), "no answers"},
		{sameTrees("x", left, right, 50), ""},
		{sameTrees("x", left, right, 51), "only 1 of 2"},
		{sameTrees("x", left[:1], left, 1), "number of trees"},
		{sameTrees("x", nil, nil, 1), "no answers"},
		{near("x", spanF1(left, right), 66.67, 0.01), ""},
		{near("x", math.NaN(), 1, 2), "NaN"},
		{sameScores(row{Sentences: 3, Recall: 50, Precision: 25, F1: 33.33}, report), ""},
		{sameScores(row{Sentences: 3, Recall: 50, Precision: 25, F1: 33.34}, report), "FMeasure"},
		{sameScores(row{}, ""), "has no"},
		{sameLines("x", "a\nb\n", "a\nb\n"), ""},
		{sameLines("x", "a\nb\n", "a\nc\n"), "line 2"},
		{sameLines("x", "a", "a\nc"), "number of lines"},
	} {
		if (c.err == nil) != (c.want == "") || c.err != nil && !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
}

func TestEveryNotationGivesTheSameSpans(t *testing.T) {
	tokens, gold := plainWords(&corpus.Sentence{
		Words:  []string{"So", ",", "``", "5", "%"},
		Layers: []corpus.Layer{{Name: corpus.TagLayer, Values: []string{"RB", ",", "``", "CD", "NN"}}},
		Tree:   corpus.Tree{Brackets: []corpus.Bracket{{Start: 0, End: 5}, {Start: 2, End: 5}}},
	}, true)
	if want := []string{"so", ",", "5", "%x"}; !slices.Equal(tokens, want) {
		t.Errorf("got %q, want %q", tokens, want)
	}
	for name, got := range map[string][]spanSet{
		"gold":      {gold},
		"Penn":      mustRead(t, "(X (X so) (, ,) (X (X 5) (X %x)))", true),
		"cclparser": mustRead(t, "(\n  (so)\n  (5 %x))\n", false),
		"ABL":       new(bench).readABL("# a comment\nso 5 %x @@@ (0,1,[4])(1,3,[7])\n"),
	} {
		if want := []spanSet{{{0, 3}: true, {1, 3}: true}}; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	for _, bad := range []string{"(a b", "a b)", "(a b))"} {
		if _, err := readBrackets(bad, false); err == nil {
			t.Errorf("%q was read as a tree", bad)
		}
	}
}

func TestPlainScans(t *testing.T) {
	for sentence, want := range map[string]int{"the of": 0, "the a of of": 1, "the the a b of": 2, "the a b c d of": 0, "the": 0} {
		if got := gapHits(strings.Fields(sentence)); got != want {
			t.Errorf("%q has %d hits, want %d", sentence, got, want)
		}
	}
	counter := newPhraseCounter([][]string{{"a", "a"}, {"a", "b", "c"}})
	if counter.scan(strings.Fields("a a a b")); !slices.Equal(counter.counts, []int{2, 0}) {
		t.Errorf("got counts %v", counter.counts)
	}

	trigrams := map[string]int{"a b c": 2, "b c d": 1, "c d a": 1, "d a b": 1}
	visit := dropCrossing(trigrams)
	for _, sentence := range []string{"a b c", "d", "a b", "c"} {
		visit(strings.Fields(sentence))
	}
	if want := map[string]int{"a b c": 1, "b c d": 0, "c d a": 0, "d a b": 0}; !maps.Equal(trigrams, want) {
		t.Errorf("got %v, want %v", trigrams, want)
	}
}

func TestCopiesVary(t *testing.T) {
	original := strings.Fields(strings.Repeat("a dictionary describes thousands of everyday and uncommon English expressions ", 100))
	varied, again := slices.Clone(original), slices.Clone(original)
	newVarier().vary(varied, 1)
	newVarier().vary(again, 1)
	if !slices.Equal(varied, again) {
		t.Error("one seed gave two texts")
	}
	kept, unseen := 0, 0
	for i, word := range varied {
		if word == original[i] {
			kept++
		} else if !slices.Contains(original, word) {
			unseen++
		}
	}
	if kept < 400 || kept > 900 || unseen == 0 {
		t.Errorf("of 1000 tokens %d stayed, and %d are new words", kept, unseen)
	}
}
