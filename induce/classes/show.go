package classes

import (
	"context"
	"fmt"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/exchange"
)

const (
	classesView = "classes"
	wordsView   = "words"
	examples    = 10 // words shown for a class
)

func (m *model) Show(_ context.Context, view, subject string) (corpus.Table, error) {
	members := make([][]exchange.Entry, m.classes.Len())
	for _, e := range m.classes.Entries() {
		members[e.Class] = append(members[e.Class], e)
	}
	if subject != "" {
		members = m.narrow(members, subject, view == wordsView)
	}
	switch view {
	case classesView:
		return classTable(members), nil
	case wordsView:
		return wordTable(members), nil
	}
	return corpus.Table{}, fmt.Errorf("classes has no view %q", view)
}

// narrow keeps the class that subject names, or else the class of that word,
// or just the word's own entry if alone is set.
func (m *model) narrow(members [][]exchange.Entry, subject string, alone bool) [][]exchange.Entry {
	for class := range members {
		if className(class) == subject {
			return members[class : class+1]
		}
	}
	place := m.classes.Place(subject)
	if !alone {
		return members[place.Class : place.Class+1]
	}
	for _, e := range members[place.Class] {
		if e.Name == place.Name && e.Pool == place.Pool {
			place = e
		}
	}
	return [][]exchange.Entry{{place}}
}

// written sets the name of a pool apart from words.
func written(e exchange.Entry) string {
	switch {
	case !e.Pool:
		return e.Name
	case e.Name == "":
		return "<any other>"
	}
	return "<" + e.Name + ">"
}

func classTable(members [][]exchange.Entry) corpus.Table {
	table := corpus.Table{Columns: []string{"class", "tokens", "entries", "commonest"}}
	for _, entries := range members {
		if len(entries) == 0 {
			continue
		}
		tokens := 0
		var commonest []string
		for i, e := range entries {
			tokens += e.Count
			if i < examples {
				commonest = append(commonest, written(e))
			}
		}
		table.Add(corpus.Text(className(entries[0].Class)), corpus.Int(tokens),
			corpus.Int(len(entries)), corpus.Text(strings.Join(commonest, " ")))
	}
	return table
}

func wordTable(members [][]exchange.Entry) corpus.Table {
	table := corpus.Table{Columns: []string{"class", "word", "pool", "count"}}
	for _, entries := range members {
		for _, e := range entries {
			table.Add(corpus.Text(className(e.Class)), corpus.Text(written(e)), corpus.Bool(e.Pool), corpus.Int(e.Count))
		}
	}
	return table
}
