package baseline

import (
	"bracketdb/db/corpus"
	"bracketdb/induce/internal/stop"
	"bracketdb/induce/method"
)

// Right declares the baseline (a (b (c d))).
var Right = declare("right", "baseline: right-branching trees", stopsOption, func(stops corpus.Value) rule {
	return branching(stops.Bool(), func(start, end, cut int) corpus.Bracket {
		return corpus.Bracket{Start: start + cut, End: end}
	})
})

// Left declares the baseline (((a b) c) d).
var Left = declare("left", "baseline: left-branching trees", stopsOption, func(stops corpus.Value) rule {
	return branching(stops.Bool(), func(start, end, cut int) corpus.Bracket {
		return corpus.Bracket{Start: start, End: end - cut}
	})
})

var stopsOption = method.Option{
	Name: "stops", Default: corpus.Bool(false),
	Help: "keep every bracket but the top one between stopping punctuation",
}

// maxRun keeps a tree shallow enough to be read back once it is exported.
const maxRun = corpus.MaxTreeDepth / 2

// branching divides a sentence into runs of words. It brackets each run, and
// what shorten leaves of it after cutting off one word, two words, and so on.
func branching(stops bool, shorten func(start, end, cut int) corpus.Bracket) rule {
	var gaps []bool
	return func(brackets []corpus.Bracket, text *method.Text, i int) []corpus.Bracket {
		gaps = stop.Gaps(gaps[:0], text, i)
		words, start := len(gaps)-1, 0
		for end := 1; end <= words; end++ {
			if end == words || stops && gaps[end] || end-start == maxRun {
				for cut := range end - start - 1 {
					brackets = append(brackets, shorten(start, end, cut))
				}
				start = end
			}
		}
		return brackets
	}
}
