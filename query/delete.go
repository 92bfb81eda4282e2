package query

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/syntax"
)

var _ = declare(statement{
	Form:    bql.Form{Verb: "DELETE", Usage: "DELETE FROM corpus WHERE condition", Required: []string{"FROM", "WHERE"}},
	summary: "removes documents, with their trees; later sentences are renumbered",
	columns: "documents, sentences, tokens",
	example: "DELETE FROM masc WHERE document = 'draft.txt'",
	options: []method.Option{boolOption("whole", false, "delete a document even if WHERE picks only some of its sentences")},
	writes:  true,
	prepare: func(a *arguments) (plan, error) {
		d := deletion{a.corpusName(a.term("FROM")), a.where(), a.options()["whole"].Bool()}
		if clause := narrowing(a.Statement); clause != nil {
			return plan{}, syntax.Errorf(clause.Pos.Offset, "%s would not narrow what DELETE removes; only WHERE does", clause.Keyword)
		}
		return plan{run: d.run, explain: d.explain}, nil
	},
})

type deletion struct {
	target name
	where  *filter
	whole  bool
}

func (d deletion) doomed(ctx context.Context, c *db.Corpus) (sentences *roaring.Bitmap, documents int, err error) {
	picked, err := d.where.sentences(ctx, c)
	if err != nil {
		return nil, 0, err
	}
	sentences, documents = c.WholeDocuments(picked)
	if others := roaring.AndNot(sentences, picked); !d.whole && !others.IsEmpty() {
		segment, i := c.Locate(int(others.Minimum()))
		return nil, 0, fmt.Errorf("DELETE removes whole documents, and WHERE picks only part of %q; add WITH whole = true to delete all %s of %s",
			segment.Document(i).Name, plural(int(sentences.GetCardinality()), "sentence"), plural(documents, "document"))
	}
	return sentences, documents, nil
}

func (d deletion) explain(ctx context.Context, x *execution) error {
	return x.viewCorpus(ctx, d.target, func(c *db.Corpus) error {
		sentences, documents, err := d.doomed(ctx, c)
		if err != nil {
			return err
		}
		return x.step(int(sentences.GetCardinality()), "delete the sentences of %s", plural(documents, "document"))
	})
}

func (d deletion) run(ctx context.Context, x *execution) error {
	if err := x.Columns("documents", "sentences", "tokens"); err != nil {
		return err
	}
	var removed db.Added
	err := x.store.Update(ctx, func(change *db.Change) error {
		var sentences *roaring.Bitmap
		err := change.View(func(s *db.Snapshot) error {
			c, err := d.target.findCorpus(s)
			if err == nil {
				sentences, _, err = d.doomed(ctx, c)
			}
			return err
		})
		if err == nil {
			removed, err = change.Delete(ctx, d.target.corpus, sentences)
		}
		return err
	})
	if err != nil {
		return err
	}
	return x.Row(corpus.Int(removed.Documents), corpus.Int(removed.Sentences), corpus.Int(removed.Tokens))
}
