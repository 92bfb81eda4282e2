package eval

import (
	"slices"

	"bracketdb/db/corpus"
)

// A Scorer scores pairs of trees. The zero Scorer follows Top. It keeps scratch
// space, so it stops allocating once it has seen a long sentence, and it serves
// one goroutine.
type Scorer struct {
	Protocol Protocol
	// MinConfidence drops test brackets whose confidence is lower. The root,
	// and brackets that have no confidence, always stay.
	MinConfidence float32
	// Mapping, unless nil, turns test labels into gold ones. A label that it lacks matches nothing.
	Mapping map[string]string
	// SpansOnly saves time by leaving out labels and crossings.
	SpansOnly bool

	gold, test []constituent // of the last pair, in preorder
	words      int
	offsets    []int32 // for each gap between tokens, the words before it
	enclosing  []span
	open       []span
}

// A span runs over words, with punctuation left out.
type span struct{ start, end int32 }

// before orders spans as preorder does.
func (a span) before(b span) bool { return a.start < b.start || a.start == b.start && a.end > b.end }

// A constituent is a bracket that the protocol counts.
type constituent struct {
	span
	label    string // without function tags
	repeat   bool   // its span is counted already, under another label
	placed   bool   // the other side has its span
	labelled bool   // the other side has its span and label
	crossed  bool   // it crosses a bracket of the other side
}

// Score compares two trees over the same tokens, which must pass corpus.Tree.Check.
// The counts are zero if the protocol does not score the sentence or a tree is missing.
func (s *Scorer) Score(gold, test corpus.Tree, punctuation []bool) Counts {
	s.countWords(punctuation)
	s.gold, s.test = s.gold[:0], s.test[:0]
	if s.words < 2 || !covers(gold, len(punctuation)) || !covers(test, len(punctuation)) {
		return Counts{}
	}
	s.gold = s.reduce(s.gold, gold.Brackets, 0)
	s.test = s.reduce(s.test, test.Brackets, s.MinConfidence)
	s.match()
	return s.count()
}

// Corpus scores trees[i] against the tree of sentences[i], and returns the sum.
func (s *Scorer) Corpus(sentences []corpus.Sentence, trees []corpus.Tree) Counts {
	var total Counts
	for i := range min(len(sentences), len(trees)) {
		total.Add(s.Score(sentences[i].Tree, trees[i], sentences[i].Punctuation()))
	}
	return total
}

func covers(tree corpus.Tree, tokens int) bool {
	return len(tree.Brackets) > 0 && tree.Brackets[0].End == tokens
}

func (s *Scorer) countWords(punctuation []bool) {
	s.offsets = slices.Grow(s.offsets[:0], len(punctuation)+1)[:len(punctuation)+1]
	s.offsets[0] = 0
	words := 0
	for i, mark := range punctuation {
		words += count(!mark)
		s.offsets[i+1] = int32(words)
	}
	s.words = words
}

// reduce appends the brackets that count, each span once for each of its
// categories. Dropping punctuation keeps preorder, so equal spans are neighbours.
func (s *Scorer) reduce(kept []constituent, brackets []corpus.Bracket, minConfidence float32) []constituent {
	var last span
	chain := 0 // where the constituents of the last span begin
	for i := range brackets {
		b := &brackets[i]
		here := span{s.offsets[b.Start], s.offsets[b.End]}
		size := int(here.end - here.start)
		if size < 2 || size == s.words && s.Protocol != Top || i > 0 && b.Confidence > 0 && b.Confidence < minConfidence {
			continue
		}
		repeat := here == last
		if !repeat {
			last, chain = here, len(kept)
		}
		if s.SpansOnly {
			if !repeat {
				kept = append(kept, constituent{span: here})
			}
			continue
		}
		label := corpus.Category(b.Label)
		switch {
		case repeat && len(kept) == 1 && size == s.words && isWrapper(kept[0].label):
			kept[0].label = label
		case !slices.ContainsFunc(kept[chain:], func(c constituent) bool { return c.label == label }):
			kept = append(kept, constituent{span: here, label: label, repeat: repeat})
		}
	}
	return kept
}

// isWrapper reports whether a root's label is a start symbol rather than a category.
func isWrapper(label string) bool { return label == "" || label == "ROOT" || label == "TOP" }

func (s *Scorer) count() Counts {
	c := Counts{Sentences: 1}
	for i := range s.gold {
		if g := &s.gold[i]; !g.repeat {
			c.Spans.Gold++
			c.crossingGold += count(g.crossed)
		}
	}
	for i := range s.test {
		t := &s.test[i]
		c.Labelled.Matched += count(t.labelled)
		c.wellPlaced += count(t.placed)
		if !t.repeat {
			c.Spans.Test++
			c.Spans.Matched += count(t.placed)
			c.crossingTest += count(t.crossed)
		}
	}
	c.exact = count(c.Spans.exact())
	if s.Protocol == Sentence {
		c.Spans.average()
	}
	if s.SpansOnly {
		return c
	}
	c.Labelled.Gold, c.Labelled.Test = len(s.gold), len(s.test)
	c.labelledExact = count(c.Labelled.exact())
	if s.Protocol == Sentence {
		c.Labelled.average()
	}
	c.noCrossing, c.fewCrossings = count(c.crossingTest == 0), count(c.crossingTest <= 2)
	return c
}
