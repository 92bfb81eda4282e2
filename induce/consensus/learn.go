package consensus

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/pcfg"
	"bracketdb/induce/internal/parallel"
	"bracketdb/induce/method"
)

// Each use of the seed has its own stream.
const (
	sampleStream       = 0
	firstGrammarStream = 1
	firstVoterStream   = 100
)

func (m *model) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(m.options["seed"].Int()), uint64(stream)))
}

// Learn starts warm if the model has grammars already.
func (m *model) Learn(ctx context.Context, text *method.Text) error {
	if err := method.Report(ctx, "counting cues", 0, 0); err != nil {
		return err
	}
	plan := plans[m.options["effort"].Int()-1]
	if len(text.Punctuation) > plan.sampleTokens {
		text = shuffle(text, plan.sampleTokens, m.random(sampleStream))
	}
	direction := cue.Direction(slices.Index(directionNames[:], m.options["heads"].String()))
	cues, err := cue.Learn(ctx, text, direction, m.cues)
	if err != nil {
		return err
	}
	if len(m.grammars) > 0 {
		plan.voters = 0 // the prior has all but let go of a warm grammar
	}
	ballots, err := m.vote(ctx, text, plan.voters)
	if err != nil {
		return err
	}
	next := model{options: m.options, cues: cues, lexicon: newLexicon(cues), unsaved: true}
	trainers, phases := m.start(plan, next.lexicon, text)
	if err := next.train(ctx, text, ballots, trainers, phases); err != nil {
		return err
	}
	*m = next
	return nil
}

func (m *model) start(plan plan, next lexicon, text *method.Text) (trainers []*pcfg.Trainer, phases []phase) {
	terminals := next.countIn(text)
	if len(m.grammars) == 0 {
		phases = coldPhases
		for i := range plan.grammars {
			trainers = append(trainers, pcfg.NewTrainer(plan.nonterminals, terminals, m.random(firstGrammarStream+i)))
		}
	} else {
		phases = warmPhases
		previous := next.within(m.lexicon)
		for i, g := range m.grammars {
			trainers = append(trainers, pcfg.Resume(g, previous, terminals, m.random(firstGrammarStream+i)))
		}
	}
	return trainers, plan.stretch(phases, next.cues.Words())
}

// shuffle returns sentences of text in random order, up to so many tokens.
func shuffle(text *method.Text, tokens int, random *rand.Rand) *method.Text {
	part := &method.Text{}
	for _, i := range random.Perm(text.Len()) {
		start, end := text.Bounds(i)
		end = min(end, start+tokens-len(part.Punctuation))
		for _, id := range text.Words.IDs[start:end] {
			part.Words.IDs = append(part.Words.IDs, part.Words.Intern(text.Words.Values[id]))
		}
		part.Punctuation = append(part.Punctuation, text.Punctuation[start:end]...)
		if part.Ends = append(part.Ends, len(part.Punctuation)); len(part.Punctuation) == tokens {
			break
		}
	}
	return part
}

// train gives each grammar to one core, so no sum depends on how many there are.
func (m *model) train(ctx context.Context, text *method.Text, ballots []ballot, trainers []*pcfg.Trainer, phases []phase) error {
	in := m.read(text)
	pieces := lessons(in, text.Len(), ballots)

	var done atomic.Int64
	total := 0
	for _, p := range phases {
		total += p.passes * len(trainers)
	}
	m.grammars = make([]*pcfg.Grammar, len(trainers))
	return parallel.For(ctx, len(trainers), func() func(int) error {
		return func(i int) error {
			sentences, err := weigh(ctx, in, pieces, chunkWeights[i%len(chunkWeights)])
			if err != nil {
				return err
			}
			m.grammars[i], err = follow(ctx, trainers[i], sentences, phases, func() error {
				return method.Report(ctx, "training grammars", int(done.Add(1)), total)
			})
			return err
		}
	})
}

// weigh returns the pieces as sentences whose weights are their priors.
func weigh(ctx context.Context, in input, pieces []lesson, chunkWeight float32) ([]pcfg.Sentence, error) {
	j, sentences := new(judge), make([]pcfg.Sentence, len(pieces))
	for i, p := range pieces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sentences[i] = pcfg.Sentence{Terminals: in.terminals(p.Piece), Weights: j.prior(in, p, chunkWeight)}
	}
	return sentences, nil
}

// follow takes one grammar through the phases, tempering the weights as it goes.
func follow(ctx context.Context, t *pcfg.Trainer, sentences []pcfg.Sentence, phases []phase, afterPass func() error) (*pcfg.Grammar, error) {
	power := 1.0
	for _, p := range phases {
		if p.power != power {
			for _, s := range sentences {
				temper(s.Weights, p.power/power)
			}
			power = p.power
		}
		for range p.passes {
			if err := t.Pass(ctx, sentences, p.step); err != nil {
				return nil, err
			}
			if err := afterPass(); err != nil {
				return nil, err
			}
		}
	}
	return t.Finish(), nil
}
