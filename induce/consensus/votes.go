package consensus

import (
	"context"
	"sync/atomic"

	"bracketdb/db/corpus"
	"bracketdb/induce/ccl"
	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/span"
	"bracketdb/induce/internal/parallel"
	"bracketdb/induce/internal/wordspan"
	"bracketdb/induce/method"
)

// A lesson is a piece to learn from, with a vote for each time that a run of CCL bracketed a span of it.
type lesson struct {
	cue.Piece
	votes []span.Span
	runs  int
}

// A ballot is what one run of CCL found: for each sentence, spans of its words, in preorder.
type ballot [][]span.Span

// vote runs CCL on the text so many times. Its trees depend on the order of the
// sentences and on the way it reads them, so each run has an order of its own,
// and every other run reads backwards.
func (m *model) vote(ctx context.Context, text *method.Text, runs int) ([]ballot, error) {
	ballots := make([]ballot, runs)
	quiet := method.WithProgress(ctx, func(method.Progress) {})
	var done atomic.Int64
	return ballots, parallel.For(ctx, runs, func() func(int) error {
		return func(run int) error {
			if err := method.Report(ctx, "running ccl", int(done.Load()), runs); err != nil {
				return err
			}
			defer done.Add(1)
			direction := []string{"forward", "reversed"}[run%2]
			voter, err := ccl.Method.Open(method.Memory{}, method.Options{"direction": corpus.Text(direction)})
			if err != nil {
				return err
			}
			if err := voter.Learn(quiet, shuffle(text, len(text.Punctuation), m.random(firstVoterStream+run))); err != nil {
				return err
			}
			trees, err := voter.Parse(quiet, text)
			ballots[run] = newBallot(text, trees)
			return err
		}
	})
}

func newBallot(text *method.Text, trees []corpus.Tree) ballot {
	b := make(ballot, len(trees))
	for i, tree := range trees {
		start, end := text.Bounds(i)
		wordsBefore := wordspan.WordsBefore(text.Punctuation[start:end])
		for _, bracket := range tree.Brackets {
			if s := (span.Span{Start: wordsBefore[bracket.Start], End: wordsBefore[bracket.End]}); s.End-s.Start > 1 {
				b[i] = append(b[i], s)
			}
		}
	}
	return b
}

// lessons returns the pieces of two or more words, and uses up the ballots.
func lessons(in input, sentences int, ballots []ballot) []lesson {
	var all []lesson
	for i := range sentences {
		for _, piece := range in.Pieces(i) {
			l, end := lesson{Piece: piece, runs: len(ballots)}, piece.Offset+len(piece.Words)
			for _, b := range ballots {
				for ; len(b[i]) > 0 && b[i][0].Start < end; b[i] = b[i][1:] {
					if s := b[i][0]; s.End <= end {
						l.votes = append(l.votes, span.Span{Start: s.Start - piece.Offset, End: s.End - piece.Offset})
					}
				}
			}
			if len(piece.Words) > 1 {
				all = append(all, l)
			}
		}
	}
	return all
}
