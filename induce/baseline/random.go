package baseline

import (
	"hash/fnv"
	"io"
	"math/rand/v2"

	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

// Random declares the baseline that splits each span at a uniformly random
// place. The seed and the sentence's words fix the tree, wherever it stands.
var Random = declare("random", "baseline: random binary trees", method.Seed(), func(seed corpus.Value) rule {
	return func(brackets []corpus.Bracket, text *method.Text, i int) []corpus.Bracket {
		content, words := fnv.New64a(), 0
		start, end := text.Bounds(i)
		for t := start; t < end; t++ {
			if !text.Punctuation[t] {
				_, _ = io.WriteString(content, text.Words.Values[text.Words.IDs[t]]+" ") // a hash never fails
				words++
			}
		}
		return split(brackets, rand.New(rand.NewPCG(uint64(seed.Int()), content.Sum64())), 0, words)
	}
})

// split recurses to a depth that is logarithmic in the length, on average.
func split(brackets []corpus.Bracket, random *rand.Rand, start, end int) []corpus.Bracket {
	if end-start < 2 {
		return brackets
	}
	middle := start + 1 + random.IntN(end-start-1)
	brackets = append(brackets, corpus.Bracket{Start: start, End: end})
	return split(split(brackets, random, start, middle), random, middle, end)
}
