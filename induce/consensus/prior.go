package consensus

import (
	"math"

	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/span"
	"bracketdb/induce/method"
)

// minPrior is the probability under which a span is not considered.
const minPrior = 0.005

// chunkWeights are given to the grammars in turn, which then attach phrases higher
// or lower. Their errors differ, and the average is about as good as whichever
// suits the text. Parsing uses the first.
var chunkWeights = []float32{4, 2}

// An input is a text with its words looked up in a model.
type input struct {
	*cue.Reader
	terminalOf []int32 // by the text's id
}

func (m *model) read(text *method.Text) input {
	return input{m.cues.Reader(text), m.lexicon.lookUp(text.Words.Values)}
}

func (in input) terminals(p cue.Piece) []int32 {
	terminals := make([]int32, len(p.Words))
	for i, id := range p.Words {
		terminals[i] = in.terminalOf[id]
	}
	return terminals
}

// A judge finds priors. It is scratch space for one goroutine.
type judge struct {
	view   cue.View
	solver span.Solver
	spans  []span.Span
}

// prior returns the probability of each span under the cues and votes, or 0 if that
// is too low. The spans of the best tree always stay, so that there is a tree.
func (j *judge) prior(in input, l lesson, chunkWeight float32) span.Table {
	j.view.Load(in.Reader, l.Piece)
	prior := j.view.Scores(chunkWeight)
	for _, s := range l.votes { // all runs together count as one cue
		prior.Values[span.Index(s.Start, s.End)] += 1 / float32(l.runs)
	}
	j.solver.Marginals(prior)
	j.spans = j.solver.Best(j.spans[:0], prior)
	for _, s := range j.spans {
		if !(prior.At(s.Start, s.End) > minPrior) {
			prior.Set(s.Start, s.End, minPrior)
		}
	}
	for i, probability := range prior.Values {
		if !(probability >= minPrior) {
			prior.Values[i] = 0
		}
	}
	return prior
}

// temper raises each weight to a power.
func temper(weights span.Table, power float64) {
	for i, weight := range weights.Values {
		if weight > 0 {
			weights.Values[i] = float32(math.Exp(power * math.Log(float64(weight))))
		}
	}
}
