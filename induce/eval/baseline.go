package eval

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// baselineRuns is how many runs the paper averages.
const baselineRuns = 10

// RandomLabels returns the mean label accuracy, after mapping, when each correct
// bracket draws its label uniformly from those that the test trees use.
func (l *Labels) RandomLabels(ctx context.Context, mapper Mapper, targets []string, seed uint64) (float64, error) {
	labels := l.Test()
	spans := map[*chain]int{}
	for pair, n := range l.shared {
		spans[pair.gold] += n
	}
	golds := slices.SortedFunc(maps.Keys(spans), func(a, b *chain) int {
		return slices.Compare(slices.Collect(a.labels), slices.Collect(b.labels))
	})
	return l.meanAccuracy(ctx, mapper, targets, seed, func(random *Labels, source *rand.Rand) {
		for _, gold := range golds {
			for range spans[gold] {
				random.shared[chainPair{gold, random.link(labels[source.IntN(len(labels))], nil)}]++
			}
		}
	})
}

// RandomClusters returns the mean label accuracy, after mapping, when the most
// frequent test labels stay, one for each target, and every other joins one of
// them at random. On labels that are merged but not yet clustered, this is the
// paper's (MDL, RC) baseline.
func (l *Labels) RandomClusters(ctx context.Context, mapper Mapper, targets []string, seed uint64) (float64, error) {
	if len(targets) == 0 {
		return math.NaN(), nil
	}
	labels := l.Test()
	return l.meanAccuracy(ctx, mapper, targets, seed, func(random *Labels, source *rand.Rand) {
		clusters := make(map[string]string, len(labels))
		for rank, label := range labels {
			if rank >= len(targets) {
				rank = source.IntN(len(targets))
			}
			clusters[label] = labels[rank]
		}
		for pair, n := range l.shared {
			var test *chain
			for label := range pair.test.labels {
				test = random.link(clusters[label], test)
			}
			random.shared[chainPair{pair.gold, test}] += n
		}
	})
}

// meanAccuracy has relabel fill in the shared spans of an empty copy of l, for each run.
func (l *Labels) meanAccuracy(ctx context.Context, mapper Mapper, targets []string, seed uint64, relabel func(*Labels, *rand.Rand)) (float64, error) {
	total := 0.0
	for run := range uint64(baselineRuns) {
		random := &Labels{l.gold, l.test, map[chainPair]int{}, map[chain]*chain{}}
		relabel(random, rand.New(rand.NewPCG(seed, run)))
		mapping, err := mapper(ctx, random, targets)
		if err != nil {
			return 0, err
		}
		_, accuracy := random.Score(mapping)
		total += accuracy
	}
	return total / baselineRuns, nil
}
