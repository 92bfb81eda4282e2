package cue

import (
	"math"

	"bracketdb/induce/consensus/internal/span"
)

// The weights of the cues, in a span's log odds. They serve every language.
const (
	// Punctuation.
	endsAtEnclosure = 0.45
	betweenBreaks   = 0.3
	runsPastStop    = -0.65 // holds a stop, but does not end at a break
	enclosedExactly = 0.45
	crossesPair     = -0.75
	cutsCompound    = -0.85
	cutsName        = -0.35 // parts two capitalised words

	// The words at the edges, each by its logarithm in word.front or word.back.
	unlikelyFront       = 0.45
	unlikelyBack        = 1.75
	likelyBack          = 0.7
	closedBack          = -0.35
	unlikelyFrontBefore = -0.2
	unlikelyBackBefore  = -0.25 // a function word takes a phrase after it
	likelyBackBefore    = -0.55
	unlikelyFrontAfter  = 0.2
	nestedFunctionWords = -0.08

	// Words that belong together.
	cutsClassesAtFront = -0.2
	cutsPairAtFront    = -0.45
	cutsPairAtBack     = -0.35

	sameClassAtEdges = 0.5
	logLength        = -0.25
)

// A Leaning holds the two weights that decide how high a phrase attaches. No
// one setting suits all texts, and a grammar keeps to the one it first learned.
type Leaning struct {
	// EndsAtStop attaches low: a phrase runs on to the next stop.
	EndsAtStop float32
	// Chunk attaches high: a function word takes the content words up to the
	// next function word, as in "the old dog", and no more.
	Chunk float32
}

// A View is one piece turned so that its front is on the left. It is scratch
// space for one goroutine.
type View struct {
	mirrored bool
	n        int
	words    [span.MaxWords]word
	seams    [span.MaxWords + 1]seam
	enclosed []span.Span
}

// A seam is what lies before a word, or after the last.
type seam struct {
	gap
	inName                      bool
	classCohesion, wordCohesion float32
}

// Load makes v a view of p.
func (v *View) Load(r *Reader, p Piece) {
	v.mirrored, v.n, v.enclosed = r.cues.direction == HeadFinal, len(p.Words), v.enclosed[:0]
	for i := range v.n + 1 {
		s := seam{gap: p.gaps[i]}
		if i == 0 || i == v.n {
			s.gap = max(s.gap, stopMark) // where a long sentence was cut
		}
		if !s.breaks() {
			left, right := r.words[p.Words[i-1]], r.words[p.Words[i]]
			s.inName = i > 1 && left.capital && right.capital
			s.classCohesion, s.wordCohesion = r.cues.classCohesion[left.class][right.class], r.cues.cohesion(left.index, right.index)
		}
		v.seams[v.turn(span.Span{Start: i, End: i}).Start] = s
		if i < v.n {
			v.words[v.turn(span.Span{Start: i, End: i + 1}).Start] = r.words[p.Words[i]]
		}
	}
	for _, s := range p.enclosed {
		v.enclosed = append(v.enclosed, v.turn(s))
	}
}

// turn takes a span of the piece to the view, or back.
func (v *View) turn(s span.Span) span.Span {
	if v.mirrored {
		return span.Span{Start: v.n - s.End, End: v.n - s.Start}
	}
	return s
}

func when(condition bool, weight float32) float32 {
	if condition {
		return weight
	}
	return 0
}

func (s seam) cutScore() float32 {
	return when(s.gap == joiner, cutsCompound) + when(s.inName, cutsName)
}

func (v *View) frontScore(start int) float32 {
	s := v.seams[start]
	if s.breaks() {
		return 0
	}
	before, first := v.words[start-1], v.words[start]
	return s.cutScore() + cutsClassesAtFront*s.classCohesion + cutsPairAtFront*s.wordCohesion +
		unlikelyFront*min(first.front, 0) + unlikelyFrontBefore*min(before.front, 0) +
		unlikelyBackBefore*min(before.back, 0) + likelyBackBefore*max(before.back, 0)
}

func (v *View) backScore(end int, leaning Leaning) float32 {
	s := v.seams[end]
	if s.breaks() {
		return when(s.gap == enclosure, endsAtEnclosure) + when(s.gap >= stopMark, leaning.EndsAtStop)
	}
	last, after := v.words[end-1], v.words[end]
	return s.cutScore() + cutsPairAtBack*s.wordCohesion + unlikelyFrontAfter*min(after.front, 0) +
		unlikelyBack*min(last.back, 0) + likelyBack*max(last.back, 0) + closedBack*last.closed
}

// pairing reports whether a span is what a pair of brackets or quotes encloses, and whether it crosses that.
func (v *View) pairing(s span.Span) (exact, crossing bool) {
	for _, e := range v.enclosed {
		exact = exact || e == s
		crossing = crossing || e.Start < s.Start && s.Start < e.End && e.End < s.End || s.Start < e.Start && e.Start < s.End && s.End < e.End
	}
	return exact, crossing
}

var logOf = func() (logs [span.MaxWords + 1]float32) {
	for n := 1; n < len(logs); n++ {
		logs[n] = float32(math.Log(float64(n)))
	}
	return logs
}()

// functional rises from 0 to 1 as a word's back falls: function words do not end phrases.
func functional(back float32) float32 { return min(max(-back/2, 0), 1) }

func (v *View) chunkShare(start, end int, governing float32) float32 {
	share := 1 - functional(-governing)
	if !v.seams[end].breaks() {
		share = min(share, functional(v.words[end].back))
	}
	return share * functional(v.words[start].back)
}

// Scores returns the log odds of each span of two or more words.
func (v *View) Scores(leaning Leaning) span.Table {
	scores := span.NewTable(v.n)
	var backs [span.MaxWords + 1]float32
	for end := 2; end <= v.n; end++ {
		backs[end] = v.backScore(end, leaning)
	}
	for start := range v.n {
		front, frontBreaks := v.frontScore(start), v.seams[start].breaks()
		var governed, governing float32 // how much of a function word stands before the span, and inside it
		if !frontBreaks {
			governed = max(0, -v.words[start-1].back)
		}
		hasStop, hasBreak := false, false
		for end := start + 2; end <= v.n; end++ {
			hasStop = hasStop || v.seams[end-1].gap >= stopMark
			hasBreak = hasBreak || v.seams[end-1].breaks()
			governing = max(governing, -v.words[end-1].back)
			s, backBreaks := span.Span{Start: start, End: end}, v.seams[end].breaks()
			exact, crossing := v.pairing(s)
			s = v.turn(s)
			scores.Set(s.Start, s.End, front+backs[end]+logLength*logOf[end-start]+nestedFunctionWords*governed*governing+
				when(frontBreaks && backBreaks, betweenBreaks)+when(hasStop && !backBreaks, runsPastStop)+
				when(exact, enclosedExactly)+when(crossing, crossesPair)+
				when(!frontBreaks && !hasBreak, leaning.Chunk*v.chunkShare(start, end, governing))+
				when(v.words[start].class == v.words[end-1].class, sameClassAtEdges))
		}
	}
	return scores
}
