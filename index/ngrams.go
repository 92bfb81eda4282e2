package index

import (
	"cmp"
	"context"
	"slices"
	"sort"
)

// A Part is one of the sequences whose n-grams are counted together.
type Part struct {
	*Sequence
	// Shared maps the sequence's ids to ids that all parts share, and End, with
	// any id that no n-gram may hold, to End. It must keep the others in order.
	// Nil keeps the ids as they are.
	Shared []uint32
}

// An Ngram is one occurrence of an n-gram, and its count over all parts.
type Ngram struct {
	Part, Position, Length, Count int
}

// An NgramWalk lists the frequent n-grams of several sequences.
type NgramWalk struct {
	Parts             []Part
	Shortest, Longest int
	MinCount          int // a visitor may raise it during the walk
}

// Walk visits the n-grams in the order of their shared ids, a prefix before its
// extensions. It descends the suffix arrays side by side and leaves a prefix as
// soon as it is too rare, so its memory does not grow with the number of n-grams.
func (w *NgramWalk) Walk(ctx context.Context, visit func(Ngram) error) error {
	walker := ngramWalker{NgramWalk: w, visit: visit, levels: make([][]run, w.Longest)}
	alphabet := 0
	var allBuckets [][]uint32
	for _, part := range w.Parts {
		var ids, suffixes []uint32
		if w.Longest > 1 {
			ids, suffixes = part.IDs.All(), part.Suffixes.All()
		}
		walker.ids, walker.suffixes = append(walker.ids, ids), append(walker.suffixes, suffixes)
		allBuckets = append(allBuckets, part.Buckets.All())
		for id := range uint32(part.Alphabet()) {
			alphabet = max(alphabet, int(part.share(id))+1)
		}
	}
	walker.counts = make([]int, alphabet)

	// First ids come in batches, since a run for each id of every part would take too much memory.
	const batches = 256
	next := make([]uint32, len(w.Parts))
	var runs []run
	for limit := 0; limit < alphabet; {
		limit, runs = limit+alphabet/batches+1, runs[:0]
		for p, part := range w.Parts {
			buckets, id := allBuckets[p], next[p]
			for ; int(id)+1 < len(buckets) && int(part.share(id)) < limit; id++ {
				if shared := part.share(id); shared != End && buckets[id] < buckets[id+1] {
					runs = append(runs, run{shared, uint32(p), buckets[id], buckets[id+1]})
				}
			}
			next[p] = id
		}
		if err := walker.descend(ctx, runs, 1); err != nil {
			return err
		}
	}
	return nil
}

func (p Part) share(id uint32) uint32 {
	if p.Shared == nil {
		return id
	}
	return p.Shared[id]
}

// A run is the suffixes of one part that start with an n-gram, whose last id is id.
type run struct{ id, part, from, to uint32 }

type ngramWalker struct {
	*NgramWalk
	visit         func(Ngram) error
	ids, suffixes [][]uint32
	counts        []int   // by shared id; all 0 between uses
	levels        [][]run // room for the runs of each length
	steps         int
}

// descend visits the n-grams of one length that share a prefix, given their runs.
func (w *ngramWalker) descend(ctx context.Context, runs []run, length int) error {
	runs = w.frequent(runs)
	for len(runs) > 0 {
		w.steps++
		if w.steps%4096 == 1 && ctx.Err() != nil {
			return ctx.Err()
		}
		n, count := 0, 0
		for ; n < len(runs) && runs[n].id == runs[0].id; n++ {
			count += int(runs[n].to - runs[n].from)
		}
		same := runs[:n]
		runs = runs[n:]
		if count >= w.MinCount && length >= w.Shortest {
			position := w.Parts[same[0].part].Suffixes.At(int(same[0].from))
			if err := w.visit(Ngram{int(same[0].part), int(position), length, count}); err != nil {
				return err
			}
		}
		if count >= w.MinCount && length < w.Longest {
			if err := w.descend(ctx, w.split(same, length), length+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// frequent keeps the runs of the ids that reach MinCount, sorted by id.
func (w *ngramWalker) frequent(runs []run) []run {
	for _, r := range runs {
		w.counts[r.id] += int(r.to - r.from)
	}
	kept := 0
	for i, r := range runs {
		if w.counts[r.id] >= w.MinCount {
			runs[i], runs[kept] = runs[kept], r
			kept++
		}
	}
	for _, r := range runs {
		w.counts[r.id] = 0
	}
	slices.SortFunc(runs[:kept], func(a, b run) int {
		return cmp.Compare(uint64(a.id)<<32|uint64(a.part), uint64(b.id)<<32|uint64(b.part))
	})
	return runs[:kept]
}

// split cuts the runs of an n-gram by the id that follows it.
func (w *ngramWalker) split(runs []run, length int) []run {
	longer := w.levels[length][:0]
	for _, r := range runs {
		following, suffixes := w.ids[r.part][length:], w.suffixes[r.part][:r.to]
		for from := int(r.from); from < len(suffixes); {
			id := following[suffixes[from]]
			// Most runs are short and a few are very long, so gallop.
			last, step := from, 1
			for last+step < len(suffixes) && following[suffixes[last+step]] == id {
				last, step = last+step, 2*step
			}
			to := last + 1
			to += sort.Search(min(last+step, len(suffixes))-to, func(i int) bool { return following[suffixes[to+i]] != id })
			if shared := w.Parts[r.part].share(id); shared != End {
				longer = append(longer, run{shared, r.part, uint32(from), uint32(to)})
			}
			from = to
		}
	}
	w.levels[length] = longer
	return longer
}
