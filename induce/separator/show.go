package separator

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
)

const (
	setsView       = "sets"
	tagsView       = "tags"
	directionsView = "directions"
	pairsView      = "pairs"
)

var roleNames = [...]string{inside: "inside", separates: "separator", opens: "subseparator", closes: "subseparator"}

func (m *model) Show(_ context.Context, view, subject string) (corpus.Table, error) {
	r := m.currentRoles()
	var shown []*behaviour
	for _, tag := range r.tags() {
		if subject == "" || subject == tag {
			shown = append(shown, r.of(tag))
		}
	}
	switch view {
	case setsView:
		return r.setTable(shown), nil
	case tagsView:
		return r.tagTable(shown), nil
	case directionsView:
		return r.directionTable(shown), nil
	case pairsView:
		return m.pairs.table(subject), nil
	}
	return corpus.Table{}, fmt.Errorf("separator has no view %q", view)
}

func (r *roles) setTable(shown []*behaviour) corpus.Table {
	table := corpus.Table{Columns: []string{"set", "tags"}}
	table.Add(corpus.Text("safe"), corpus.Text(r.safe.String()))
	add := func(name string, wanted ...role) {
		var tags []string
		for _, b := range shown {
			if slices.Contains(wanted, b.role) {
				tags = append(tags, b.tag)
			}
		}
		table.Add(corpus.Text(name), corpus.Text(strings.Join(tags, " ")))
	}
	add("separators", separates)
	add("subseparators", opens, closes)
	add("left_edge", opens)
	add("right_edge", closes)
	return table
}

func (r *roles) tagTable(shown []*behaviour) corpus.Table {
	table := corpus.Table{Columns: []string{"tag", "role", "side", "before_left", "after_left", "before_right", "after_right"}}
	for _, b := range shown {
		left, right := r.ends(b.tag)
		side := "right"
		if leftDetermines(left, right) {
			side = "left"
		}
		table.Add(corpus.Text(b.tag), corpus.Text(roleNames[b.role]), corpus.Text(side),
			corpus.Int(left.outer), corpus.Int(left.inner), corpus.Int(right.inner), corpus.Int(right.outer))
	}
	return table
}

func (r *roles) directionTable(shown []*behaviour) corpus.Table {
	table := corpus.Table{Columns: []string{"tag", "starts", "starts_count", "ends", "ends_count", "direction"}}
	for _, b := range shown {
		if !b.role.isSubseparator() {
			continue
		}
		direction := "R"
		if b.role == opens {
			direction = "L"
		}
		starts, ends := nth(r.starting[b.tag], 0), nth(r.ending[b.tag], 0)
		table.Add(corpus.Text(b.tag), corpus.Text(starts.String()), corpus.Int(starts.count),
			corpus.Text(ends.String()), corpus.Int(ends.count), corpus.Text(direction))
	}
	return table
}

func (p *pairs) table(subject string) corpus.Table {
	table := corpus.Table{Columns: []string{"first", "second", "count"}}
	for _, each := range p.ranked() {
		if subject == "" || subject == each.first || subject == each.second {
			table.Add(corpus.Text(each.first), corpus.Text(each.second), corpus.Int(each.count))
		}
	}
	return table
}
