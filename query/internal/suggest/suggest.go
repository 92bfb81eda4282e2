// Package suggest finds the name that a user probably meant.
package suggest

import (
	"slices"
	"strings"
)

const maxListed = 20

// Hint ends a message about an unknown name: with the nearest known one, else
// with the known ones if they are few, else with nothing.
func Hint(name string, known []string) string {
	typed := []rune(strings.ToLower(name))
	nearest, least := "", min(len(typed)/3+2, 4)
	for _, candidate := range known {
		if d := distance(typed, []rune(strings.ToLower(candidate)), least); d < least {
			nearest, least = candidate, d
		}
	}
	switch {
	case nearest != "":
		return "; did you mean " + nearest + "?"
	case len(known) > 0 && len(known) <= maxListed:
		return "; there is: " + strings.Join(slices.Sorted(slices.Values(known)), ", ")
	}
	return ""
}

// distance counts insertions, deletions, changes and swaps of neighbours, up to limit.
func distance(a, b []rune, limit int) int {
	if max(len(a)-len(b), len(b)-len(a)) >= limit || len(a) > 200 {
		return limit
	}
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(row[j], last[j+1], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
