// Package cue guesses at phrases from the surface of a text, in any language.
//
// Whatever stands between two stops is most likely a phrase, so the words that
// touch stops show which words can begin and end one. Function words gather at
// one edge, the front: the left in English and the right in Japanese. This file
// gathers those statistics, piece.go reads punctuation, score.go turns both into
// a score for each span, and confidence.go says which brackets to believe.
package cue

import (
	"context"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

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

// findDirection puts the front where the commoner words touch the stops.
func (c *Cues) findDirection() Direction {
	lead := 0.0
	for _, t := range c.words {
		lead += float64(t.first-t.last) * math.Log(float64(t.count))
	}
	if lead < 0 {
		return HeadFinal
	}
	return HeadInitial
}

// findDashes tells a dash from a hyphen, which tokenised text may write alike:
// next to a dash stand words that can be at the front of a phrase.
func (c *Cues) findDashes(text *method.Text) {
	r := c.Reader(text)
	step := 1
	if c.direction == HeadFinal {
		step = -1
	}
	fronts := map[uint32]float32{}
	for i := range text.Len() {
		start, end := text.Bounds(i)
		for t := start + 1; t < end-1; t++ {
			if id := text.Words.IDs[t]; text.Punctuation[t] && r.marks[id].gap == joiner && !text.Punctuation[t+step] {
				fronts[id] += r.words[text.Words.IDs[t+step]].front
			}
		}
	}
	for id, sum := range fronts {
		if sum > 0 {
			c.dashes[text.Words.Values[id]] = true
		}
	}
}

// A word is the cues of one word as written.
type word struct {
	index   int32 // in Cues.words, or -1
	class   uint8
	capital bool
	// front and back say how much more often than the average word it stands at
	// that edge of what stops enclose, as logarithms.
	front, back float32
	closed      float32
}

func (c *Cues) describe(written string) word {
	first, _ := utf8.DecodeRuneInString(written)
	w := word{index: -1, class: uint8(c.classes.Of(written)), capital: unicode.IsUpper(first)}
	var own tally
	if index, ok := c.index[fold(written)]; ok {
		w.index, own = index, c.words[index]
	}
	average := c.all.smoothed(rates{0.5, 0.5}, 1)
	r := own.smoothed(c.byClass[w.class].smoothed(average, 5), 20)
	const floor = 0.05
	w.front, w.back = float32(math.Log(r.first/average.first+floor)), float32(math.Log(r.last/average.last+floor))
	if c.direction == HeadFinal {
		w.front, w.back = w.back, w.front
	}
	w.closed = float32(c.closed[w.class]) / 1000
	return w
}

// Reader looks up the words of a text.
func (c *Cues) Reader(text *method.Text) *Reader {
	values := text.Words.Values
	r := &Reader{cues: c, text: text, marks: make([]mark, len(values)), words: make([]word, len(values))}
	for id, written := range values {
		r.words[id], r.marks[id] = c.describe(written), classify(written)
		if c.dashes[written] {
			r.marks[id].gap = stopMark
		}
	}
	return r
}

// Direction returns the direction that was found or given.
func (c *Cues) Direction() Direction { return c.direction }

// Names returns the folded words, in order of first appearance. Callers must not change it.
func (c *Cues) Names() []string { return c.names }

// A Profile is the cues of a word.
type Profile struct {
	Name         string // folded
	Count, Class int
	// Begins and Ends say how many times more often than the average word it follows and precedes a stop.
	Begins, Ends float64
}

// Profile describes a word as written, seen or not.
func (c *Cues) Profile(written string) Profile {
	w := c.describe(written)
	p := Profile{Name: fold(written), Class: int(w.class), Begins: math.Exp(float64(w.front)), Ends: math.Exp(float64(w.back))}
	if c.direction == HeadFinal {
		p.Begins, p.Ends = p.Ends, p.Begins
	}
	if w.index >= 0 {
		p.Count = c.words[w.index].count
	}
	return p
}

// ClassCount returns the number of tokens in a class.
func (c *Cues) ClassCount(class int) int { return c.byClass[class].count }
