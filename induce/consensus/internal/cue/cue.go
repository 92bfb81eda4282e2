// Package cue guesses at phrases from the surface of a text, in any language.
//
// Whatever stands between two stops is most likely a phrase, so the words that
// touch stops show which words can begin and end one. Function words gather at
// one edge, the front: the left in English and the right in Japanese. This file
// gathers those statistics and piece.go reads punctuation; score.go turns both into
// a score for each span, and confidence.go says which brackets to believe.
package cue

import (
	"context"
	"math"
	"strings"

	"bracketdb/induce/internal/exchange"
	"bracketdb/induce/method"
)

// Classes is the number of word classes.
const Classes = 64

// A Direction is the side of a phrase on which its function words stand.
type Direction uint8

// The values of Direction.
const (
	Unknown Direction = iota
	HeadInitial
	HeadFinal
)

// A tally counts a word or a class, and how often it follows and precedes a stop.
type tally struct{ count, first, last int }

func (t *tally) add(before, after gap) {
	t.count++
	if before >= stopMark {
		t.first++
	}
	if after >= stopMark {
		t.last++
	}
}

// A rates is how often something follows and precedes a stop, as shares.
type rates struct{ first, last float64 }

// smoothed mixes the tally with so many imagined tokens that behave as prior says.
func (t tally) smoothed(prior rates, tokens float64) rates {
	n := float64(t.count) + tokens
	return rates{(float64(t.first) + tokens*prior.first) / n, (float64(t.last) + tokens*prior.last) / n}
}

// Cues are counts from one text. They do not change once made.
type Cues struct {
	direction Direction
	classes   *exchange.Classes
	dashes    map[string]bool // joiners that this text uses as stops

	names   []string // of the words, folded
	index   map[string]int32
	words   []tally
	pairs   map[[2]int32]int // words that stand together twice or more
	byClass [Classes]tally
	// closed is the mean commonness of a class's tokens, in thousandths.
	closed     [Classes]int
	classPairs [Classes][Classes]int

	// What derive makes of the above.
	all           tally
	allPairs      int
	classCohesion [Classes][Classes]float32
}

// Learn counts the cues of a text. It keeps the classes and direction of old,
// unless that is nil, and finds the direction if it is Unknown.
func Learn(ctx context.Context, text *method.Text, direction Direction, old *Cues) (*Cues, error) {
	c := &Cues{direction: direction, dashes: map[string]bool{}}
	if old != nil {
		c.classes, c.direction = old.classes, old.direction
	} else {
		var err error
		if c.classes, err = exchange.Learn(ctx, text, Classes); err != nil {
			return nil, err
		}
	}
	c.count(text)
	if c.direction == Unknown {
		c.direction = c.findDirection()
	}
	if c.findDashes(text); len(c.dashes) > 0 {
		c.count(text)
	}
	return c, ctx.Err()
}

func fold(word string) string { return strings.ToLower(word) }

func (c *Cues) count(text *method.Text) {
	*c = Cues{direction: c.direction, classes: c.classes, dashes: c.dashes, index: map[string]int32{}, pairs: map[[2]int32]int{}}
	r := c.Reader(text)
	for i := range text.Len() {
		p := r.read(i)
		for k, id := range p.Words {
			w := &r.words[id]
			if w.index < 0 {
				w.index = c.intern(fold(text.Words.Values[id]))
			}
			c.words[w.index].add(p.gaps[k], p.gaps[k+1])
			c.byClass[w.class].add(p.gaps[k], p.gaps[k+1])
			if !p.gaps[k].breaks() {
				before := r.words[p.Words[k-1]]
				c.pairs[[2]int32{before.index, w.index}]++
				c.classPairs[before.class][w.class]++
			}
		}
	}
	for pair, count := range c.pairs {
		if count < 2 {
			delete(c.pairs, pair)
		}
	}
	c.derive()
	for t, id := range text.Words.IDs {
		if w := r.words[id]; !text.Punctuation[t] {
			c.closed[w.class] += int(1000 * math.Log1p(1000*float64(c.words[w.index].count)/float64(c.all.count)))
		}
	}
	for class, t := range c.byClass {
		c.closed[class] /= t.count + 1
	}
}

func (c *Cues) intern(name string) int32 {
	index, ok := c.index[name]
	if !ok {
		index = int32(len(c.names))
		c.index[name], c.names, c.words = index, append(c.names, name), append(c.words, tally{})
	}
	return index
}

func (c *Cues) derive() {
	var asLeft, asRight [Classes]float64
	for left, t := range c.byClass {
		c.all = tally{c.all.count + t.count, c.all.first + t.first, c.all.last + t.last}
		for right, count := range c.classPairs[left] {
			asLeft[left], asRight[right], c.allPairs = asLeft[left]+float64(count), asRight[right]+float64(count), c.allPairs+count
		}
	}
	for left := range Classes {
		for right, count := range c.classPairs[left] {
			c.classCohesion[left][right] = c.surprise(count+1, asLeft[left], asRight[right])
		}
	}
}

// surprise is pointwise mutual information, shrunk where little is expected.
func (c *Cues) surprise(together int, left, right float64) float32 {
	return float32(math.Log(float64(together) / (left*right/float64(c.allPairs+1) + 1)))
}

// cohesion says how much more often than by chance two words stand together, or 0.
func (c *Cues) cohesion(left, right int32) float32 {
	together := c.pairs[[2]int32{left, right}]
	if together == 0 {
		return 0
	}
	return max(0, c.surprise(together, float64(c.words[left].count), float64(c.words[right].count)))
}

// Direction returns the direction that was found or given.
func (c *Cues) Direction() Direction { return c.direction }

// Names returns the folded words, in order of first appearance. Callers must not change it.
func (c *Cues) Names() []string { return c.names }

// Classes returns the word classes.
func (c *Cues) Classes() *exchange.Classes { return c.classes }

// Words returns the number of tokens counted, which leaves out punctuation.
func (c *Cues) Words() int { return c.all.count }
