package eval

import "bracketdb/induce/eval/internal/spans"

// A Part counts the constituents of one label or size. Where labels need not
// agree, a gold NP may be found by a test VP, so each side has its own matches.
type Part struct {
	Sentences         int // those that have such a constituent
	Gold, GoldMatched int
	Test, TestMatched int

	lastSentence int
}

// Precision is the percentage of the part's test constituents that match, or NaN if it has none.
func (p *Part) Precision() float64 { return percent(p.TestMatched, p.Test) }

// Recall is the percentage of the part's gold constituents that match, or NaN if it has none.
func (p *Part) Recall() float64 { return percent(p.GoldMatched, p.Gold) }

// F1 is the harmonic mean of precision and recall.
func (p *Part) F1() float64 {
	if p.GoldMatched+p.TestMatched == 0 {
		return 0
	}
	return 2 * p.Precision() * p.Recall() / (p.Precision() + p.Recall())
}

// A Breakdown splits constituents by label and by size, summed over the corpus
// under any protocol. The zero Breakdown is empty and matches by span alone.
type Breakdown struct {
	Labelled bool             // whether a match needs the same label
	ByLabel  map[string]*Part // test labels come mapped, where the Scorer's Mapping has them
	BySize   map[int]*Part    // in words

	sentences int
}

// Add counts the pair of trees that s scored last, which must not be SpansOnly.
func (b *Breakdown) Add(s *Scorer) {
	if b.ByLabel == nil {
		b.ByLabel, b.BySize = map[string]*Part{}, map[int]*Part{}
	}
	b.sentences++
	for _, c := range s.pair.Gold {
		b.add(c, c.Label, func(p *Part, matched int) { p.Gold, p.GoldMatched = p.Gold+1, p.GoldMatched+matched })
	}
	for _, c := range s.pair.Test {
		label, known := mapped(s.Mapping, c.Label)
		if !known {
			label = Unmapped
		}
		b.add(c, label, func(p *Part, matched int) { p.Test, p.TestMatched = p.Test+1, p.TestMatched+matched })
	}
}

// Unmapped is the label, in a Breakdown, of test constituents that the Mapping lacks.
const Unmapped = "(unmapped)"

func (b *Breakdown) add(c spans.Constituent, label string, add func(p *Part, matched int)) {
	matched := count(c.Labelled)
	if !b.Labelled {
		matched = count(c.Placed)
	}
	add(partOf(b.ByLabel, label, b.sentences), matched)
	if b.Labelled || !c.Repeat {
		add(partOf(b.BySize, int(c.End-c.Start), b.sentences), matched)
	}
}

func partOf[K comparable](parts map[K]*Part, key K, sentence int) *Part {
	part := parts[key]
	if part == nil {
		part = &Part{}
		parts[key] = part
	}
	if part.lastSentence != sentence {
		part.lastSentence = sentence
		part.Sentences++
	}
	return part
}
