package cue

import (
	"math"

	"bracketdb/induce/consensus/internal/span"
)

// The weights of a bracket's confidence, in log odds.
const (
	baseOdds          = -2.25
	byMarginal        = 2.15
	byPrior           = 0.8
	byLength          = -0.2 // of the logarithm
	bySentenceLength  = 0.15 // of the logarithm
	underRoot         = -0.6
	afterOneWord      = -0.5 // its parent only adds a word at the front
	holdsStop         = -0.4
	isEnclosed        = 1.9
	crossesEnclosure  = -2.7
	byUnlikelyFront   = -0.25
	likelyFrontBefore = -0.45 // as "old dog" is in "the old dog"
	likelyFrontAfter  = -0.55
)

// A Node is a bracket of a binary tree, other than its root.
type Node struct {
	Span, Parent span.Span
	// Marginal is its probability under the grammars, and Prior under the cues alone.
	Marginal, Prior float32
}

// Confidence estimates the chance that a treebank has the node. Treebanks are
// flatter than binary trees, so that is well below its marginal.
func (v *View) Confidence(node Node) float32 {
	s, parent := v.turn(node.Span), v.turn(node.Parent)
	exact, crossing := v.pairing(s)
	stopped := false
	for _, seam := range v.seams[s.Start+1 : s.End] {
		stopped = stopped || seam.gap >= stopMark
	}
	odds := baseOdds + byMarginal*node.Marginal + byPrior*node.Prior +
		byLength*logOf[s.End-s.Start] + bySentenceLength*logOf[v.n] +
		when(parent.End-parent.Start == v.n, underRoot) + when(parent.Start == s.Start-1, afterOneWord) +
		when(stopped, holdsStop) + when(exact, isEnclosed) + when(crossing, crossesEnclosure)
	if !v.seams[s.Start].breaks() {
		odds += byUnlikelyFront*min(v.words[s.Start].front, 0) + likelyFrontBefore*max(v.words[s.Start-1].front, 0)
	}
	if !v.seams[s.End].breaks() {
		odds += likelyFrontAfter * max(v.words[s.End].front, 0)
	}
	return float32(1 / (1 + math.Exp(float64(-odds))))
}
