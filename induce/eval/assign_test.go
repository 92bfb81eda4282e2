package eval

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"
)

func naiveBestAssignment(weights []map[int]int, columns int, taken uint) int {
	if len(weights) == 0 {
		return 0
	}
	best := 0
	for column := range columns {
		if taken&(1<<column) == 0 {
			best = max(best, weights[0][column]+naiveBestAssignment(weights[1:], columns, taken|1<<column))
		}
	}
	return best
}

func TestAssignFindsTheBestSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		weights := make([]map[int]int, random.IntN(6))
		columns := len(weights) + random.IntN(3)
		for row := range weights {
			weights[row] = map[int]int{}
			for range random.IntN(2 * columns) {
				weights[row][random.IntN(columns)] = random.IntN(12)
			}
		}
		owners, err := assign(t.Context(), weights, columns)
		if err != nil {
			t.Fatal(err)
		}
		total, rows := 0, map[int]bool{}
		for column, row := range owners {
			if row != unassigned {
				if rows[row] {
					t.Fatalf("%v: row %d has two columns in %v", weights, row, owners)
				}
				rows[row] = true
				total += weights[row][column]
			}
		}
		if want := naiveBestAssignment(weights, columns, 0); total != want || len(rows) != len(weights) {
			t.Fatalf("%v: %v sums to %d, want %d", weights, owners, total, want)
		}
	}
}

func TestAssignStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := assign(ctx, []map[int]int{{0: 1}}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
