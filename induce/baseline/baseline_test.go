package baseline

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/eval"
	"bracketdb/induce/internal/methodtest"
	"bracketdb/induce/method"
)

var withStops = method.Options{"stops": corpus.Bool(true)}

func TestContract(t *testing.T) {
	methodtest.Contract(t, Right, nil)
	methodtest.Contract(t, Left, withStops)
	methodtest.Contract(t, Random, nil)
}

func TestBranching(t *testing.T) {
	sentences := methodtest.Sentences("a b c , d , e : f g .")
	for _, c := range []struct {
		method  method.Method
		options method.Options
		want    string // spans of tokens
	}{
		{Right, nil, "0-11 1-10 2-10 4-10 6-10 8-10"},
		{Left, nil, "0-11 0-9 0-7 0-5 0-3 0-2"},
		{Right, withStops, "0-11 0-3 1-3 6-10 8-10"},
		{Left, withStops, "0-11 0-3 0-2 6-10 6-9"},
	} {
		_, trees := methodtest.Induce(t, c.method, c.options, sentences)
		var spans []string
		for _, b := range trees[0].Brackets {
			spans = append(spans, fmt.Sprintf("%d-%d", b.Start, b.End))
		}
		if got := strings.Join(spans, " "); got != c.want {
			t.Errorf("%s %v: got %s, want %s", c.method.Name, c.options, got, c.want)
		}
	}
}

func TestLongSentencesStayShallow(t *testing.T) {
	sentences := methodtest.Sentences(strings.Repeat("a ", 3*corpus.MaxTreeDepth))
	_, trees := methodtest.Induce(t, Left, nil, sentences)
	depth := 0
	for _, b := range trees[0].Brackets {
		if b.Start == 0 {
			depth++
		}
	}
	if depth != maxRun {
		t.Errorf("the first word is %d brackets deep", depth)
	}
}

func TestRandomDependsOnSeedAndWords(t *testing.T) {
	line := "a b c d e f g h i j k l m n"
	sentences := methodtest.Sentences(line, strings.ToUpper(line), line)
	_, trees := methodtest.Induce(t, Random, nil, sentences)
	_, reseeded := methodtest.Induce(t, Random, method.Options{"seed": corpus.Int(2)}, sentences)
	if len(trees[0].Brackets) != 13 {
		t.Errorf("not binary: %v", trees[0])
	}
	if !reflect.DeepEqual(trees[0], trees[2]) {
		t.Error("one sentence has two trees")
	}
	if reflect.DeepEqual(trees[0], trees[1]) || reflect.DeepEqual(trees[0], reseeded[0]) {
		t.Error("other words or another seed gave the same tree")
	}
}

func TestScores(t *testing.T) {
	for name, want := range map[string][2]float64{
		"masc": {44.94, 10.95}, "craft": {30.85, 10.74}, "keyaki": {6.87, 21.93}, "icepahc": {43.54, 14.07},
	} {
		sentences := methodtest.Load(t, name)
		for i, m := range []method.Method{Right, Left} {
			_, trees := methodtest.Induce(t, m, nil, sentences)
			scorer := eval.Scorer{SpansOnly: true}
			if got := scorer.Corpus(sentences, trees).Spans.F1(); math.Abs(got-want[i]) > 0.005 {
				t.Errorf("%s on %s scores %.2f, want %.2f", m.Name, name, got, want[i])
			}
		}
	}
}
