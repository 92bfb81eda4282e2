package query

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "FIND", Takes: bql.TokenPattern, Required: []string{"IN"}, Optional: []string{"ON", "SHOW", "SAMPLE", "WHERE"},
		Usage: "FIND pattern IN corpus [ON layer, ...] [SHOW field, ...] [SAMPLE n] [WHERE condition]",
	},
	summary: "lists the hits of a token pattern in their context",
	columns: "sentence, the fields of SHOW, left, match, right",
	example: `FIND [tag="JJ"]+ "rates?"%c IN masc ORDER BY left LIMIT 10`,
	options: []method.Option{
		{Name: "context", Default: corpus.Int(5), Max: corpus.MaxSentenceTokens, Help: "tokens shown on each side"},
		method.Seed(),
	},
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
	x.sortKeys = map[string]func(Value) Value{"left": nearestFirst, "match": caseLast, "right": caseLast}
	return func(row Row, h hit) Row {
		start, end := h.segment.Bounds(h.sentence)
		from, to := start+h.start, start+h.end
		text := func(from, to int) Value { return corpus.Text(tokenText(h.segment, names, from, to)) }
		return append(row, text(max(start, from-width), from), text(from, to), text(to, min(end, to+width)))
	}, nil
}

// A mention is a name of a layer, field or node, with its place in the script.
type mention struct {
	text   string
	offset int
}

func (a *arguments) mentions(keyword string) (all []mention) {
	for _, t := range a.terms(keyword) {
		all = append(all, mention{a.text(t), t.Pos.Offset})
	}
	return all
}

// layerNames reads ON, whose default is the words.
func (a *arguments) layerNames() []mention {
	if layers := a.mentions("ON"); layers != nil {
		return layers
	}
	return []mention{{text: corpus.WordLayer}}
}

// layerName reads an ON that takes one layer.
func (a *arguments) layerName() mention {
	a.term("ON")
	return a.layerNames()[0]
}

// tokenText spells a range of positions, with a slash between each token's layers.
func tokenText(s *db.Segment, layers []string, from, to int) string {
	var text strings.Builder
	for at := from; at < to; at++ {
		if at > from {
			text.WriteByte(' ')
		}
		for i, name := range layers {
			if i > 0 {
				text.WriteByte('/')
			}
			if layer := s.Layer(name); layer != nil {
				text.WriteString(layer.Lexicon.Value(layer.IDs.At(at)))
			}
		}
	}
	return text.String()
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

// A listing gives a row for each hit, or for each of a sample.
type listing struct {
	fields []mention
	sample int // -1 for every hit
	seed   uint64
}

func (a *arguments) listing(options method.Options) listing {
	return listing{a.mentions("SHOW"), a.count("SAMPLE", -1), uint64(options["seed"].Int())}
}

func (l listing) steps() []string {
	if l.sample < 0 {
		return nil
	}
	return []string{fmt.Sprintf("count the hits, then search again and keep %d at random", l.sample)}
}

// run streams the rows. Each has the sentence and the fields, and describe adds the given columns.
func (l listing) run(ctx context.Context, x *execution, s *search, columns []string, describe func(Row, hit) Row) error {
	names, fields := []string{"sentence"}, []field{builtInFields["sentence"]}
	for _, shown := range l.fields {
		read, err := findField(s.corpus, shown.text, shown.offset)
		if err != nil {
			return err
		}
		names, fields = append(names, shown.text), append(fields, read)
	}
	names = append(names, columns...)
	if err := checkDistinct(names); err != nil {
		return err
	}
	if err := x.columns(names...); err != nil {
		return err
	}
	keep, err := l.sampler(ctx, x, s)
	for _, segment := range s.corpus.Segments {
		if err != nil {
			break
		}
		err = s.eachIn(ctx, segment, func(h hit) error {
			if !keep() {
				return nil
			}
			row := make(Row, 0, len(names))
			for _, read := range fields {
				row = append(row, read(segment, h.sentence))
			}
			return x.row(describe(row, h)...)
		})
	}
	return err
}

// sampler returns a function that says of each hit in turn whether to keep it.
// It is Knuth's selection sampling, which needs the total but no memory.
func (l listing) sampler(ctx context.Context, x *execution, s *search) (func() bool, error) {
	all := func() bool { return true }
	if l.sample < 0 && (!x.countAll || x.needed() > s.corpus.Tokens) {
		return all, nil
	}
	left, err := s.count(ctx)
	if l.sample < 0 { // counting is cheaper than making the rows past the limit
		x.setTotal(left)
		return all, err
	}
	random, wanted := rand.New(rand.NewPCG(l.seed, 0)), min(l.sample, left)
	x.setTotal(wanted)
	return func() bool {
		kept := random.IntN(left) < wanted
		if left--; kept {
			wanted--
		}
		return kept
	}, err
}

func checkDistinct(columns []string) error {
	for i, name := range columns {
		if slices.Contains(columns[:i], name) {
			return fmt.Errorf("the result would have two columns named %s", name)
		}
	}
	return nil
}
