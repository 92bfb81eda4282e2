package cdc

import "slices"

const (
	// No constituent covers more symbols than this, so parsing takes linear time.
	longestSpan = 40
	// A longer sentence is parsed in pieces of this many words, to bound the chart.
	longestPiece = 1000

	// An edge can follow others in a rule only if the shortest description that
	// starts with it is within this cost of the best. That tames ambiguous grammars.
	defaultBeam = 10 * bit

	none = -1
)

// A partialParse covers a sentence with symbols. It lasts until the next parse.
type partialParse struct {
	top  []edge // from left to right
	uses []use  // in preorder
}

type use struct{ rule, start, end int }

// An edge is the cheapest way for a symbol to cover a span.
type edge struct {
	symbol     symbol
	start, end int32
	cost       cost
	rule       int32 // none for a symbol of the input
	right      int32 // the prefix that is the rule's whole right side
}

// A prefix is a sequence of edges that leads to a node of the trie.
type prefix struct {
	node, last, rest int32 // its last edge, and the prefix before that or none
	cost             cost
}

// A parser finds the shortest description of a sentence. It fills a chart from
// the last word to the first, so that all the edges that could extend a prefix
// are known by the time that it is made.
type parser struct {
	code     *code
	edges    []edge
	prefixes []prefix
	beam     int
	usable   []int32    // the edges within the beam
	from     [][2]int32 // by start: its stretch of usable
	// pending holds, by length, the prefixes from the current start.
	pending  [longestSpan + 1][]prefix
	bySymbol []int32 // the latest edge of each symbol
	byNode   []int32 // where each node last was among the prefixes
	best     []choice
	result   partialParse
}

// A choice is the first edge of the shortest description from a position on.
type choice struct {
	edge int32
	cost int
}

func newParser(c *code) *parser {
	return &parser{code: c, beam: defaultBeam, bySymbol: make([]int32, len(c.top)), byNode: make([]int32, len(c.nodes))}
}

// parse takes terminals, or the symbols left by an earlier parse.
func (p *parser) parse(input []symbol) partialParse {
	n := len(input)
	p.edges, p.prefixes, p.usable = p.edges[:0], p.prefixes[:0], p.usable[:0]
	p.from = slices.Grow(p.from[:0], n+1)[:n+1]
	p.best = slices.Grow(p.best[:0], n+1)[:n+1]
	p.from[n], p.best[n] = [2]int32{}, choice{}
	for start := int32(n) - 1; start >= 0; start-- {
		first := int32(len(p.edges))
		p.edges = append(p.edges, edge{symbol: input[start], start: start, end: start + 1, rule: none})
		p.bySymbol[input[start]] = first
		reach := p.fill(start, start+1, first)
		for end := start + 2; end <= reach; end++ {
			if len(p.pending[end-start]) > 0 {
				reach = max(reach, p.fill(start, end, int32(len(p.edges))))
			}
		}
		p.choose(start, first)
	}
	p.result.top, p.result.uses = p.result.top[:0], p.result.uses[:0]
	for at := int32(0); int(at) < n; at = p.edges[p.best[at].edge].end {
		p.result.top = append(p.result.top, p.edges[p.best[at].edge])
		p.trace(p.best[at].edge)
	}
	return p.result
}

// fill makes the edges and prefixes of one span, whose edges begin at
// firstEdge, and returns the furthest end to which it extended a prefix.
func (p *parser) fill(start, end, firstEdge int32) (reach int32) {
	firstPrefix := int32(len(p.prefixes))
	for _, candidate := range p.pending[end-start] {
		p.keep(candidate, firstPrefix)
	}
	p.pending[end-start] = p.pending[end-start][:0]
	for i := firstPrefix; int(i) < len(p.prefixes); i++ {
		p.complete(i, start, end, firstEdge)
	}
	// Each edge starts a prefix, which a singleton rule may complete at once.
	for again := true; again; {
		again = false
		for e := firstEdge; int(e) < len(p.edges); e++ {
			if node := p.code.nodes[0].next[p.edges[e].symbol]; node != 0 {
				if i := p.keep(prefix{node, e, none, p.edges[e].cost}, firstPrefix); i != none {
					again = p.complete(i, start, end, firstEdge) || again
				}
			}
		}
	}
	for i := firstPrefix; int(i) < len(p.prefixes); i++ {
		reach = max(reach, p.extend(i, start, end))
	}
	return reach
}

// keep stores a prefix and returns its place, or none if the span has one as cheap at that node.
func (p *parser) keep(candidate prefix, firstPrefix int32) int32 {
	i := p.byNode[candidate.node]
	switch {
	case i < firstPrefix || int(i) >= len(p.prefixes) || p.prefixes[i].node != candidate.node:
		i = int32(len(p.prefixes))
		p.byNode[candidate.node] = i
		p.prefixes = append(p.prefixes, candidate)
	case candidate.cost < p.prefixes[i].cost:
		p.prefixes[i] = candidate
	default:
		return none
	}
	return i
}

// complete applies the rules whose right side is prefix i, and reports whether
// that made an existing edge cheaper.
func (p *parser) complete(i, start, end, firstEdge int32) (cheaper bool) {
	for _, r := range p.code.nodes[p.prefixes[i].node].ends {
		made := edge{r.left, start, end, p.prefixes[i].cost + r.cost, r.rule, i}
		e := p.bySymbol[r.left]
		switch {
		case e < firstEdge || int(e) >= len(p.edges) || p.edges[e].symbol != r.left:
			p.bySymbol[r.left] = int32(len(p.edges))
			p.edges = append(p.edges, made)
		case made.cost < p.edges[e].cost:
			p.edges[e], cheaper = made, true
		}
	}
	return cheaper
}

func (p *parser) extend(i, start, end int32) (reach int32) {
	next := p.code.nodes[p.prefixes[i].node].next
	if next == nil {
		return 0
	}
	for _, e := range p.usable[p.from[end][0]:p.from[end][1]] {
		following := &p.edges[e]
		length := following.end - start
		if length > longestSpan {
			break // edges come in order of their ends
		}
		if node := next[following.symbol]; node != 0 {
			p.pending[length] = append(p.pending[length], prefix{node, e, i, p.prefixes[i].cost + following.cost})
			reach = following.end
		}
	}
	return reach
}

// choose picks the first edge from start. A lone word stays as it is: a
// singleton rule applies to it only where a larger rule needs that.
func (p *parser) choose(start, firstEdge int32) {
	total := func(e int32) int {
		edge := &p.edges[e]
		return int(edge.cost+p.code.top[edge.symbol]) + p.best[edge.end].cost
	}
	best := choice{firstEdge, total(firstEdge)}
	for e := firstEdge + 1; int(e) < len(p.edges); e++ {
		if p.edges[e].end > start+1 && total(e) < best.cost {
			best = choice{e, total(e)}
		}
	}
	p.best[start], p.from[start][0] = best, int32(len(p.usable))
	for e := firstEdge; int(e) < len(p.edges); e++ {
		if e == firstEdge || total(e)-best.cost <= p.beam {
			p.usable = append(p.usable, e)
		}
	}
	p.from[start][1] = int32(len(p.usable))
}

func (p *parser) trace(e int32) {
	if edge := p.edges[e]; edge.rule != none {
		p.result.uses = append(p.result.uses, use{int(edge.rule), int(edge.start), int(edge.end)})
		p.traceChildren(edge.right)
	}
}

func (p *parser) traceChildren(i int32) {
	if i != none {
		p.traceChildren(p.prefixes[i].rest)
		p.trace(p.prefixes[i].last)
	}
}
