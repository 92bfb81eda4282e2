package eval

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"bracketdb/induce/internal/parallel"
)

// A Sample keeps each sentence's share of an F1 score, to tell how far the score
// depends on the choice of sentences. The zero Sample is empty.
type Sample struct {
	sentences []int
	shares    []share
}

// Under every protocol, F1 is the ratio of the sums of these two.
type share struct{ part, whole float64 }

func (s *share) add(other share) { s.part, s.whole = s.part+other.part, s.whole+other.whole }

func (s share) f1() float64 {
	if s.whole == 0 {
		return 100
	}
	return s.part / s.whole
}

// Add records the tally of one sentence. Sentence numbers must rise.
func (s *Sample) Add(sentence int, t Tally) {
	one := share{200 * float64(t.Matched), float64(t.Gold + t.Test)}
	if t.averaged > 0 {
		one = share{t.f1, 1}
	}
	s.sentences, s.shares = append(s.sentences, sentence), append(s.shares, one)
}

// Interval returns the 95% percentile bootstrap interval of F1, resampling sentences.
// It is NaN for an empty Sample.
func (s *Sample) Interval(ctx context.Context, resamples int, seed uint64) (low, high float64, err error) {
	if len(s.shares) == 0 || resamples < 1 {
		return math.NaN(), math.NaN(), nil
	}
	scores, err := repeat(ctx, resamples, seed, func(random *rand.Rand) float64 {
		var total share
		for range s.shares {
			total.add(s.shares[random.IntN(len(s.shares))])
		}
		return total.f1()
	})
	if err != nil {
		return 0, 0, err
	}
	slices.Sort(scores)
	tail := resamples / 40
	return scores[tail], scores[resamples-1-tail], nil
}

// PairedTest returns the F1 of s less that of other, on the sentences that both
// hold, and its two-sided p-value by approximate randomisation: each shuffle swaps
// the two results of each sentence with even odds. Both are NaN if they share none.
func (s *Sample) PairedTest(ctx context.Context, other *Sample, shuffles int, seed uint64) (difference, p float64, err error) {
	pairs := s.pairWith(other)
	if len(pairs) == 0 || shuffles < 1 {
		return math.NaN(), math.NaN(), nil
	}
	differenceOf := func(swap func() int) float64 {
		var a, b share
		for i := range pairs {
			side := swap()
			a.add(pairs[i][side])
			b.add(pairs[i][1-side])
		}
		return a.f1() - b.f1()
	}
	difference = differenceOf(func() int { return 0 })
	shuffled, err := repeat(ctx, shuffles, seed, func(random *rand.Rand) float64 {
		return differenceOf(func() int { return random.IntN(2) })
	})
	const rounding = 1e-9 // so that a tie counts as one
	extreme := 0
	for _, d := range shuffled {
		extreme += count(math.Abs(d) >= math.Abs(difference)-rounding)
	}
	return difference, float64(extreme+1) / float64(shuffles+1), err
}

func (s *Sample) pairWith(other *Sample) (pairs [][2]share) {
	for i, sentence := range s.sentences {
		if j, found := slices.BinarySearch(other.sentences, sentence); found {
			pairs = append(pairs, [2]share{s.shares[i], other.shares[j]})
		}
	}
	return pairs
}

// repeat gives each run its own stream of numbers, so the number of cores does not matter.
func repeat(ctx context.Context, runs int, seed uint64, run func(*rand.Rand) float64) ([]float64, error) {
	results := make([]float64, runs)
	err := parallel.For(ctx, runs, func() func(int) error {
		return func(i int) error {
			results[i] = run(rand.New(rand.NewPCG(seed, uint64(i))))
			return nil
		}
	})
	return results, err
}
