package abl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/methodtest"
)

func randomWords(random *rand.Rand, symbols int) []symbol {
	words := make([]symbol, 1+random.IntN(9))
	for i := range words {
		words[i] = symbol(1 + random.IntN(symbols))
	}
	return words
}

func linkCost(biased bool, i, n, j, m int) float64 {
	if !biased {
		return 0
	}
	return math.Abs(float64(i)/float64(n)-float64(j)/float64(m)) * float64(n+m) / 2
}

// editDistance is Wagner and Fischer's, on the whole table.
func editDistance(a, b []symbol, biased bool) float64 {
	var cost [10][10]float64
	for i := range len(a) + 1 {
		for j := range len(b) + 1 {
			if cost[i][j] = float64(i + j); i == 0 || j == 0 {
				continue
			}
			substitution := 2.0
			if a[i-1] == b[j-1] {
				substitution = linkCost(biased, i-1, len(a), j-1, len(b))
			}
			cost[i][j] = min(cost[i-1][j]+1, cost[i][j-1]+1, cost[i-1][j-1]+substitution)
		}
	}
	return cost[len(a)][len(b)]
}

func TestAlignmentIsACheapestEdit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 4000 {
		a, b, biased := randomWords(random, 6), randomWords(random, 6), round%2 == 1
		aligner := newAligner(7, biased)
		aligner.start(a)
		differences := aligner.align(nil, 0, b)
		if len(differences) == 0 && !slices.Equal(a, b) {
			differences = []difference{{0, span{0, uint8(len(a))}, span{0, uint8(len(b))}}}
		}
		end := difference{0, span{uint8(len(a)), uint8(len(a))}, span{uint8(len(b)), uint8(len(b))}}
		cost, i, j := 0.0, 0, 0
		for _, d := range append(differences, end) {
			if !slices.Equal(a[i:d.own.start], b[j:d.theirs.start]) {
				t.Fatalf("%v and %v differ outside %v", a, b, differences)
			}
			for ; i < int(d.own.start); i, j = i+1, j+1 {
				cost += linkCost(biased, i, len(a), j, len(b))
			}
			cost += float64(int(d.own.end) - i + int(d.theirs.end) - j)
			i, j = int(d.own.end), int(d.theirs.end)
		}
		if want := editDistance(a, b, biased); math.Abs(cost-want) > 1e-9 {
			t.Fatalf("%v and %v, biased %v: %v costs %v, want %v", a, b, biased, differences, cost, want)
		}
	}
}

// learnRandom returns a model of 80 synthetic sentences.
func learnRandom(t *testing.T, selection string) *model {
	random := rand.New(rand.NewPCG(2, 2))
	sentences := make([]*corpus.Sentence, 80)
	for i := range sentences {
		sentences[i] = &corpus.Sentence{}
		for _, w := range randomWords(random, 25) {
			sentences[i].Words = append(sentences[i].Words, fmt.Sprint("w", w))
		}
	}
	m, _ := methodtest.Induce(t, Method, with("selection", selection), sentences)
	return m.(*model)
}

// TestLearningAgainstAllPairs follows the paper's Figure 2, and merges types by renaming them everywhere.
func TestLearningAgainstAllPairs(t *testing.T) {
	type place struct {
		sentence int
		span
	}
	m, types := learnRandom(t, selectLeaf), map[place]int{}
	aligner, fresh, merges := newAligner(len(m.names), false), 0, 0
	for i, s := range m.sentences {
		aligner.start(s.words)
		for j, earlier := range m.sentences[:i] {
			for _, d := range aligner.align(nil, 0, earlier.words) {
				fresh++
				pair := slices.DeleteFunc([]place{{i, d.own}, {j, d.theirs}}, place.isEmpty)
				first, last := types[pair[0]], types[pair[len(pair)-1]]
				if first != last && first != 0 && last != 0 {
					merges++
				}
				for p, typ := range types {
					if typ == first || typ == last {
						types[p] = fresh
					}
				}
				types[pair[0]], types[pair[len(pair)-1]] = fresh, fresh
			}
		}
	}
	naiveOf, ownOf, hypotheses := map[typeID]int{}, map[int]typeID{}, 0
	for i, s := range m.sentences {
		for _, h := range s.hypotheses[1:] {
			naive := types[place{i, h.span}]
			if naiveOf[h.typ] == 0 && ownOf[naive] == noType {
				naiveOf[h.typ], ownOf[naive] = naive, h.typ
			}
			if hypotheses++; naive == 0 || naiveOf[h.typ] != naive || ownOf[naive] != h.typ {
				t.Fatalf("sentence %d: %v has the naive type %d", i, h, naive)
			}
		}
	}
	if hypotheses != len(types) || merges == 0 {
		t.Errorf("%d hypotheses, want %d, after %d merges", hypotheses, len(types), merges)
	}
}

func TestSelectionKeepsAllThatFit(t *testing.T) {
	for _, selection := range []string{selectIncr, selectLeaf, selectBranch} {
		m := learnRandom(t, selection)
		p := m.newParser()
		for _, s := range m.sentences {
			kept := p.choose(s)
			for _, h := range s.hypotheses {
				if slices.Contains(kept, h) == crossesAny(h.span, kept) {
					t.Fatalf("%s: %v against the kept %v", selection, h, kept)
				}
			}
		}
	}
}

func TestBoundedPartners(t *testing.T) {
	learned, _ := methodtest.Induce(t, Method, nil, methodtest.Sentences("rare a", "the b", "the c", "the d", "other", "the rare"))
	m := learned.(*model)
	for limit, want := range map[int][]uint32{0: {0, 1, 2, 3}, 1: {0}, 3: {0, 2, 3}} {
		m.partners = limit
		if got := m.newMatcher().findPartners(m.sentences[5].words, 5); !slices.Equal(got, want) {
			t.Errorf("limit %d: got %v, want %v", limit, got, want)
		}
	}
}
