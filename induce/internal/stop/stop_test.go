package stop

import (
	"slices"
	"testing"

	"bracketdb/induce/internal/methodtest"
)

func TestGaps(t *testing.T) {
	for line, want := range map[string][]bool{
		"a b":               {false, false, false},
		`, a " b , " c .`:   {true, false, true, true},
		"a : b ... c - d":   {false, false, false, false, false},
		"雨 、 風 。":           {false, true, true},
		"!":                 {true},
		"a/DT ,/NN b/NN":    {false, false, false, false}, // tagged as a word
		"a/DT --/: b/NN":    {false, true, false},
		"a/DT slash/. b/NN": {false, false, false},
	} {
		text := methodtest.Text(methodtest.Sentences("before .", line), "")
		if got := Gaps(nil, text, 1); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", line, got, want)
		}
	}
}
