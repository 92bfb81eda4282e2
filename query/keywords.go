package query

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "KEYWORDS", Takes: bql.OneTerm, Required: []string{"AGAINST"}, Optional: []string{"ON", "MIN", "WHERE"},
		Usage: "KEYWORDS corpus AGAINST corpus [ON layer] [MIN k] [WHERE condition]",
	},
	summary: "ranks the words that are commoner in one corpus than in another, or in the picked sentences than in the rest",
	columns: "word, count, score, reference, per_million, reference_per_million",
	example: "KEYWORDS masc AGAINST masc WHERE words <= 5 LIMIT 10",
	options: []method.Option{
		textOption("measure", "loglikelihood", "the score", "loglikelihood", "logratio"),
		foldOption,
	},
	prepare: prepareKeywords,
})

type keyness struct {
	wordCounter
	focus, reference name
	where            *filter
	least            int
	measure          string
}

func prepareKeywords(a *arguments) (plan, error) {
	options := a.options()
	k := keyness{
		a.wordCounter(options), a.corpusName(a.term("")), a.corpusName(a.term("AGAINST")),
		a.where(), a.count("MIN", 1), options["measure"].String(),
	}
	return plan{run: k.run, explain: k.explain}, nil
}

// count counts both sides. WHERE picks from the first corpus; if the second is
// the same one, it stands for the other sentences.
func (k keyness) count(ctx context.Context, x *execution) (focus, reference wordCounts, err error) {
	err = x.store.View(ctx, func(s *db.Snapshot) error {
		first, err := k.focus.findCorpus(s)
		if err != nil {
			return err
		}
		second, err := k.reference.findCorpus(s)
		if err != nil {
			return err
		}
		if err := cmp.Or(k.check(first), k.check(second)); err != nil {
			return err
		}
		picked, err := k.where.sentences(ctx, first)
		if err != nil {
			return err
		}
		var rest *roaring.Bitmap
		if first == second && k.where != nil {
			rest = roaring.AndNot(allSentences(first), picked)
		}
		if focus, err = k.countAll(ctx, first, picked, nil); err != nil {
			return err
		}
		reference, err = k.countAll(ctx, second, rest, nil)
		return err
	})
	return focus, reference, err
}

func (k keyness) run(ctx context.Context, x *execution) error {
	if err := x.Columns("word", "count", "score", "reference", "per_million", "reference_per_million"); err != nil {
		return err
	}
	focus, reference, err := k.count(ctx, x)
	if err != nil || focus.tokens == 0 {
		return err
	}
	if reference.tokens == 0 {
		return fmt.Errorf("no tokens of %s are left to compare with", k.reference)
	}
	for word := range reference.counts {
		if _, shared := focus.counts[word]; !shared && k.least == 0 {
			focus.counts[word] = 0
		}
	}
	var ranked []scoredWord
	for word, count := range focus.counts {
		if count >= k.least {
			ranked = append(ranked, scoredWord{word, count, k.score(count, focus.tokens, reference.counts[word], reference.tokens)})
		}
	}
	return x.rankWords(ranked, func(word string) Row {
		other := reference.counts[word]
		return Row{corpus.Int(other), hitsPerMillion(focus.counts[word], focus.tokens), hitsPerMillion(other, reference.tokens)}
	})
}

func (k keyness) score(a, m, b, n int) float64 {
	if k.measure == "logratio" { // half an occurrence stands in for none
		return math.Log2(max(float64(a), 0.5) * float64(n) / (max(float64(b), 0.5) * float64(m)))
	}
	return logLikelihood(a, m, b, n)
}

func (k keyness) explain(ctx context.Context, x *execution) error {
	focus, reference, err := k.count(ctx, x)
	if err != nil {
		return err
	}
	if err := x.step(focus.tokens, "count the values of %s in %s (tokens)", k.layer.text, k.focus); err != nil {
		return err
	}
	if err := x.step(reference.tokens, "count them in %s (tokens)", k.reference); err != nil {
		return err
	}
	return x.step(len(focus.counts), "score them by %s (values)", k.measure)
}
