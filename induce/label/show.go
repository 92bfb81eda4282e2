package label

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
)

const (
	labelsView = "labels"
	rulesView  = "rules"
	mergedView = "merged"
	lengthView = "length"
	examples   = 5 // rules shown for a label
)

func (m *model) Show(_ context.Context, view, subject string) (corpus.Table, error) {
	switch view {
	case labelsView:
		return m.labelTable(subject), nil
	case rulesView:
		return m.ruleTable(subject), nil
	case mergedView:
		return m.mergedTable(subject), nil
	case lengthView:
		return m.lengthTable(), nil
	}
	return corpus.Table{}, fmt.Errorf("label has no view %q", view)
}

// finalRules returns the rules of the labelled trees by label, the commonest first.
func (m *model) finalRules() [][]rule {
	counts := map[production]int{}
	for id, each := range m.constituents.all {
		counts[production{m.finalLabel(symbol(id)), each.right.relabelled(m.finalLabel)}] += each.count
	}
	byLabel := make([][]rule, len(m.merged))
	for p, count := range counts {
		byLabel[p.left] = append(byLabel[p.left], rule{p, count})
	}
	for _, rules := range byLabel {
		slices.SortFunc(rules, func(a, b rule) int { return cmp.Or(b.count-a.count, compareRules(a, b)) })
	}
	return slices.DeleteFunc(byLabel, func(rules []rule) bool { return rules == nil })
}

func (m *model) spell(r right) string {
	names := make([]string, r.n)
	for i, s := range r.list() {
		if s >= 0 {
			names[i] = labelName(s)
		} else {
			names[i] = m.constituents.tags[^s]
		}
	}
	return strings.Join(names, " ")
}

func total(rules []rule) (count int) {
	for _, r := range rules {
		count += r.count
	}
	return count
}

func (m *model) labelTable(subject string) corpus.Table {
	table := corpus.Table{Columns: []string{"label", "count", "rules", "commonest"}}
	for _, rules := range m.finalRules() {
		if name := labelName(rules[0].left); subject == "" || subject == name {
			var commonest []string
			for _, r := range rules[:min(len(rules), examples)] {
				commonest = append(commonest, m.spell(r.right))
			}
			table.Add(corpus.Text(name), corpus.Int(total(rules)), corpus.Int(len(rules)), corpus.Text(strings.Join(commonest, " | ")))
		}
	}
	return table
}

func (m *model) ruleTable(subject string) corpus.Table {
	table := corpus.Table{Columns: []string{"left", "right", "count", "probability"}}
	for _, rules := range m.finalRules() {
		left, uses := labelName(rules[0].left), float64(total(rules))
		for _, r := range rules {
			if right := m.spell(r.right); subject == "" || subject == left || strings.Contains(" "+right+" ", " "+subject+" ") {
				table.Add(corpus.Text(left), corpus.Text(right), corpus.Int(r.count), corpus.Rounded(float64(r.count)/uses, 6))
			}
		}
	}
	return table
}

func (m *model) mergedTable(subject string) corpus.Table {
	counts, distinct := make([]int, len(m.merged)), make([]int, len(m.merged))
	for _, each := range m.constituents.all {
		counts[each.merged] += each.count
		distinct[each.merged]++
	}
	table := corpus.Table{Columns: []string{"merged", "count", "constituents", "label", "cosine"}}
	for i, l := range m.merged {
		if name := labelName(l.joins); subject == "" || subject == name {
			table.Add(corpus.Text(labelName(int32(i))), corpus.Int(counts[i]), corpus.Int(distinct[i]),
				corpus.Text(name), corpus.Rounded(float64(l.cosine), 4))
		}
	}
	return table
}

func (m *model) lengthTable() corpus.Table {
	table := corpus.Table{Columns: []string{"stage", "labels", "rules", "grammar_bits", "data_bits", "total_bits"}}
	for i, stage := range []string{"initial", "merged"} {
		l := m.lengths[i]
		table.Add(corpus.Text(stage), corpus.Int(l.labels), corpus.Int(l.rules),
			corpus.Rounded(l.grammar, 1), corpus.Rounded(l.data, 1), corpus.Rounded(l.grammar+l.data, 1))
	}
	return table
}
