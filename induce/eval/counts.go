package eval

import "math"

// A Tally counts the brackets of each side and those they share. Its scores run
// from 0 to 100. A score with nothing to divide by is 100 if neither side has
// brackets, and 0 otherwise.
type Tally struct {
	Gold, Test, Matched int

	// Under the Sentence protocol, the sums of so many sentences' own scores.
	averaged              int
	precision, recall, f1 float64
}

// Add adds other to t.
func (t *Tally) Add(other Tally) {
	t.Gold += other.Gold
	t.Test += other.Test
	t.Matched += other.Matched
	t.averaged += other.averaged
	t.precision += other.precision
	t.recall += other.recall
	t.f1 += other.f1
}

// Precision is the share of test brackets that match.
func (t Tally) Precision() float64 { return t.score(t.precision, t.Matched, t.Test) }

// Recall is the share of gold brackets that match.
func (t Tally) Recall() float64 { return t.score(t.recall, t.Matched, t.Gold) }

// F1 is the harmonic mean of precision and recall, or the mean of each
// sentence's under the Sentence protocol.
func (t Tally) F1() float64 { return t.score(t.f1, 2*t.Matched, t.Gold+t.Test) }

func (t Tally) score(sum float64, part, whole int) float64 {
	switch {
	case t.averaged > 0:
		return sum / float64(t.averaged)
	case whole > 0:
		return percent(part, whole)
	case t.Gold+t.Test == 0:
		return 100
	}
	return 0
}

// average makes one sentence's tally weigh as much as any other's in a sum.
func (t *Tally) average() {
	t.precision, t.recall, t.f1 = t.Precision(), t.Recall(), t.F1()
	t.averaged = 1
}

func (t Tally) exact() bool { return t.Matched == t.Gold && t.Matched == t.Test }

// Counts holds what the measures need, for one sentence or a sum of them.
// A measure with nothing to divide by is NaN.
type Counts struct {
	Sentences int   // those that the protocol scores
	Spans     Tally // labels ignored
	Labelled  Tally

	exact, labelledExact       int // sentences
	wellPlaced                 int // labelled test brackets whose span is right
	crossingTest, crossingGold int // brackets that cross one of the other side
	noCrossing, fewCrossings   int // sentences
	words, correctTags         int // under the Evalb protocol
}

// Add adds other to c.
func (c *Counts) Add(other Counts) {
	c.Sentences += other.Sentences
	c.Spans.Add(other.Spans)
	c.Labelled.Add(other.Labelled)
	c.exact += other.exact
	c.labelledExact += other.labelledExact
	c.wellPlaced += other.wellPlaced
	c.crossingTest += other.crossingTest
	c.crossingGold += other.crossingGold
	c.noCrossing += other.noCrossing
	c.fewCrossings += other.fewCrossings
	c.words += other.words
	c.correctTags += other.correctTags
}

// ExactMatch is the percentage of sentences whose spans all match.
func (c Counts) ExactMatch() float64 { return percent(c.exact, c.Sentences) }

// LabelledExactMatch is the percentage of sentences whose spans and labels all match.
func (c Counts) LabelledExactMatch() float64 { return percent(c.labelledExact, c.Sentences) }

// LabelAccuracy is the percentage of test brackets with the right span that also have the right label.
func (c Counts) LabelAccuracy() float64 { return percent(c.Labelled.Matched, c.wellPlaced) }

// MeanCrossing is the mean number of a sentence's test brackets that cross a gold one.
func (c Counts) MeanCrossing() float64 { return float64(c.crossingTest) / float64(c.Sentences) }

// NoCrossing is the percentage of sentences with no crossing bracket: van Zaanen's ZCS.
func (c Counts) NoCrossing() float64 { return percent(c.noCrossing, c.Sentences) }

// TwoOrFewerCrossing is the percentage of sentences with at most two crossing test brackets.
func (c Counts) TwoOrFewerCrossing() float64 { return percent(c.fewCrossings, c.Sentences) }

// NCBP is the percentage of test brackets that cross no gold one.
func (c Counts) NCBP() float64 { return percent(c.Spans.Test-c.crossingTest, c.Spans.Test) }

// NCBR is the percentage of gold brackets that cross no test one.
func (c Counts) NCBR() float64 { return percent(c.Spans.Gold-c.crossingGold, c.Spans.Gold) }

// TagAccuracy is the percentage of words with the right tag, under the Evalb protocol.
func (c Counts) TagAccuracy() float64 { return percent(c.correctTags, c.words) }

func percent(part, whole int) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return 100 * float64(part) / float64(whole)
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
