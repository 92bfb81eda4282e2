// Package synthetic makes the demo's treebank from a small, seeded grammar of
// English. It shows how the statements work, and nothing about real language.
package synthetic

import (
	"math/rand/v2"
	"strings"
)

// Past this depth a phrase takes its first rule, which never recurses.
const maxDepth = 6

type rule struct {
	weight  int
	symbols string
}

// The part of a symbol after a slash picks its rules or words, and is not printed.
var grammar = map[string][]rule{
	"S":        {{12, "NP/who VP ."}, {2, "PP/when , NP/who VP ."}, {1, "ADVP , NP/who VP ."}},
	"S/inner":  {{1, "NP/who VP"}},
	"SBAR":     {{1, "IN/that S/inner"}},
	"NP/who":   {{6, "DT NN/who"}, {3, "DT JJ/who NN/who"}, {3, "PRP"}, {2, "NNP"}, {1, "NP/one PP/from"}},
	"NP/one":   {{1, "DT NN/who"}},
	"NP/what":  {{6, "DT NN/what"}, {4, "DT JJ/what NN/what"}, {2, "CD NNS"}, {1, "JJ/what NNS"}, {2, "NP/part PP/of"}},
	"NP/part":  {{1, "DT/the NN/part"}},
	"NP/where": {{3, "DT/the NN/where"}, {1, "DT JJ/what NN/where"}},
	"NP/when":  {{1, "DT/the NN/when"}},
	"VP": {
		{6, "VBD NP/what"}, {4, "VBD NP/what PP/where"}, {3, "VBD/alone PP/where"}, {1, "VBD/alone ADVP"},
		{3, "MD VP/bare"}, {2, "VBD/say SBAR"},
	},
	"VP/bare":  {{3, "VB NP/what"}, {1, "VB NP/what PP/when"}},
	"PP/where": {{1, "IN/where NP/where"}},
	"PP/when":  {{1, "IN/when NP/when"}},
	"PP/from":  {{1, "IN/from NP/where"}},
	"PP/of":    {{1, "IN/of NP/what"}},
	"ADVP":     {{1, "RB"}},
}

// Each list has its commonest word first.
var lexicon = map[string]string{
	".": ".", ",": ",", "DT/the": "the", "IN/of": "of", "IN/that": "that", "IN/from": "from",
	"DT":        "the a this every",
	"CD":        "two three seven twelve",
	"PRP":       "she he they we",
	"NNP":       "Ada Boris Chidi Dagny Emre Fumiko",
	"MD":        "will could must might",
	"RB":        "later quietly yesterday slowly again",
	"IN/where":  "in near behind beside under",
	"IN/when":   "after before during",
	"JJ/who":    "young tired clever patient cheerful nervous",
	"JJ/what":   "small red heavy broken wooden strange narrow green",
	"NN/who":    "farmer teacher child sailor doctor baker neighbour pilot student judge weaver clerk",
	"NN/what":   "boat letter map basket lamp wheel box ladder coat clock bell kettle drum saddle",
	"NN/part":   "top rest side handle owner",
	"NN/where":  "house market river garden station bridge harbour school mill forest",
	"NN/when":   "storm winter meeting harvest night",
	"NNS":       "boats letters maps baskets lamps boxes coats bells",
	"VB":        "find sell carry mend paint borrow hide open",
	"VBD":       "found sold carried mended painted borrowed dropped opened bought lost",
	"VBD/alone": "waited slept worked sang stood",
	"VBD/say":   "said thought knew hoped",
}

// Treebank returns so many Penn trees, one a line, the same each time.
func Treebank(sentences int) string {
	g := generator{random: rand.New(rand.NewPCG(1, 1))}
	for range sentences {
		g.expand("S", 0)
		g.out.WriteByte('\n')
	}
	return g.out.String()
}

type generator struct {
	random *rand.Rand
	out    strings.Builder
}

func (g *generator) expand(symbol string, depth int) {
	label, _, _ := strings.Cut(symbol, "/")
	g.out.WriteString("(" + label)
	if words := strings.Fields(lexicon[symbol]); len(words) > 0 {
		// Zipf's law: a word's weight falls with its rank.
		g.out.WriteString(" " + words[g.choose(len(words), func(i int) int { return 1000 / (i + 1) })])
	} else {
		rules, chosen := grammar[symbol], 0
		if depth < maxDepth {
			chosen = g.choose(len(rules), func(i int) int { return rules[i].weight })
		}
		for child := range strings.FieldsSeq(rules[chosen].symbols) {
			g.out.WriteByte(' ')
			g.expand(child, depth+1)
		}
	}
	g.out.WriteByte(')')
}

func (g *generator) choose(n int, weight func(int) int) (chosen int) {
	total := 0
	for i := range n {
		total += weight(i)
		if g.random.IntN(total) < weight(i) {
			chosen = i
		}
	}
	return chosen
}
