package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	phraseCount = 200
	gapPattern  = `"the" []{1,3} "of"`
)

// A phraseSet is phrases, and their counts by a plain scan.
type phraseSet struct {
	phrases [][]string
	counts  []int
}

// bigPhrases draws phrases of 2 to 5 words from random places in big, so common
// words are as common in them as in the text. It writes their script, phrases.bql.
func (b *bench) bigPhrases() phraseSet {
	return once(b, &b.phrases, func() phraseSet {
		random, drawn, seen := rand.New(rand.NewPCG(1, 2)), [][]string{}, 0
		b.eachSentence(bigFile, func(words []string) {
			for i := 0; i+5 <= len(words); i++ {
				if seen++; len(drawn) < phraseCount {
					drawn = append(drawn, words[i:i+5])
				} else if slot := random.IntN(seen); slot < phraseCount {
					drawn[slot] = words[i : i+5]
				}
			}
		})
		if len(drawn) < phraseCount {
			b.ok(fmt.Errorf("%s is too short to draw %d phrases from", b.big, phraseCount))
		}
		var script strings.Builder
		for i := range drawn {
			drawn[i] = drawn[i][:2+i%4]
			fmt.Fprintf(&script, "COUNT '%s' IN %s;\n", strings.ReplaceAll(strings.Join(drawn[i], " "), "'", "''"), corpusName)
		}
		b.writeString("phrases.bql", script.String())
		counter := newPhraseCounter(drawn)
		b.eachSentence(bigFile, counter.scan)
		return counter.phraseSet
	})
}

type phraseCounter struct {
	phraseSet
	byFirstWord map[string][]int
}

func newPhraseCounter(phrases [][]string) phraseCounter {
	c := phraseCounter{phraseSet{phrases, make([]int, len(phrases))}, map[string][]int{}}
	for i, phrase := range phrases {
		c.byFirstWord[phrase[0]] = append(c.byFirstWord[phrase[0]], i)
	}
	return c
}

func (c phraseCounter) scan(words []string) {
	for at, word := range words {
		for _, i := range c.byFirstWord[word] {
			if end := at + len(c.phrases[i]); end <= len(words) && slices.Equal(words[at:end], c.phrases[i]) {
				c.counts[i]++
			}
		}
	}
}

// gapHits counts the places in a sentence at which gapPattern starts.
func gapHits(words []string) (hits int) {
	for at, word := range words {
		if word == "the" && slices.Contains(words[min(at+2, len(words)):min(at+5, len(words))], "of") {
			hits++
		}
	}
	return hits
}

// dropCrossing takes from trigram counts the occurrences that cross a sentence's
// end, which cwb-scan-corpus includes. It returns a visitor for the sentences.
func dropCrossing(counts map[string]int) func(words []string) {
	var tail []string // the last two tokens so far
	return func(words []string) {
		joint := slices.Concat(tail, words[:min(2, len(words))])
		for at := 0; at+3 <= len(joint); at++ {
			if trigram := strings.Join(joint[at:at+3], " "); counts[trigram] > 0 {
				counts[trigram]--
			}
		}
		tail = slices.Concat(tail, words[max(0, len(words)-2):])
		tail = tail[max(0, len(tail)-2):]
	}
}
