package average

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/methodtest"
	"bracketdb/induce/method"
)

func TestContract(t *testing.T) { methodtest.Contract(t, Method, nil) }

// tree reads brackets written as label:start:end or label:start:end:confidence.
func tree(text string) (t corpus.Tree) {
	for field := range strings.FieldsSeq(text) {
		var b corpus.Bracket
		_, _ = fmt.Sscan(strings.ReplaceAll(field, ":", " "), &b.Label, &b.Start, &b.End, &b.Confidence)
		t.Brackets = append(t.Brackets, b)
	}
	return t
}

func average(t *testing.T, sentence string, options method.Options, trees ...corpus.Tree) ([]corpus.Tree, error) {
	text := methodtest.Text(methodtest.Sentences(sentence), "")
	for _, tree := range trees {
		text.From = append(text.From, []corpus.Tree{tree})
	}
	return methodtest.Open(t, Method, method.Memory{}, options).Parse(t.Context(), text)
}

func TestVotes(t *testing.T) {
	four := []string{"S:0:5 NP:0:2", "X:0:5 X:0:3 X:0:2", "S:0:5 VP:3:5", "FRAG:0:5 X:1:4"}
	for name, c := range map[string]struct {
		options method.Options
		from    []string
		want    string
	}{
		"punctuation does not count": {nil, four, "S:0:5:1 NP:0:2:0.5"},
		"a low threshold":            {method.Options{"threshold": corpus.Int(0)}, four, "S:0:5:1 NP:0:2:0.5 VP:3:5:0.25"},
		"a high threshold":           {method.Options{"threshold": corpus.Int(1)}, four, "S:0:5:1"},
		"a chain votes once":         {nil, []string{"X:0:5 S:3:5 VP:3:5", "X:0:5"}, "X:0:5:1 S:3:5:0.5"},
		"no tree, no vote":           {nil, []string{"", "", "S:0:5 NP:0:2"}, "S:0:5:1 NP:0:2:1"},
		"no tree at all":             {nil, []string{""}, "X:0:5"},
		"weighted": {
			method.Options{"weighted": corpus.Bool(true)},
			[]string{"X:0:5 X:0:2:0.5 X:3:5:0.5", "X:0:5 X:0:2"}, "X:0:5:1 X:0:2:0.75",
		},
	} {
		var from []corpus.Tree
		for _, text := range c.from {
			from = append(from, tree(text))
		}
		got, err := average(t, "old dogs , bark loudly", c.options, from...)
		if err != nil || !slices.Equal(got[0].Brackets, tree(c.want).Brackets) {
			t.Errorf("%s: got %v, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestBadSources(t *testing.T) {
	if _, err := average(t, "a b", nil); err == nil {
		t.Error("no treebanks, and no error")
	}
	if _, err := average(t, "a b", nil, tree("X:0:9")); err == nil {
		t.Error("a tree longer than its sentence, and no error")
	}
}

// bruteForce returns the highest sum of candidates that cross neither each other nor taken.
func bruteForce(candidates, taken []corpus.Bracket) float64 {
	if len(candidates) == 0 {
		return 0
	}
	best := bruteForce(candidates[1:], taken)
	if b := candidates[0]; !slices.ContainsFunc(taken, b.Crosses) {
		best = max(best, float64(b.Confidence)+bruteForce(candidates[1:], append(taken, b)))
	}
	return best
}

func TestChooseEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var candidates []corpus.Bracket
		for range random.IntN(13) {
			start := random.IntN(8)
			candidates = append(candidates, corpus.Bracket{Start: start, End: start + 1 + random.IntN(8-start), Confidence: float32(1+random.IntN(4)) / 4})
		}
		slices.SortFunc(candidates, bySpan)
		candidates = slices.CompactFunc(candidates, func(a, b corpus.Bracket) bool { return bySpan(a, b) == 0 })
		chosen, sum := choose(candidates), 0.0
		for _, b := range chosen {
			if sum += float64(b.Confidence); slices.ContainsFunc(chosen, b.Crosses) {
				t.Fatalf("%v cross", chosen)
			}
		}
		if want := bruteForce(candidates, nil); math.Abs(sum-want) > 1e-9 {
			t.Fatalf("of %v chose %v, worth %v and not %v", candidates, chosen, sum, want)
		}
	}
}

func TestLongSentenceKeepsTheMajority(t *testing.T) {
	const words = 3 * maxCandidates
	pairs := func(offset int) corpus.Tree {
		t := corpus.Tree{Brackets: []corpus.Bracket{{End: words, Label: "X"}}}
		for start := offset; start+2 <= words; start += 2 {
			t.Brackets = append(t.Brackets, corpus.Bracket{Start: start, End: start + 2, Label: "X"})
		}
		return t
	}
	got, err := average(t, strings.Repeat("a ", words), method.Options{"threshold": corpus.Int(0)}, pairs(1), pairs(0), pairs(0))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(got[0].Brackets, pairs(0).Brackets, func(a, b corpus.Bracket) bool { return bySpan(a, b) == 0 }) {
		t.Error("the brackets are not those of the majority")
	}
}
