package cdc

import (
	"slices"
	"strconv"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/index"
)

// Symbols are numbered: the two below, then the terminals from the commonest
// down, then the non-terminals in the order of their making.
type symbol = uint32

const (
	boundary symbol = index.End
	rare     symbol = 1 // any tag that is not a terminal; no rule holds it
	reserved        = 2

	maxTerminals = 500
)

type rule struct {
	left  symbol
	right []symbol
	count int
}

// A grammar describes a sentence as any sequence of symbols, each of which
// its rules may expand.
type grammar struct {
	terminals []string
	rules     []rule
	top       []int // by symbol: how often it stands under no rule
}

func newGrammar(terminals []string) *grammar {
	return &grammar{terminals: terminals, top: make([]int, reserved+len(terminals))}
}

func (g *grammar) symbols() int { return len(g.top) }

func (g *grammar) firstNonterminal() symbol { return symbol(reserved + len(g.terminals)) }

func (g *grammar) addNonterminal() symbol {
	g.top = append(g.top, 0)
	return symbol(len(g.top) - 1)
}

func (g *grammar) has(left symbol, right []symbol) bool {
	return slices.ContainsFunc(g.rules, func(r rule) bool { return r.left == left && slices.Equal(r.right, right) })
}

// smoothed adds one to a count, so that nothing is impossible.
func smoothed(count int) float64 { return float64(count) + 1 }

// expansions returns, by symbol, the sum of the smoothed counts of its rules.
func (g *grammar) expansions() []float64 {
	totals := make([]float64, g.symbols())
	for _, r := range g.rules {
		totals[r.left] += smoothed(r.count)
	}
	return totals
}

func (g *grammar) terminalsOf(tags []string) []symbol {
	known := make(map[string]symbol, len(g.terminals))
	for i, tag := range g.terminals {
		known[tag] = symbol(reserved + i)
	}
	symbols := make([]symbol, len(tags))
	for i, tag := range tags {
		symbols[i] = max(known[tag], rare)
	}
	return symbols
}

// name has no hyphen in a non-terminal, which would read as a function tag.
func (g *grammar) name(s symbol) string {
	if s >= g.firstNonterminal() {
		return "NT" + strconv.Itoa(int(s-g.firstNonterminal())+1)
	}
	return g.terminals[s-reserved]
}

func (g *grammar) spell(symbols []symbol) string {
	names := make([]string, len(symbols))
	for i, s := range symbols {
		names[i] = g.name(s)
	}
	return strings.Join(names, " ")
}

// appendBrackets appends a bracket for each use of a rule in a partial parse.
func (g *grammar) appendBrackets(brackets []corpus.Bracket, parse partialParse, offset int) []corpus.Bracket {
	for _, use := range parse.uses {
		brackets = append(brackets, corpus.Bracket{
			Start: offset + use.start, End: offset + use.end, Label: g.name(g.rules[use.rule].left),
		})
	}
	return brackets
}
