package eval

import (
	"context"
	"math"
	"slices"
)

const unassigned = -1

// assign gives each row a column of its own so that their weights have the
// largest sum, and returns each column's row. Missing weights are 0, and there
// must be no fewer columns than rows.
//
// This is the Kuhn-Munkres method by shortest augmenting paths: each row joins
// through a Dijkstra search over costs that the prices keep from being negative.
// It takes O(rows² × columns) time at worst, and no memory for absent weights.
func assign(ctx context.Context, weights []map[int]int, columns int) ([]int, error) {
	owner := slices.Repeat([]int{unassigned}, columns)
	rowPrice, columnPrice := make([]int, len(weights)), make([]int, columns)
	distance, previous := make([]int, columns), make([]int, columns)
	settled, gain := make([]bool, columns), make([]int, columns)
	for newRow := range weights {
		for column := range columns {
			distance[column], settled[column] = math.MaxInt, false
		}
		row, last, reached := newRow, unassigned, 0
		for row != unassigned {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			clear(gain)
			for column, weight := range weights[row] {
				gain[column] = weight
			}
			nearest := unassigned
			for column := range columns {
				if settled[column] {
					continue
				}
				if d := reached - gain[column] - rowPrice[row] - columnPrice[column]; d < distance[column] {
					distance[column], previous[column] = d, last
				}
				// Most weights are 0, so ties are the rule; a free column ends the search at once.
				if nearest == unassigned || distance[column] < distance[nearest] ||
					distance[column] == distance[nearest] && owner[nearest] != unassigned && owner[column] == unassigned {
					nearest = column
				}
			}
			settled[nearest] = true
			row, last, reached = owner[nearest], nearest, distance[nearest]
		}
		rowPrice[newRow] = reached
		for column := range columns {
			if settled[column] && column != last {
				rowPrice[owner[column]] += reached - distance[column]
				columnPrice[column] -= reached - distance[column]
			}
		}
		for ; previous[last] != unassigned; last = previous[last] {
			owner[last] = owner[previous[last]]
		}
		owner[last] = newRow
	}
	return owner, nil
}
