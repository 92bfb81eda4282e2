package cue

import (
	"math"
	"unicode"
	"unicode/utf8"

	"bracketdb/induce/method"
)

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
