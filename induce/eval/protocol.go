// Package eval scores one treebank against another.
//
// A Scorer reduces a pair of trees to the constituents that its Protocol
// counts, matches them, and returns the sentence's Counts. Counts add up, and
// every measure is read from their sum. Labels maps induced labels to gold
// ones, a Breakdown splits the counts by label or size, and a Sample gives
// bootstrap intervals and a paired test.
package eval

// A Protocol says which brackets count and how sentences are summed.
type Protocol uint8

// The first three protocols count distinct spans of two or more words, in
// sentences of two or more words. The gold sentence decides what is punctuation.
const (
	// Top sums over the corpus and counts the whole-sentence span (Klein and Manning; Seginer).
	Top Protocol = iota
	// Inner is Top without the whole-sentence span (Santamaría and Araujo).
	Inner
	// Sentence is the mean of each sentence's Inner scores (Kim, Dyer and Rush).
	Sentence
	// Evalb counts as EVALB does: see package evalb.
	Evalb
)

// ProtocolNames returns the name of each Protocol, in order.
func ProtocolNames() []string { return []string{"top", "inner", "sentence", "evalb"} }

// String returns the protocol's name.
func (p Protocol) String() string { return ProtocolNames()[p] }
