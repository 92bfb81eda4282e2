package separator

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"bracketdb/db/record"
	"bracketdb/induce/method"
)

const reportEvery = 4096 // sentences

// pairs counts adjacent tags within sentences, punctuation left out. No longer
// sequence can be commoner than its first pair, so nothing else is needed.
type pairs struct {
	prefix  string                    // of the keys; a tag's record lists its followers and their counts
	counts  map[string]map[string]int // by first tag, then second
	changed map[string]bool
}

// A pair is two tags and how often they occur in that order.
type pair struct {
	first, second string
	count         int
}

func (p pair) String() string {
	if p.first == "" {
		return ""
	}
	return p.first + " " + p.second
}

func loadPairs(stored method.Records, prefix string) (*pairs, error) {
	p := &pairs{prefix: prefix, counts: map[string]map[string]int{}, changed: map[string]bool{}}
	return p, stored.Scan(prefix, func(key string, value []byte) error {
		followers := map[string]int{}
		r := record.NewReader(value)
		for r.More() {
			second := r.Text()
			followers[second] = r.Uint()
		}
		p.counts[strings.TrimPrefix(key, prefix)] = followers
		return r.Err()
	})
}

func (p *pairs) save(put func(key string, value []byte)) {
	for first := range p.changed {
		var w record.Writer
		for _, second := range slices.Sorted(maps.Keys(p.counts[first])) {
			w.Text(second)
			w.Uint(p.counts[first][second])
		}
		put(p.prefix+first, w)
	}
}

// appendTags appends the tags of sentence s, without its punctuation.
func appendTags(tags []uint32, text *method.Text, s int) []uint32 {
	for i, end := text.Bounds(s); i < end; i++ {
		if !text.Punctuation[i] {
			tags = append(tags, text.Layer.IDs[i])
		}
	}
	return tags
}

// add counts the pairs in the sentences of up to maxWords.
func (p *pairs) add(ctx context.Context, text *method.Text, maxWords int) error {
	var tags []uint32
	byIDs := map[[2]uint32]int{}
	for s := range text.Len() {
		if s%reportEvery == 0 {
			if err := method.Report(ctx, "counting pairs", s, text.Len()); err != nil {
				return err
			}
		}
		tags = appendTags(tags[:0], text, s)
		if len(tags) <= maxWords {
			for i := 1; i < len(tags); i++ {
				byIDs[[2]uint32(tags[i-1:])]++
			}
		}
	}
	for ids, count := range byIDs {
		first, second := text.Layer.Values[ids[0]], text.Layer.Values[ids[1]]
		if first == "" || second == "" {
			continue // untagged text must not supply the safe constituent
		}
		if p.counts[first] == nil {
			p.counts[first] = map[string]int{}
		}
		p.counts[first][second] += count
		p.changed[first] = true
	}
	return ctx.Err()
}

// ranked returns every pair, commonest first, and in order of name among equals.
func (p *pairs) ranked() []pair {
	var all []pair
	for first, followers := range p.counts {
		for second, count := range followers {
			all = append(all, pair{first, second, count})
		}
	}
	slices.SortFunc(all, func(a, b pair) int {
		return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.first, b.first), cmp.Compare(a.second, b.second))
	})
	return all
}

// safe returns the commonest pair of two different tags, or the zero pair.
// One tag twice has no left and right end to tell apart.
func (p *pairs) safe() pair {
	for _, each := range p.ranked() {
		if each.first != each.second {
			return each
		}
	}
	return pair{}
}
