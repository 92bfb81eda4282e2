package eval

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/eval/evalb"
)

// tree reads untagged brackets such as "[S a [NP b c ] . ]", where "." is punctuation.
func tree(text string) (t corpus.Tree, punctuation []bool) {
	var open []int
	for token := range strings.FieldsSeq(text) {
		switch token[0] {
		case '[':
			open = append(open, len(t.Brackets))
			t.Brackets = append(t.Brackets, corpus.Bracket{Start: len(punctuation), Label: token[1:]})
		case ']':
			t.Brackets[open[len(open)-1]].End = len(punctuation)
			open = open[:len(open)-1]
		default:
			punctuation = append(punctuation, token == ".")
		}
	}
	return t, punctuation
}

func score(s *Scorer, gold, test string) Counts {
	g, punctuation := tree(gold)
	t, _ := tree(test)
	return s.Score(g, t, punctuation)
}

func expect(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 0.005) {
		t.Errorf("%s is %.3f, want %.2f", name, got, want)
	}
}

func TestProtocols(t *testing.T) {
	for protocol, want := range map[Protocol]float64{Inner: 25, Top: 50, Sentence: 50} {
		s := &Scorer{Protocol: protocol}
		total := score(s, "[ a [ b c ] ]", "[ a [ b c ] ]")
		total.Add(score(s, "[ a [ b [ c [ d e ] ] ] ]", "[ [ [ [ a b ] c ] d ] e ]"))
		total.Add(score(s, "[ a . ]", "[ a . ]"))
		expect(t, protocol.String(), total.Spans.F1(), want)
		expect(t, "sentences", float64(total.Sentences), 2)
		expect(t, "exact match", total.ExactMatch(), 50)
		expect(t, "mean crossing", total.MeanCrossing(), 1.5)
		expect(t, "no crossing", total.NoCrossing(), 50)
		expect(t, "two or fewer", total.TwoOrFewerCrossing(), 50)
	}
}

func TestSentencesWithoutInnerBrackets(t *testing.T) {
	s := &Scorer{Protocol: Sentence}
	expect(t, "flat against flat", score(s, "[ a b c ]", "[ a b c ]").Spans.F1(), 100)
	expect(t, "flat gold", score(s, "[ a b c ]", "[ a [ b c ] ]").Spans.F1(), 0)
	expect(t, "flat test", score(s, "[ a [ b c ] ]", "[ a b c ]").Spans.Precision(), 0)
}

func TestLabelsOfChainsAndWrappers(t *testing.T) {
	c := score(&Scorer{}, "[ROOT [S [NP-SBJ a b ] [S [VP c d ] ] . ] ]", "[S [NP=1 a b ] [VP c d . ] ]")
	if want := (Tally{Gold: 4, Test: 3, Matched: 3}); c.Labelled != want {
		t.Errorf("got %+v, want %+v", c.Labelled, want)
	}
	expect(t, "exact match", c.ExactMatch(), 100)
	expect(t, "labelled exact match", c.LabelledExactMatch(), 0)
}

