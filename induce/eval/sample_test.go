package eval

import (
	"math"
	"testing"
)

// coinSample gives each sentence one bracket, which matches where right says so.
func coinSample(sentences int, right func(i int) bool) *Sample {
	sample := &Sample{}
	for i := range sentences {
		sample.Add(i, Tally{Gold: 1, Test: 1, Matched: count(right(i))})
	}
	return sample
}

func TestIntervalOfAProportion(t *testing.T) {
	sample := coinSample(400, func(i int) bool { return i%2 == 0 })
	low, high, err := sample.Interval(t.Context(), 4000, 1)
	const margin = 100 * 1.96 * 0.5 / 20
	if err != nil || math.Abs(low-(50-margin)) > 0.5 || math.Abs(high-(50+margin)) > 0.5 {
		t.Errorf("got %v to %v, %v; want about 50 ± %v", low, high, err, margin)
	}
	if again, _, _ := sample.Interval(t.Context(), 4000, 1); again != low {
		t.Errorf("one seed gives %v and %v", low, again)
	}
}

func TestPairedTestAgreesWithTheSignTest(t *testing.T) {
	a := coinSample(50, func(i int) bool { return i < 8 })
	b := coinSample(20, func(i int) bool { return i == 8 || i == 9 })
	difference, p, err := a.PairedTest(t.Context(), b, 20000, 1)
	const exact = 2 * (1 + 10 + 45) / 1024.0 // eight wins of ten, or more
	if err != nil || difference != 30 || math.Abs(p-exact) > 0.01 {
		t.Errorf("got %v with p = %v, %v; want 30 with p = %v", difference, p, err, exact)
	}
	if _, p, _ := a.PairedTest(t.Context(), a, 100, 1); p != 1 {
		t.Errorf("a treebank differs from itself with p = %v", p)
	}
}
