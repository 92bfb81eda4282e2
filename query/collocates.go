package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

const maxWindow = 1000

var _ = declare(statement{
	Form: bql.Form{
		Verb: "COLLOCATES", Takes: bql.TokenPattern, Required: []string{"IN"}, Optional: []string{"ON", "MIN", "WHERE"},
		Usage: "COLLOCATES pattern IN corpus [ON layer] [MIN k] [WHERE condition]",
	},
	summary: "ranks the words that occur near the hits of a token pattern",
	columns: "word, count, score, frequency, expected",
	example: "COLLOCATES 'rate' IN masc MIN 2 WITH left = 2, right = 0, measure = 'mi' LIMIT 10",
	options: []method.Option{
		{Name: "window", Default: corpus.Int(5), Max: maxWindow, Help: "tokens on each side of a hit"},
		{Name: "left", Default: corpus.Int(5), Max: maxWindow, Help: "tokens before a hit, in place of window"},
		{Name: "right", Default: corpus.Int(5), Max: maxWindow, Help: "tokens after a hit, in place of window"},
		textOption("measure", "logdice", "the score", "logdice", "loglikelihood", "mi", "tscore"),
		foldOption,
	},
	prepare: prepareCollocates,
})

type collocation struct {
	wordCounter
	left, right, least int
	measure            string
}

func prepareCollocates(a *arguments) (plan, error) {
	request, options := a.tokenHits(), a.options()
	side := func(name string) int {
		if a.givenOption(name) == nil {
			name = "window"
		}
		return options[name].Int()
	}
	c := collocation{a.wordCounter(options), side("left"), side("right"), a.count("MIN", 1), options["measure"].String()}
	return request.plan(c.run,
		fmt.Sprintf("count the values of %s from %d tokens before each hit to %d after", c.layer.text, c.left, c.right),
		"score them by "+c.measure+" against their frequencies"), nil
}

func (c collocation) run(ctx context.Context, x *execution, s *search) error {
	if err := cmp.Or(c.check(s.corpus), x.Columns("word", "count", "score", "frequency", "expected")); err != nil {
		return err
	}
	near, hits, err := c.countNear(ctx, s)
	if err != nil {
		return err
	}
	all, err := c.countAll(ctx, s.corpus, s.picked, near.counts)
	if err != nil {
		return err
	}
	var ranked []scoredWord
	for word, count := range near.counts {
		if count >= c.least {
			ranked = append(ranked, scoredWord{word, count, c.score(count, all.counts[word], near.tokens, all.tokens, hits)})
		}
	}
	return x.rankWords(ranked, func(word string) Row {
		frequency := all.counts[word]
		return Row{corpus.Int(frequency), corpus.Rounded(float64(near.tokens)*float64(frequency)/float64(all.tokens), scoreDecimals)}
	})
}

// countNear counts the tokens in the windows, once each even where windows overlap.
func (c collocation) countNear(ctx context.Context, s *search) (near wordCounts, hits int, err error) {
	near.counts = map[string]int{}
	var mutex sync.Mutex
	err = s.corpus.EachSegment(ctx, func(_ int, segment *db.Segment) error {
		layer, found := segment.Layer(c.layer.text), 0
		if layer == nil { // its hits count, as they would in a segment that only partly lacked the layer
			found, err := s.matcher.count(ctx, segment, pickedIn(segment, s.picked))
			mutex.Lock()
			defer mutex.Unlock()
			hits += found
			return err
		}
		counts, seen := make([]int32, layer.Alphabet()), make([]bool, layer.IDs.Len())
		count := func(from, to int) {
			for i, id := range layer.IDs.Slice(from, to) {
				if !seen[from+i] {
					seen[from+i] = true
					counts[id]++
				}
			}
		}
		err := s.eachIn(ctx, segment, func(h hit) error {
			start, end := segment.Bounds(h.sentence)
			count(start+max(0, h.start-c.left), start+h.start)
			count(start+h.end, min(end, start+h.end+c.right))
			found++
			return nil
		})
		mutex.Lock()
		defer mutex.Unlock()
		hits += found
		c.add(&near, layer, counts, nil)
		return err
	})
	return near, hits, err
}

// score takes a word's count in the windows and in the text, and the tokens of both.
func (c collocation) score(count, frequency, windows, tokens, hits int) float64 {
	observed, expected := float64(count), float64(windows)*float64(frequency)/float64(tokens)
	switch c.measure {
	case "loglikelihood":
		return logLikelihood(count, windows, frequency-count, tokens-windows)
	case "mi":
		return math.Log2(observed / expected)
	case "tscore":
		return (observed - expected) / math.Sqrt(observed)
	}
	return 14 + math.Log2(2*observed/float64(hits+frequency))
}
