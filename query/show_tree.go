package query

import (
	"context"
	"errors"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/picture"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "SHOW TREE", Usage: "SHOW TREE [n[..m]] IN corpus.name [, corpus.other ...] [WHERE condition]  or  SHOW TREE '(S ...)'",
		Takes: bql.OptionalTerm, Optional: []string{"IN", "WHERE"},
	},
	summary: "gives sentences' trees, which a terminal draws; as svg or latex, each further treebank is compared with the first",
	columns: "sentence, treebank, tree; as svg or latex, picture in place of tree",
	example: "SHOW TREE 12 IN masc.gold, masc.ccl",
	options: append([]method.Option{
		textOption("format", string(format.Penn), "how to write a tree", string(format.Penn), svgFormat, latexFormat),
	}, drawingOptions...),
	prepare: prepareShowTree,
})

type showTree struct {
	owner       name
	treebanks   []name
	where       *filter
	numbers     *bql.Term
	first, last int      // from 1
	drawing     *drawing // nil for Penn text
}

func prepareShowTree(a *arguments) (plan, error) {
	options := a.options()
	s := showTree{drawing: newDrawing(options["format"].String(), options)}
	if a.Clause("IN") == nil {
		t := a.term("")
		if t == nil || t.IsName() || t.Value.Kind() != corpus.KindText || a.Clause("WHERE") != nil {
			return plan{}, errors.New("SHOW TREE needs IN and a treebank, or else a Penn tree in single quotes")
		}
		text := a.text(t)
		return plan{run: func(ctx context.Context, x *execution) error { return s.runOnText(ctx, x, text) }}, nil
	}
	s.owner = a.treebankName(a.terms("IN")[0])
	s.treebanks, s.where, s.numbers = a.treebanksOf(s.owner, a.terms("IN")), a.where(), a.term("")
	if s.numbers != nil {
		s.first, s.last = a.wholeRange(s.numbers)
	}
	return plan{run: s.run}, nil
}

func (s showTree) columns(x *execution) error {
	if s.drawing != nil {
		return x.Columns("sentence", "treebank", "picture")
	}
	return x.Columns("sentence", "treebank", "tree")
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
	if err := s.columns(x); err != nil {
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
			var trees []picture.Tree
			for n, t := range treebanks {
				if tree := t.Tree(segment.First+i, nil); !tree.IsZero() {
					trees = append(trees, picture.Tree{Name: s.treebanks[n].String(), Tree: tree})
				} else if s.numbers != nil && s.first == s.last {
					x.note("%s has no tree for sentence %d", s.treebanks[n], s.first)
				}
			}
			return s.addRows(x, segment.First+i+1, segment.Sentence(i), trees)
		})
	})
}

// runOnText shows the trees of Penn text, such as PARSE and FIND TREES give.
func (s showTree) runOnText(ctx context.Context, x *execution, text string) error {
	if err := s.columns(x); err != nil {
		return err
	}
	number := 0
	return readLiteral(ctx, text, format.Penn, false, func(sentence *corpus.Sentence) error {
		number++
		return s.addRows(x, number, sentence, []picture.Tree{{Tree: sentence.Tree}})
	})
}

// addRows gives a row for each tree. In pictures, the first tree has no row
// of its own if it can be the reference of the others.
func (s showTree) addRows(x *execution, number int, sentence *corpus.Sentence, trees []picture.Tree) error {
	var reference []picture.Tree
	if s.drawing != nil && len(trees) > 1 && trees[0].Name == s.owner.String() {
		reference, trees = trees[:1:1], trees[1:]
	}
	for _, tree := range trees {
		text, err := s.write(number, sentence, reference, tree)
		if err != nil {
			return err
		}
		treebank := Value{}
		if tree.Name != "" {
			treebank = corpus.Text(tree.Name)
		}
		if err := x.Row(corpus.Int(number), treebank, corpus.Text(text)); err != nil {
			return err
		}
	}
	return nil
}

func (s showTree) write(number int, sentence *corpus.Sentence, reference []picture.Tree, tree picture.Tree) (string, error) {
	if s.drawing == nil {
		sentence.Tree = tree.Tree
		return format.PennString(sentence), nil
	}
	p, err := s.drawing.picture(number, sentence, append(reference, tree)...)
	if err != nil {
		return "", err
	}
	return s.drawing.render(p), nil
}