func TestMinConfidence(t *testing.T) {
	gold, punctuation := tree("[ [ a b ] c d e ]")
	test, _ := tree("[ [ a b ] [ c [ d e ] ] ]")
	test.Brackets[0].Confidence, test.Brackets[1].Confidence, test.Brackets[2].Confidence = 0.1, 0.5, 0.4
	got := (&Scorer{MinConfidence: 0.5}).Score(gold, test, punctuation).Spans
	if want := (Tally{Gold: 2, Test: 3, Matched: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestMissingTreesAreNotScored(t *testing.T) {
	gold, punctuation := tree("[ a b ]")
	longer, _ := tree("[ a b c ]")
	for _, test := range []corpus.Tree{{}, longer} {
		if c := new(Scorer).Score(gold, test, punctuation); c != (Counts{}) {
			t.Errorf("%v gives %+v", test, c)
		}
	}
}

func TestEvalbProtocol(t *testing.T) {
	words, tags := []string{"kids", "'", "ran", "off"}, []string{"NNS", "POS", "VBD", "RP"}
	gold, _ := tree("[TOP [S [NP [NP a b ] ] [VP c [PRT d ] ] ] ]")
	test, _ := tree("[S [NP a b ] [X c [ADVP d ] ] ]")
	s := &Scorer{Protocol: Evalb}
	c, err := s.ScoreEvalb(evalb.Collins(), words, tags, gold, test)
	if err != nil || c.Labelled != (Tally{Gold: 5, Test: 4, Matched: 3}) || c.Spans != (Tally{Gold: 5, Test: 4, Matched: 4}) {
		t.Errorf("got %+v, %v", c, err)
	}
	test.Tags = []string{"NN", "POS", "VBD", "RP"}
	c, _ = s.ScoreEvalb(evalb.Collins(), words, tags, gold, test)
	expect(t, "tag accuracy", c.TagAccuracy(), 75)
	test.Tags[1] = "''"
	if _, err := s.ScoreEvalb(evalb.Collins(), words, tags, gold, test); err == nil || errors.Is(err, evalb.ErrSkipped) {
		t.Errorf("a possessive taken for a quote gives %v", err)
	}
}

func randomTree(random *rand.Rand, tokens int) (t corpus.Tree) {
	var grow func(start, end int)
	grow = func(start, end int) {
		for len(t.Brackets) == 0 || random.IntN(2) == 0 {
			t.Brackets = append(t.Brackets, corpus.Bracket{Start: start, End: end, Label: string(rune('A' + random.IntN(3)))})
		}
		if end-start > 1 {
			middle := start + 1 + random.IntN(end-start-1)
			grow(start, middle)
			grow(middle, end)
		}
	}
	grow(0, tokens)
	return t
}

func randomPair(random *rand.Rand, tokens int) (gold, test corpus.Tree, punctuation []bool) {
	for range tokens {
		punctuation = append(punctuation, random.IntN(5) == 0)
	}
	return randomTree(random, tokens), randomTree(random, tokens), punctuation
}

type bracketSet map[corpus.Bracket]bool

func naiveSets(t corpus.Tree, punctuation []bool, protocol Protocol) (spans, labelled bracketSet) {
	words := func(end int) int {
		return len(slices.DeleteFunc(slices.Clone(punctuation[:end]), func(mark bool) bool { return mark }))
	}
	spans, labelled = bracketSet{}, bracketSet{}
	for _, b := range t.Brackets {
		b.Start, b.End = words(b.Start), words(b.End)
		if size := b.End - b.Start; size > 1 && (protocol == Top || size < words(len(punctuation))) {
			labelled[b], spans[corpus.Bracket{Start: b.Start, End: b.End}] = true, true
		}
	}
	return spans, labelled
}

func naiveTally(gold, test bracketSet) Tally {
	tally := Tally{Gold: len(gold), Test: len(test)}
	for b := range test {
		tally.Matched += count(gold[b])
	}
	return tally
}

func naiveCrossing(these, others bracketSet) (crossing int) {
	for b := range these {
		for other := range others {
			if b.Crosses(other) {
				crossing++
				break
			}
		}
	}
	return crossing
}

func TestScorerAgreesWithSets(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, protocol := range []Protocol{Top, Inner} {
		full, quick := &Scorer{Protocol: protocol}, &Scorer{Protocol: protocol, SpansOnly: true}
		for range 3000 {
			gold, test, punctuation := randomPair(random, 1+random.IntN(12))
			goldSpans, goldLabelled := naiveSets(gold, punctuation, protocol)
			testSpans, testLabelled := naiveSets(test, punctuation, protocol)
			c := full.Score(gold, test, punctuation)
			if c.Spans != naiveTally(goldSpans, testSpans) || c.Labelled != naiveTally(goldLabelled, testLabelled) ||
				c.crossingTest != naiveCrossing(testSpans, goldSpans) || c.crossingGold != naiveCrossing(goldSpans, testSpans) ||
				quick.Score(gold, test, punctuation).Spans != c.Spans {
				t.Fatalf("%v: gold %v, test %v, punctuation %v give %+v", protocol, gold, test, punctuation, c)
			}
		}
	}
}

func TestNonCrossingMeasures(t *testing.T) {
	c := score(&Scorer{}, "[ [ a b ] [ c d ] e ]", "[ a [ b c ] d e ]")
	expect(t, "NCBP", c.NCBP(), 50)
	expect(t, "NCBR", c.NCBR(), 33.33)
}

func TestScoreDoesNotAllocate(t *testing.T) {
	gold, test, punctuation := randomPair(rand.New(rand.NewPCG(5, 6)), 40)
	words, params := make([]string, 40), evalb.Collins()
	s := &Scorer{MinConfidence: 0.5}
	allocations := testing.AllocsPerRun(10, func() {
		s.Score(gold, test, punctuation)
		if _, err := s.ScoreEvalb(params, words, words, gold, test); err != nil {
			t.Fatal(err)
		}
	})
	expect(t, "allocations", allocations, 0)
}

func BenchmarkScore(b *testing.B) {
	gold, test, punctuation := randomPair(rand.New(rand.NewPCG(5, 6)), 26)
	for name, s := range map[string]*Scorer{"spans": {SpansOnly: true}, "all": {}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.Score(gold, test, punctuation)
			}
		})
	}
}
