package query

import (
	"context"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/output"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "FIND", Takes: bql.TokenPattern, Required: []string{"IN"}, Optional: []string{"ON", "SHOW", "SAMPLE", "WHERE"},
		Usage: "FIND pattern IN corpus [ON layer, ...] [SHOW field, ...] [SAMPLE n] [WHERE condition]",
	},
	summary: "lists the hits of a token pattern in their context",
	columns: "sentence, the fields of SHOW, left, match, right",
	example: `FIND [tag="JJ"]+ "rates?"%c IN masc ORDER BY left LIMIT 10`,
	options: []method.Option{contextOption, method.Seed()},
	prepare: prepareFind,
})

func prepareFind(a *arguments) (plan, error) {
	request, options := a.tokenHits(), a.options()
	list, layers, width := a.listing(options), a.layerNames(), options["context"].Int()
	return request.plan(func(ctx context.Context, x *execution, s *search) error {
		describe, err := concordanceCells(x, s.corpus, layers, width)
		if err != nil {
			return err
		}
		return list.run(ctx, x, s, []string{"left", "match", "right"}, describe)
	}, list.steps()...), nil
}

// concordanceCells returns a function that appends a hit's left, match and right, and says how those sort.
func concordanceCells(x *execution, c *db.Corpus, layers []mention, width int) (func(Row, hit) Row, error) {
	names := make([]string, len(layers))
	for i, layer := range layers {
		if err := checkLayer(c, layer.text, layer.offset); err != nil {
			return nil, err
		}
		names[i] = layer.text
	}
	x.SortBy(map[string]output.SortKey{"left": nearestFirst, "match": caseLast, "right": caseLast})
	return func(row Row, h hit) Row {
		start, end := h.segment.Bounds(h.sentence)
		from, to := start+h.start, start+h.end
		text := func(from, to int) Value { return corpus.Text(tokenText(h.segment, names, from, to)) }
		return append(row, text(max(start, from-width), from), text(from, to), text(to, min(end, to+width)))
	}, nil
}

// caseLast is a sort key under which case only breaks ties.
func caseLast(text Value) Value {
	return corpus.Text(strings.ToLower(text.String()) + "\x00" + text.String())
}

// nearestFirst is the sort key of a left context, which is read away from the match.
func nearestFirst(left Value) Value {
	tokens := strings.Split(left.String(), " ")
	slices.Reverse(tokens)
	return caseLast(corpus.Text(strings.Join(tokens, " ")))
}
