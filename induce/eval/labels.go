package eval

import (
	"cmp"
	"maps"
	"slices"

	"bracketdb/induce/eval/internal/spans"
)

// prominentPercent is the share of gold constituents that the P labels cover.
const prominentPercent = 95

// Labels counts how often test and gold labels share a span, as Reichart and
// Rappoport (2008) do to map one set to the other. The zero Labels is empty.
type Labels struct {
	gold, test map[string]int // constituents with each label
	shared     map[chainPair]int
	chains     map[chain]*chain
}

// A chain is the labels that one side gives a span. Equal chains are one pointer.
type chain struct {
	label string
	rest  *chain
}

type chainPair struct{ gold, test *chain }

func (c *chain) labels(yield func(string) bool) {
	for c != nil && yield(c.label) {
		c = c.rest
	}
}

// Add counts the pair of trees that s scored last, which must not be SpansOnly.
func (l *Labels) Add(s *Scorer) {
	l.prepare()
	for i := range s.pair.Gold {
		l.gold[s.pair.Gold[i].Label]++
	}
	for i := range s.pair.Test {
		l.test[s.pair.Test[i].Label]++
	}
	for gold, test := range s.pair.Shared() {
		l.shared[chainPair{l.chainOf(gold), l.chainOf(test)}]++
	}
}

func (l *Labels) prepare() {
	if l.shared == nil {
		*l = Labels{map[string]int{}, map[string]int{}, map[chainPair]int{}, map[chain]*chain{}}
	}
}

func (l *Labels) chainOf(constituents []spans.Constituent) (c *chain) {
	for i := range constituents {
		c = l.link(constituents[i].Label, c)
	}
	return c
}

func (l *Labels) link(label string, rest *chain) *chain {
	c := l.chains[chain{label, rest}]
	if c == nil {
		c = &chain{label, rest}
		l.chains[*c] = c
	}
	return c
}

// Gold returns the paper's T labels: all that gold uses, the most frequent first.
func (l *Labels) Gold() []string { return byFrequency(l.gold) }

// Prominent returns the paper's P labels: the fewest that cover 95% of gold's constituents.
func (l *Labels) Prominent() []string {
	labels, total := l.Gold(), sum(l.gold)
	n := 0
	for covered := 0; 100*covered < prominentPercent*total; n++ {
		covered += l.gold[labels[n]]
	}
	return labels[:n]
}

// Test returns the labels that the test trees use, the most frequent first.
func (l *Labels) Test() []string { return byFrequency(l.test) }

// Score returns the Labelled tally, summed over the corpus, and the LabelAccuracy
// that a Scorer with this Mapping would give, without reading the trees again.
func (l *Labels) Score(mapping map[string]string) (labelled Tally, accuracy float64) {
	labelled = Tally{Gold: sum(l.gold), Test: sum(l.test)}
	wellPlaced := 0
	var free []string
	for pair, n := range l.shared {
		free = slices.AppendSeq(free[:0], pair.gold.labels)
		for label := range pair.test.labels {
			wellPlaced += n
			target, known := mapped(mapping, label)
			if i := slices.Index(free, target); known && i >= 0 {
				free = slices.Delete(free, i, i+1)
				labelled.Matched += n
			}
		}
	}
	return labelled, percent(labelled.Matched, wellPlaced)
}

func byFrequency(counts map[string]int) []string {
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
}

func sum(counts map[string]int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}
