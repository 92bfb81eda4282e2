package abl

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"bracketdb/induce/internal/parallel"
	"bracketdb/induce/method"
)

// batchSize is how many sentences are aligned before their hypotheses are added.
const batchSize = 32

func (m *model) Learn(ctx context.Context, text *method.Text) error {
	if err := m.load(ctx); err != nil {
		return err
	}
	m.counts = nil
	sentences := m.encode(text, m.intern)
	if m.shuffled {
		rand.New(rand.NewPCG(m.seed, 0)).Shuffle(len(sentences), func(i, j int) {
			sentences[i], sentences[j] = sentences[j], sentences[i]
		})
	}
	first := len(m.sentences)
	for _, words := range sentences {
		for piece := range slices.Chunk(words, maxWords) {
			m.observe(piece)
		}
	}
	if err := m.alignFrom(ctx, first); err != nil {
		return err
	}
	m.applyMerges()
	return ctx.Err()
}

// observe counts a sentence. One that repeats is not aligned again.
func (m *model) observe(words []symbol) {
	s := m.byWords[wordsKey(words)]
	if s == nil {
		s = newSentence(words)
		m.addSentence(s)
	}
	s.count++
	s.changed = true
}

// alignFrom aligns each sentence from first on with those before it. Alignment
// reads only words, so it runs on all cores, a batch ahead of the one goroutine
// that adds hypotheses in order.
func (m *model) alignFrom(ctx context.Context, first int) error {
	matchers := sync.Pool{New: func() any { return m.newMatcher() }}
	var batches [2][batchSize][]difference
	var adding sync.WaitGroup
	defer adding.Wait()
	for start, turn := first, 0; start < len(m.sentences); start, turn = start+batchSize, 1-turn {
		if err := method.Report(ctx, "aligning", start-first, len(m.sentences)-first); err != nil {
			return err
		}
		batch := batches[turn][:min(batchSize, len(m.sentences)-start)]
		err := parallel.For(ctx, len(batch), func() func(int) error {
			return func(i int) error {
				match := matchers.Get().(*matcher)
				defer matchers.Put(match)
				batch[i] = match.differences(batch[i][:0], m.sentences[start+i].words, start+i)
				return nil
			}
		})
		if err != nil {
			return err
		}
		adding.Wait()
		adding.Go(func() {
			for i, differences := range batch {
				m.addHypotheses(m.sentences[start+i], differences)
			}
		})
	}
	return nil
}

func (m *model) addHypotheses(s *sentence, differences []difference) {
	firstWins := m.selection == selectIncr
	for _, d := range differences {
		m.equate(s.suppose(d.own, firstWins), m.sentences[d.partner].suppose(d.theirs, firstWins))
	}
}
