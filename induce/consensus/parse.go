package consensus

import (
	"context"
	"errors"
	"math"
	"strconv"
	"sync/atomic"

	"bracketdb/db/corpus"
	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/pcfg"
	"bracketdb/induce/consensus/internal/span"
	"bracketdb/induce/internal/parallel"
	"bracketdb/induce/internal/wordspan"
	"bracketdb/induce/method"
)

var errUnlearned = errors.New("the consensus model has learned nothing yet")

func nonterminalName(symbol int) string { return "N" + strconv.Itoa(symbol+1) }

// A parser is scratch space for one goroutine.
type parser struct {
	judge
	model  *model
	in     input
	charts []pcfg.Chart // one for each grammar
}

// An analysis is what the model makes of one piece.
type analysis struct {
	prior, marginals span.Table
	brackets         []corpus.Bracket // of the best binary tree, in preorder, over the piece's words
}

func (m *model) newParser(in input) *parser {
	return &parser{model: m, in: in, charts: make([]pcfg.Chart, len(m.grammars))}
}

// analyse has no votes of CCL in its prior, which by now does little but prune.
func (p *parser) analyse(piece cue.Piece) analysis {
	n := len(piece.Words)
	a := analysis{prior: p.prior(p.in, lesson{Piece: piece}, chunkWeights[0]), marginals: span.NewTable(n)}
	sentence := []pcfg.Sentence{{Terminals: p.in.terminals(piece), Weights: span.NewTable(n)}}
	copy(sentence[0].Weights.Values, a.prior.Values)
	temper(sentence[0].Weights, finalPower)
	for i, g := range p.model.grammars {
		p.charts[i].Run(g, sentence)
		p.charts[i].AddMarginals(0, a.marginals, 1/float32(len(p.charts)))
	}
	p.spans = p.solver.Best(p.spans[:0], a.marginals)
	a.brackets = make([]corpus.Bracket, len(p.spans))
	for i, s := range p.spans {
		b := corpus.Bracket{Start: s.Start, End: s.End, Confidence: 1}
		if symbol := p.charts[0].Symbol(0, s); symbol >= 0 {
			b.Label = nonterminalName(symbol)
		}
		if i > 0 {
			parent := i - 1
			for p.spans[parent].End < s.End {
				parent--
			}
			b.Confidence = p.confidence(s, p.spans[parent], a.marginals.At(s.Start, s.End))
		}
		a.brackets[i] = b
	}
	return a
}

// confidence halves a bracket's marginal for each doubt. One doubt is the share
// of grammars that give it the symbol of its parent: that is how they write a flat list.
func (p *parser) confidence(s, parent span.Span, marginal float32) float32 {
	doubts := p.view.Doubts(s, parent)
	for i := range p.charts {
		if c := &p.charts[i]; c.Symbol(0, s) == c.Symbol(0, parent) {
			doubts += 1 / float32(len(p.charts))
		}
	}
	return min(marginal, 1) * float32(math.Exp2(float64(-doubts)))
}

// pieceConfidence is that of the bracket over one piece of a sentence that was cut.
const pieceConfidence = 0.2

func (p *parser) parse(ctx context.Context, sentence int, punctuation []bool) (corpus.Tree, error) {
	threshold := float32(p.model.options["threshold"].Float())
	var brackets []corpus.Bracket
	pieces := p.in.Pieces(sentence)
	for _, piece := range pieces {
		if err := ctx.Err(); err != nil {
			return corpus.Tree{}, err
		}
		if len(piece.Words) < 2 {
			continue
		}
		for i, b := range p.analyse(piece).brackets {
			if i == 0 && len(pieces) > 1 {
				b.Confidence = pieceConfidence
			}
			if b.Confidence >= threshold {
				b.Start, b.End = b.Start+piece.Offset, b.End+piece.Offset
				brackets = append(brackets, b)
			}
		}
	}
	tree := wordspan.Tree(brackets, punctuation)
	tree.Brackets[0].Confidence = 1
	return tree, nil
}

func (m *model) Parse(ctx context.Context, text *method.Text) ([]corpus.Tree, error) {
	if text.Len() == 0 {
		return nil, ctx.Err()
	}
	if m.cues == nil {
		return nil, errUnlearned
	}
	in := m.read(text)
	trees := make([]corpus.Tree, text.Len())
	var done atomic.Int64
	err := parallel.For(ctx, len(trees), func() func(int) error {
		p := m.newParser(in)
		return func(i int) (err error) {
			start, end := text.Bounds(i)
			trees[i], err = p.parse(ctx, i, text.Punctuation[start:end])
			if n := int(done.Add(1)); n%64 == 0 && err == nil {
				return method.Report(ctx, "parsing", n, len(trees))
			}
			return err
		}
	})
	if err != nil {
		return nil, err
	}
	return trees, nil
}
