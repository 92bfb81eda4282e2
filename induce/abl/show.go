package abl

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

func (m *model) Show(ctx context.Context, view, subject string) (corpus.Table, error) {
	if err := m.prepare(ctx); err != nil {
		return corpus.Table{}, err
	}
	switch {
	case view == "hypotheses":
		return m.showHypotheses(subject)
	case view == "grammar":
		return m.showGrammar(ctx, subject)
	case view != "types":
		return corpus.Table{}, fmt.Errorf("abl has no view %q", view)
	case subject == "":
		return m.showTypes(ctx)
	default:
		return m.showYields(ctx, subject)
	}
}

func (sp *space) spell(words []symbol) []string {
	names := make([]string, len(words))
	for i, w := range words {
		names[i] = sp.names[w]
	}
	return names
}

// byCount returns the keys of a tally, the most frequent first.
func byCount[K cmp.Ordered](tally map[K]int) []K {
	return slices.SortedFunc(maps.Keys(tally), func(a, b K) int {
		return cmp.Or(cmp.Compare(tally[b], tally[a]), cmp.Compare(a, b))
	})
}

func (m *model) showTypes(ctx context.Context) (corpus.Table, error) {
	const shownExamples = 3
	table := corpus.Table{Columns: []string{"type", "count", "examples"}}
	tally, examples := make(map[typeID]int), make(map[typeID][]string)
	for _, s := range m.sentences {
		if err := ctx.Err(); err != nil {
			return table, err
		}
		for _, h := range s.hypotheses {
			tally[h.typ] += s.count
			if have := examples[h.typ]; len(have) < shownExamples {
				if yield := strings.Join(m.spell(s.yield(h.span)), " "); !slices.Contains(have, yield) {
					examples[h.typ] = append(have, yield)
				}
			}
		}
	}
	for _, t := range byCount(tally) {
		table.Add(corpus.Text(t.label()), corpus.Int(tally[t]), corpus.Text(strings.Join(examples[t], " | ")))
	}
	return table, nil
}

func (m *model) showYields(ctx context.Context, label string) (corpus.Table, error) {
	table := corpus.Table{Columns: []string{"type", "yield", "count"}}
	wanted := noType
	for t := range typeID(len(m.merged)) {
		if t.label() == label {
			wanted = t
		}
	}
	tally := make(map[string]int)
	for _, s := range m.sentences {
		if err := ctx.Err(); err != nil {
			return table, err
		}
		for _, h := range s.hypotheses {
			if h.typ == wanted {
				tally[strings.Join(m.spell(s.yield(h.span)), " ")] += s.count
			}
		}
	}
	for _, yield := range byCount(tally) {
		table.Add(corpus.Text(label), corpus.Text(yield), corpus.Int(tally[yield]))
	}
	return table, nil
}

func (m *model) showHypotheses(subject string) (corpus.Table, error) {
	table := corpus.Table{Columns: []string{"first", "last", "yield", "type", "probability", "selected"}}
	given := &corpus.Sentence{Words: strings.Fields(subject)}
	var text method.Text
	text.Add(given, corpus.WordLayer)
	words := m.encode(&text, m.lookUp)[0]
	if len(words) == 0 || len(words) > maxWords {
		return table, fmt.Errorf("the view hypotheses needs a sentence of 1 to %d words", maxWords)
	}
	var written []string
	for t, mark := range text.Punctuation {
		if !mark {
			written = append(written, given.Words[t])
		}
	}
	p := m.newParser()
	s := p.hypothesise(words)
	selected := p.choose(s)
	for _, h := range s.hypotheses {
		var probability corpus.Value
		if m.counts != nil {
			probability = corpus.Rounded(m.counts.probability(s, h), 9)
		}
		table.Add(corpus.Int(int(h.start)+1), corpus.Int(int(h.end)), corpus.Text(strings.Join(written[h.start:h.end], " ")),
			corpus.Text(h.typ.label()), probability, corpus.Bool(slices.Contains(selected, h)))
	}
	return table, nil
}

func (m *model) showGrammar(ctx context.Context, label string) (corpus.Table, error) {
	table := corpus.Table{Columns: []string{"type", "expansion", "count"}}
	tally := make(map[string]int) // by the type's label, a space, and the expansion
	p := m.newParser()
	for _, s := range m.sentences {
		if err := ctx.Err(); err != nil {
			return table, err
		}
		tree := slices.SortedFunc(slices.Values(p.choose(s)), func(a, b hypothesis) int { return a.rank() - b.rank() })
		for i, h := range tree {
			if label == "" || label == h.typ.label() {
				tally[h.typ.label()+" "+m.expansion(s, tree[i:])] += s.count
			}
		}
	}
	for _, rule := range byCount(tally) {
		typ, expansion, _ := strings.Cut(rule, " ")
		table.Add(corpus.Text(typ), corpus.Text(expansion), corpus.Int(tally[rule]))
	}
	return table, nil
}

// expansion lists the children of the first of some constituents in preorder.
func (sp *space) expansion(s *sentence, preorder []hypothesis) string {
	var children []string
	next, end := preorder[0].start, preorder[0].end
	for _, h := range preorder[1:] {
		if next <= h.start && h.start < end {
			children = append(append(children, sp.spell(s.words[next:h.start])...), h.typ.label())
			next = h.end
		}
	}
	return strings.Join(append(children, sp.spell(s.words[next:end])...), " ")
}
