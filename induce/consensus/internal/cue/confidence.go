package cue

import (
	"math"

	"bracketdb/induce/consensus/internal/span"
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
	length := node.Span.End - node.Span.Start
	odds := -3.5 + 2.5*node.Marginal + 0.95*node.Prior - 0.4*logOf[length] + 0.43*logOf[v.n] +
		0.23*logOf[node.Parent.End-node.Parent.Start-length]
	return float32(1 / (1 + math.Exp(float64(-odds))))
}
