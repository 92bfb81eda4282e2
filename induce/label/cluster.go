package label

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"bracketdb/induce/method"
)

// A mergedLabel is one of those that merging leaves.
type mergedLabel struct {
	joins  int32   // the final label; one of the commonest joins itself
	cosine float32 // between the two, or 0 if that played no part
}

// A relation is one of the four blocks of the paper's 3M + |K| features.
type relation uint8

const (
	hasParent relation = iota
	hasChild
	hasSibling
	startsWith
)

type feature struct {
	relation relation
	other    symbol
}

// An entry is one coordinate of a label's vector.
type entry struct {
	label int32
	feature
	count float64
}

// features returns the coordinates that are not zero, in order of label.
func features(c *constituents) []entry {
	var entries []entry
	leftmost := make([]symbol, len(c.all))
	for id, each := range c.all {
		add := func(label int32, relation relation, other symbol) {
			entries = append(entries, entry{label, feature{relation, other}, float64(each.count)})
		}
		if each.right.n == 0 {
			continue
		}
		leftmost[id] = each.right.symbols[0]
		if leftmost[id] >= 0 {
			leftmost[id] = leftmost[leftmost[id]]
		}
		add(each.merged, startsWith, leftmost[id])
		children := each.right.relabelled(func(child symbol) symbol { return c.all[child].merged })
		for i, child := range children.list() {
			add(each.merged, hasChild, child)
			if child < 0 {
				continue
			}
			add(child, hasParent, each.merged)
			for j, sibling := range children.list() {
				if j != i && sibling >= 0 {
					add(child, hasSibling, sibling)
				}
			}
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.label, b.label), cmp.Compare(a.relation, b.relation), cmp.Compare(a.other, b.other))
	})
	summed := entries[:0]
	for _, e := range entries {
		if last := len(summed) - 1; last >= 0 && summed[last].label == e.label && summed[last].feature == e.feature {
			summed[last].count += e.count
		} else {
			summed = append(summed, e)
		}
	}
	return summed
}

// clusterByCosine joins each label past the first keep to the most similar of
// those, or to the commonest if it shares no feature with any.
func clusterByCosine(ctx context.Context, c *constituents, merged []mergedLabel, keep int) error {
	if len(merged) <= keep {
		return nil
	}
	entries := features(c)
	kept := map[feature][]entry{}
	norms, products := make([]float64, keep), make([]float64, keep)
	for label := range merged {
		if label%reportEvery == 0 {
			if err := method.Report(ctx, "clustering labels", label, len(merged)); err != nil {
				return err
			}
		}
		clear(products)
		squares := 0.0
		for ; len(entries) > 0 && int(entries[0].label) == label; entries = entries[1:] {
			e := entries[0]
			squares += e.count * e.count
			if label < keep {
				kept[e.feature] = append(kept[e.feature], e)
				continue
			}
			for _, other := range kept[e.feature] {
				products[other.label] += e.count * other.count
			}
		}
		if label < keep {
			norms[label] = math.Sqrt(squares)
			continue
		}
		merged[label] = mergedLabel{}
		for other, product := range products {
			if product > 0 {
				if cosine := float32(product / (norms[other] * math.Sqrt(squares))); cosine > merged[label].cosine {
					merged[label] = mergedLabel{int32(other), cosine}
				}
			}
		}
	}
	return nil
}

// clusterAtRandom is the paper's RC baseline.
func clusterAtRandom(merged []mergedLabel, keep int, random *rand.Rand) {
	for label := keep; label < len(merged); label++ {
		merged[label] = mergedLabel{joins: int32(random.IntN(keep))}
	}
}
