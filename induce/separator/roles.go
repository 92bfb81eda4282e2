package separator

import (
	"maps"
	"slices"
)

// The paper finds its safe constituent in sentences of up to ten words. In long
// ones the commonest pair may straddle two phrases, as NN IN does. So the short
// sentences choose it, unless they are too few to trust.
const (
	shortSentence  = 10
	leastSafeCount = 50
)

// A role is what a tag does in a sentence.
type role uint8

const (
	inside role = iota
	separates
	opens  // a sub-separator at the left edge of its group: the paper's L
	closes // one at the right edge: R
)

func (r role) isSubseparator() bool { return r == opens || r == closes }

// A behaviour is all that bracketing needs to know of a tag.
type behaviour struct {
	tag     string
	role    role
	verb    bool
	partner string // a sub-separator's commonest neighbour within its group
}

// roles derives the behaviour of tags from the counts and the settings.
type roles struct {
	settings
	counts map[string]map[string]int
	safe   pair
	// The pairs that start and that end with each tag, commonest first.
	starting, ending map[string][]pair
}

func newRoles(all, short *pairs, s settings) *roles {
	r := &roles{settings: s, counts: all.counts, starting: map[string][]pair{}, ending: map[string][]pair{}}
	for _, each := range all.ranked() {
		r.starting[each.first] = append(r.starting[each.first], each)
		r.ending[each.second] = append(r.ending[each.second], each)
	}
	if s.safe.given {
		r.safe = pair{first: s.safe.tags[0], second: s.safe.tags[1]}
		return r
	}
	r.safe = short.safe()
	if r.safe.count < leastSafeCount {
		r.safe = all.safe()
	}
	return r
}

// tags returns, in order, the tags that were counted or that the user named.
func (r *roles) tags() []string {
	tags := slices.Concat(slices.Collect(maps.Keys(r.starting)), slices.Collect(maps.Keys(r.ending)),
		r.separators.tags, r.subseparators.tags)
	slices.Sort(tags)
	return slices.Compact(tags)
}

// An end counts a tag next to one end of the safe constituent: on the side
// away from the constituent, and on the side towards its middle.
type end struct{ outer, inner int }

func (e end) likeness() float64 {
	return float64(min(e.outer, e.inner)) / float64(max(e.outer, e.inner, 1))
}

func (e end) difference() int { return max(e.outer-e.inner, e.inner-e.outer) }

func (r *roles) ends(tag string) (left, right end) {
	first, second := r.safe.first, r.safe.second
	return end{outer: r.counts[tag][first], inner: r.counts[first][tag]},
		end{outer: r.counts[second][tag], inner: r.counts[tag][second]}
}

// leftDetermines reports whether the left end is the tag's determining side:
// the one where its two counts differ more. A zero makes ratios useless.
func leftDetermines(left, right end) bool {
	if min(left.outer, left.inner, right.outer, right.inner) == 0 {
		return left.difference() >= right.difference()
	}
	return left.likeness() <= right.likeness()
}

// predicates are the paper's sep and subsep.
func (r *roles) predicates(tag string) (separator, subseparator bool) {
	left, right := r.ends(tag)
	side := right
	if leftDetermines(left, right) {
		side = left
	}
	if side == (end{}) {
		return false, false
	}
	alike := side.likeness() >= r.threshold
	return !alike && side.outer > side.inner, alike
}

func (r *roles) of(tag string) *behaviour {
	separator, subseparator := r.predicates(tag)
	if r.separators.given {
		separator = r.separators.has(tag)
		subseparator = subseparator && !separator
	}
	if r.subseparators.given {
		subseparator = r.subseparators.has(tag)
	}
	b := &behaviour{tag: tag, verb: r.verbs.has(tag)}
	switch {
	case subseparator && r.opensGroup(tag):
		b.role, b.partner = opens, nth(r.starting[tag], 0).second
	case subseparator:
		b.role, b.partner = closes, nth(r.ending[tag], 0).first
	case separator:
		b.role = separates
	}
	return b
}

// opensGroup compares the commonest pair that starts with the tag and the
// commonest that ends with it, and on a tie the next commonest.
func (r *roles) opensGroup(tag string) bool {
	if r.leftEdge.has(tag) || r.rightEdge.has(tag) {
		return r.leftEdge.has(tag)
	}
	for i, starting := range r.starting[tag] {
		if ending := nth(r.ending[tag], i); starting.count != ending.count {
			return starting.count > ending.count
		}
	}
	return false
}

// nth returns the zero pair past the end of the list.
func nth(list []pair, i int) pair {
	if i < len(list) {
		return list[i]
	}
	return pair{}
}
