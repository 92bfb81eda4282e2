package consensus

import (
	"testing"

	"bracketdb/induce/eval"
	"bracketdb/induce/internal/methodtest"
)

// The floors are under what the least effort scores, and above CCL in its better direction.
func TestScoresOfRealTreebanks(t *testing.T) {
	for name, floor := range map[string]float64{"masc": 63, "keyaki": 53} {
		sentences := methodtest.Load(t, name)
		_, trees := methodtest.Induce(t, Method, effort(1), sentences)
		scorer := eval.Scorer{SpansOnly: true, Protocol: eval.Sentence}
		f1 := scorer.Corpus(sentences, trees).Spans.F1()
		if t.Logf("%s: sentence F1 %.2f", name, f1); f1 < floor {
			t.Errorf("%s scores under %v", name, floor)
		}
	}
}

func benchmarkTreebank(b *testing.B, name string) {
	sentences := methodtest.Load(b, name)
	for b.Loop() {
		methodtest.Induce(b, Method, nil, sentences)
	}
}

func BenchmarkMASC(b *testing.B)  { benchmarkTreebank(b, "masc") }
func BenchmarkCRAFT(b *testing.B) { benchmarkTreebank(b, "craft") }
