// Package separator brackets sentences at the tags that tend to stand outside
// constituents (Santamaría and Araujo 2010).
//
// The commonest pair of tags is taken to be a constituent. The side of it that
// another tag prefers gives that tag its role (roles.go), and the roles cut a
// sentence into groups (bracket.go). The model is only the counts of pairs
// (pairs.go), so it learns new text exactly.
package separator

import (
	"context"
	"math"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/wordspan"
	"bracketdb/induce/method"
)

// Method declares induction by separators.
var Method = method.Method{
	Name:    "separator",
	Summary: "brackets at tags that separate constituents (Santamaría and Araujo 2010)",
	Options: []method.Option{
		{Name: "layer", Default: corpus.Text(corpus.TagLayer), Help: "the layer of tags or classes to read"},
		{Name: "threshold", Default: corpus.Float(0.75), Min: 0, Max: 1, Help: "two counts are alike if the smaller is at least this share of the larger"},
		{Name: "verbs", Default: corpus.Text("MD VB VBD VBG VBN VBP VBZ AUX VERB"), Help: "the first separator among these tags splits the sentence; '' for no split"},
		{Name: "safe", Default: corpus.Text(learned), Help: "the two tags of the safe constituent"},
		{Name: "separators", Default: corpus.Text(learned), Help: "the separators, with spaces between them"},
		{Name: "subseparators", Default: corpus.Text(learned), Help: "the sub-separators, with spaces between them"},
		{Name: "left_edge", Default: corpus.Text(""), Help: "sub-separators that open their group, whatever the counts say"},
		{Name: "right_edge", Default: corpus.Text(""), Help: "sub-separators that close their group, whatever the counts say"},
	},
	Views: []method.View{
		{Name: setsView, Help: "the safe constituent and the sets, written as the options take them"},
		{Name: tagsView, Help: "each tag's role, and its counts on both sides of the safe constituent's ends"},
		{Name: directionsView, Help: "each sub-separator's commonest neighbours, and the edge of its group that it takes"},
		{Name: pairsView, Help: "the count of each pair of tags"},
	},
	Incremental: func(method.Options) bool { return true },
	Open:        open,
}

type model struct {
	settings     settings
	pairs, short *pairs // in all sentences, and in short ones
	roles        *roles // nil until needed, and after learning
}

func open(stored method.Records, options method.Options) (method.Model, error) {
	settings, err := readSettings(options)
	if err != nil {
		return nil, err
	}
	all, err := loadPairs(stored, "all/")
	if err != nil {
		return nil, err
	}
	short, err := loadPairs(stored, "short/")
	if err != nil {
		return nil, err
	}
	return &model{settings: settings, pairs: all, short: short}, nil
}

func (m *model) Learn(ctx context.Context, text *method.Text) error {
	m.roles = nil
	if err := m.short.add(ctx, text, shortSentence); err != nil {
		return err
	}
	return m.pairs.add(ctx, text, math.MaxInt)
}

func (m *model) currentRoles() *roles {
	if m.roles == nil {
		m.roles = newRoles(m.pairs, m.short, m.settings)
	}
	return m.roles
}

func (m *model) Parse(ctx context.Context, text *method.Text) ([]corpus.Tree, error) {
	roles := m.currentRoles()
	byID := make([]*behaviour, len(text.Layer.Values))
	for id, tag := range text.Layer.Values {
		byID[id] = roles.of(tag)
	}
	trees := make([]corpus.Tree, text.Len())
	var tags []uint32
	var words []*behaviour
	var brackets []corpus.Bracket
	for s := range trees {
		if s%reportEvery == 0 {
			if err := method.Report(ctx, "parsing", s, len(trees)); err != nil {
				return nil, err
			}
		}
		tags, words = appendTags(tags[:0], text, s), words[:0]
		for _, id := range tags {
			words = append(words, byID[id])
		}
		brackets = bracket(brackets[:0], words)
		start, end := text.Bounds(s)
		trees[s] = wordspan.Tree(brackets, text.Punctuation[start:end])
	}
	return trees, ctx.Err()
}

func (m *model) Save(put func(key string, value []byte)) error {
	m.pairs.save(put)
	m.short.save(put)
	return nil
}
