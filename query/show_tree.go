package query

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "SHOW TREE", Usage: "SHOW TREE [n[..m]] IN corpus.name [, corpus.other ...] [WHERE condition]",
		Takes: bql.OptionalTerm, Required: []string{"IN"}, Optional: []string{"WHERE"},
	},
	summary: "gives sentences' trees in one or more treebanks; a terminal draws them",
	columns: "sentence, treebank, tree",
	example: "SHOW TREE 12 IN masc.gold, masc.ccl",
	prepare: func(a *arguments) (plan, error) {
		owner := a.treebankName(a.terms("IN")[0])
		s := showTree{owner: owner, treebanks: a.treebanksOf(owner, a.terms("IN")), where: a.where(), numbers: a.term("")}
		if s.numbers != nil {
			if s.first, s.last = a.whole(s.numbers), a.whole(s.numbers); s.numbers.Upper != nil {
				s.last = a.whole(s.numbers.Upper)
			}
		}
		return plan{run: s.run}, nil
	},
})

type showTree struct {
	owner       name
	treebanks   []name
	where       *filter
	numbers     *bql.Term
	first, last int // from 1
}

func (s showTree) pick(ctx context.Context, c *db.Corpus) (*roaring.Bitmap, error) {
	picked, err := s.where.sentences(ctx, c)
	if err != nil || s.numbers == nil {
		return picked, err
	}
	if s.first < 1 || s.first > c.Sentences {
		return nil, s.numbers.Errorf("the sentences of %s are numbered from 1 to %d", c.Name, c.Sentences)
	}
	picked.RemoveRange(0, uint64(s.first-1))
	picked.RemoveRange(uint64(min(s.last, c.Sentences)), uint64(c.Sentences))
	return picked, nil
}

func (s showTree) run(ctx context.Context, x *execution) error {
	if err := x.columns("sentence", "treebank", "tree"); err != nil {
		return err
	}
	return x.viewCorpus(ctx, s.owner, func(c *db.Corpus) error {
		picked, err := s.pick(ctx, c)
		treebanks := make([]*db.Treebank, len(s.treebanks))
		for i := 0; i < len(treebanks) && err == nil; i++ {
			treebanks[i], err = s.treebanks[i].findTreebank(c)
		}
		if err != nil {
			return err
		}
		return eachSentence(ctx, c, picked, func(segment *db.Segment, i int) error {
			sentence := segment.Sentence(i)
			for n, t := range treebanks {
				if sentence.Tree = t.Tree(segment.First+i, nil); !sentence.Tree.IsZero() {
					err = x.row(corpus.Int(segment.First+i+1), corpus.Text(s.treebanks[n].String()), corpus.Text(format.PennString(sentence)))
				} else if s.numbers != nil && s.first == s.last {
					x.note("%s has no tree for sentence %d", s.treebanks[n], s.first)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
}
