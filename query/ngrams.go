package query

import (
	"context"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/index"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/ngrams"
)

const maxNgram = 100

var _ = declare(statement{
	Form: bql.Form{
		Verb: "NGRAMS", Usage: "NGRAMS n[..m] IN corpus [ON layer] [MIN k] [WHERE condition]",
		Takes: bql.OneTerm, Required: []string{"IN"}, Optional: []string{"ON", "MIN", "WHERE"},
	},
	summary: "lists n-grams, the most frequent first; 1 gives the lexicon",
	columns: "ngram, count",
	example: "NGRAMS 2..4 IN masc ON tag MIN 50 LIMIT 20",
	prepare: prepareNgrams,
})

type ngramList struct {
	source name
	where  *filter
	layer  mention
	walk   index.NgramWalk
}

func prepareNgrams(a *arguments) (plan, error) {
	l := ngramList{source: a.corpusName(a.term("IN")), where: a.where(), layer: a.layerName()}
	lengths := a.term("")
	l.walk.Shortest, l.walk.Longest = a.wholeRange(lengths)
	l.walk.MinCount = max(a.count("MIN", 1), 1)
	if l.walk.Shortest < 1 || l.walk.Longest > maxNgram {
		return plan{}, lengths.Errorf("the length of an n-gram is from 1 to the limit of %d", maxNgram)
	}
	return plan{run: l.run, explain: l.explain}, nil
}

func (l ngramList) explain(ctx context.Context, x *execution) error {
	return x.viewCorpus(ctx, l.source, func(c *db.Corpus) error {
		if err := checkLayer(c, l.layer.text, l.layer.offset); err != nil {
			return err
		}
		if err := l.where.explain(ctx, x, c); err != nil {
			return err
		}
		return x.step(c.Tokens, "walk the suffix arrays of %s in %s to depth %d, leaving prefixes rarer than %d",
			l.layer.text, plural(len(c.Segments), "segment"), l.walk.Longest, l.walk.MinCount)
	})
}

func (l ngramList) run(ctx context.Context, x *execution) error {
	if err := x.Columns("ngram", "count"); err != nil {
		return err
	}
	return x.viewCorpus(ctx, l.source, func(c *db.Corpus) error {
		walk, lexicons, err := l.open(ctx, c)
		if err != nil {
			return err
		}
		list := ngrams.ByCount{Walk: walk, Needed: x.Needed()}
		if x.WantsTotal() {
			list.Total = x.SetTotal
		}
		var text []byte
		return list.Visit(ctx, func(g index.Ngram) error {
			text = text[:0]
			for _, id := range walk.Parts[g.Part].IDs.Slice(g.Position, g.Position+g.Length) {
				text = lexicons[g.Part].AppendValue(append(text, ' '), id)
			}
			return x.Row(corpus.Text(string(text[1:])), corpus.Int(g.Count))
		})
	})
}

func (l ngramList) open(ctx context.Context, c *db.Corpus) (walk index.NgramWalk, lexicons []*db.Lexicon, err error) {
	if err := checkLayer(c, l.layer.text, l.layer.offset); err != nil {
		return walk, nil, err
	}
	picked, err := l.where.sentences(ctx, c)
	if err != nil {
		return walk, nil, err
	}
	walk = l.walk
	var values []func() []string
	for _, s := range c.Segments {
		layer := s.Layer(l.layer.text)
		if layer == nil || !picked.IntersectsWithInterval(uint64(s.First), uint64(s.First+s.Sentences)) {
			continue
		}
		sequence := layer.Sequence
		if l.where != nil {
			sequence = sequence.Only(func(sentence int) bool { return picked.ContainsInt(s.First + sentence) })
		}
		walk.Parts = append(walk.Parts, index.Part{Sequence: sequence})
		lexicons, values = append(lexicons, layer.Lexicon), append(values, layer.Lexicon.Values)
	}
	for i, shared := range ngrams.ShareIDs(values) {
		walk.Parts[i].Shared = shared
	}
	return walk, lexicons, ctx.Err()
}
