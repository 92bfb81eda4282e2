package db

// tierRatio is how much larger than all that follows it a piece must be to be
// left alone. Sizes then fall geometrically, so there are logarithmically many
// small pieces, and each item is rewritten logarithmically often.
const tierRatio = 3

// tailToMerge returns the index from which pieces should become one of at most
// limit. It is the last index if nothing should be merged.
func tailToMerge(pieces int, size func(i int) int, ratio, limit int) int {
	from := pieces - 1
	if from < 0 {
		return 0
	}
	// Pieces under 1/256 of the limit cost next to nothing to rewrite.
	for total := size(from); from > 0; from-- {
		before := size(from - 1)
		if before > max(ratio*total, min(limit/256, 1<<13)) || before > limit-total {
			break
		}
		total += before
	}
	return from
}
