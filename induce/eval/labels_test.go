package eval

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// labelsOf counts, for each {gold, test} pair of labels, so many spans that they share.
func labelsOf(shared map[[2]string]int) *Labels {
	labels, s := &Labels{}, &Scorer{}
	for pair, n := range shared {
		for range n {
			score(s, "["+pair[0]+" a b ]", "["+pair[1]+" a b ]")
			labels.Add(s)
		}
	}
	return labels
}

func TestMappings(t *testing.T) {
	// Taking the largest pair first, x for NP, would leave y nothing.
	labels := labelsOf(map[[2]string]int{{"NP", "x"}: 40, {"VP", "x"}: 30, {"NP", "y"}: 27, {"QP", "z"}: 3})
	if got := labels.Prominent(); !slices.Equal(got, []string{"NP", "VP"}) {
		t.Errorf("the prominent labels are %v", got)
	}
	for _, c := range []struct {
		mapper   Mapper
		targets  []string
		want     map[string]string
		accuracy float64
	}{
		{ManyToOne, labels.Gold(), map[string]string{"x": "NP", "y": "NP", "z": "QP"}, 70},
		{ManyToOne, labels.Prominent(), map[string]string{"x": "NP", "y": "NP"}, 67},
		{OneToOne, labels.Gold(), map[string]string{"x": "VP", "y": "NP", "z": "QP"}, 60},
		{OneToOne, labels.Prominent(), map[string]string{"x": "VP", "y": "NP"}, 57},
	} {
		got, err := c.mapper(t.Context(), labels, c.targets)
		if err != nil || !maps.Equal(got, c.want) {
			t.Errorf("to %v: got %v, %v; want %v", c.targets, got, err, c.want)
		}
		_, accuracy := labels.Score(got)
		expect(t, "accuracy", accuracy, c.accuracy)
	}
}

func TestLabelsScoreAsASecondPassDoes(t *testing.T) {
	each := func(s *Scorer, then func(Counts)) {
		random := rand.New(rand.NewPCG(7, 8))
		for range 500 {
			then(s.Score(randomPair(random, 1+random.IntN(8))))
		}
	}
	labels, first := &Labels{}, &Scorer{}
	each(first, func(Counts) { labels.Add(first) })
	for _, mapping := range []map[string]string{nil, {}, {"A": "B", "B": "B"}, {"A": "C", "B": "A", "C": "B"}} {
		var want Counts
		each(&Scorer{Mapping: mapping}, want.Add)
		got, accuracy := labels.Score(mapping)
		if got != want.Labelled || accuracy != want.LabelAccuracy() {
			t.Errorf("%v: got %+v and %v, want %+v and %v", mapping, got, accuracy, want.Labelled, want.LabelAccuracy())
		}
	}
}

func TestRandomBaselines(t *testing.T) {
	labels := labelsOf(map[[2]string]int{{"NP", "x"}: 1200, {"VP", "y"}: 600, {"VP", "z"}: 200})
	type baseline = func() (float64, error)
	for name, c := range map[string]struct {
		run       baseline
		low, high float64
	}{
		// Every random label goes to the commonest gold one.
		"labels, many to one": {func() (float64, error) { return labels.RandomLabels(t.Context(), ManyToOne, labels.Gold(), 1) }, 60, 60},
		// Each gold label is right for about one draw in three.
		"labels, one to one": {func() (float64, error) { return labels.RandomLabels(t.Context(), OneToOne, labels.Gold(), 1) }, 33, 36},
		// z joins x for 90 or y for 100.
		"clusters": {func() (float64, error) { return labels.RandomClusters(t.Context(), OneToOne, labels.Gold(), 1) }, 91, 99},
	} {
		got, err := c.run()
		again, _ := c.run()
		if err != nil || got != again || got < c.low || got > c.high {
			t.Errorf("%s: got %v, then %v, %v; want %v to %v", name, got, again, err, c.low, c.high)
		}
	}
	if got, err := new(Labels).RandomLabels(t.Context(), OneToOne, nil, 1); err != nil || !math.IsNaN(got) {
		t.Errorf("no brackets give %v, %v", got, err)
	}
}

func TestBreakdown(t *testing.T) {
	s, bySpan, byLabel := &Scorer{}, &Breakdown{}, &Breakdown{Labelled: true}
	score(s, "[S [NP a b ] [VP c [NP d e ] ] ]", "[S [VP a b ] [NP c d ] e ]")
	bySpan.Add(s)
	byLabel.Add(s)
	expect(t, "NP recall by span", bySpan.ByLabel["NP"].Recall(), 50)
	expect(t, "VP precision by span", bySpan.ByLabel["VP"].Precision(), 100)
	expect(t, "NP F1 by label", byLabel.ByLabel["NP"].F1(), 0)
	expect(t, "S F1 by label", byLabel.ByLabel["S"].F1(), 100)
	expect(t, "F1 of two words", bySpan.BySize[2].F1(), 50)
	expect(t, "sentences with an NP", float64(bySpan.ByLabel["NP"].Sentences), 1)
}
