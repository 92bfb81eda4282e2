package query

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/fit"
)

// A treeImport is IMPORT path INTO corpus.name.
type treeImport struct {
	source source
	target name
}

func prepareImportTrees(a *arguments, from source, target name) (plan, error) {
	for _, option := range []string{"changed", "meta"} {
		if given := a.givenOption(option); given != nil {
			return plan{}, given.Errorf("%s applies to text, and this imports only trees", option)
		}
	}
	im := treeImport{from, target}
	return plan{run: im.run, explain: im.explain}, nil
}

// find refuses a target that the import should not replace.
func (im treeImport) find(s *db.Snapshot) (*db.Corpus, error) {
	c, err := im.target.findCorpus(s)
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, im.advice())
	}
	switch old, exists := c.Derived(im.target.part); {
	case exists && c.Treebank(im.target.part) == nil:
		return nil, im.target.errorf("%s is a layer; give this treebank another name", im.target)
	case exists && (old.Induced() || im.target.part == db.Gold):
		return nil, im.target.errorf("%s exists; DROP it first, or give this treebank another name", im.target)
	}
	return c, nil
}

func (im treeImport) advice() string {
	return fmt.Sprintf("INTO %s adds trees to sentences that are there; INTO %s imports text with its trees", im.target, im.target.corpus)
}

func (im treeImport) explain(ctx context.Context, x *execution) error {
	return x.store.View(ctx, func(s *db.Snapshot) error {
		c, err := im.find(s)
		if err != nil {
			return err
		}
		return x.step(c.Sentences, "lay the trees of %s over the sentences of %s in order, as %s", im.source.path, c.Name, im.target)
	})
}

func (im treeImport) run(ctx context.Context, x *execution) error {
	if err := x.Columns("sentences", "brackets", "skipped"); err != nil {
		return err
	}
	// Update would create a file that is not there.
	if err := x.store.View(ctx, func(s *db.Snapshot) error { _, err := im.find(s); return err }); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w\n%s", err, im.advice())
	} else if err != nil {
		return err
	}
	f := &treeFitter{treeImport: im, trees: x.store.NewTrees()}
	var replaces bool
	err := x.store.Update(ctx, func(change *db.Change) error {
		derived := db.Derived{Name: im.target.part}
		err := change.View(func(s *db.Snapshot) (err error) {
			if f.corpus, err = im.find(s); err != nil {
				return err
			}
			derived.Seen, replaces = f.corpus.Sentences, f.corpus.Treebank(derived.Name) != nil
			return f.readAll(ctx, x)
		})
		if err != nil {
			return err
		}
		return change.PutTreebank(im.target.corpus, derived, f.trees, false, nil)
	})
	if err != nil {
		return err
	}
	if replaces {
		x.note("replaced the trees that %s had", im.target)
	}
	return x.Row(corpus.Int(f.trees.Len()), corpus.Int(f.trees.Brackets()), corpus.Int(f.next-f.trees.Len()))
}

// A treeFitter walks the files' trees and the corpus's sentences in step.
type treeFitter struct {
	treeImport
	corpus   *db.Corpus
	trees    *db.Trees
	sentence fit.Sentence
	next     int    // the first sentence that has neither taken a tree nor been skipped
	read     int    // trees
	fault    string // where they first fell out of step
}

func (f *treeFitter) readAll(ctx context.Context, x *execution) error {
	files, err := f.source.files(x)
	if err != nil {
		return err
	}
	var sum reading
	for _, file := range files {
		err := f.source.read(ctx, x, file, &sum, func(parsed *corpus.Sentence) error {
			if parsed.Tree.IsZero() {
				return fmt.Errorf("%s has a sentence with no tree; to add text, IMPORT it INTO %s", file, f.corpus.Name)
			}
			// After a fault the rest are only counted.
			f.read++
			if f.fault == "" {
				if err := f.take(parsed); err != nil {
					return err
				}
			}
			return method.Report(ctx, "importing trees", f.next, f.corpus.Sentences)
		})
		if err != nil {
			return err
		}
	}
	sum.report(x)
	for ; f.fault == "" && f.next < f.corpus.Sentences; f.next++ {
		if !f.load(f.next) || f.read == 0 {
			f.fault = fmt.Sprintf("sentence %d, %s, has no tree", f.next+1, quoteWords(f.sentence.Words, 0))
		}
	}
	if f.fault == "" {
		return nil
	}
	return fmt.Errorf("%s has %s and %s has %s, and they are out of step: %s%s",
		f.source.path, plural(f.read, "tree"), f.corpus.Name, plural(f.corpus.Sentences, "sentence"), f.fault,
		unless(f.read == 0 || f.read >= f.corpus.Sentences || f.source.options.SkipBad, "\nWITH skip_bad = true passes over the sentences that have no tree"))
}

// load reads a sentence, and reports whether it may go without a tree. One of
// punctuation alone may, since a parser that drops punctuation has nothing to print.
func (f *treeFitter) load(sentence int) (optional bool) {
	s, i := f.corpus.Locate(sentence)
	f.sentence = fit.Sentence{
		Words:       appendLayerValues(f.sentence.Words[:0], s, corpus.WordLayer, i),
		Tags:        appendLayerValues(f.sentence.Tags[:0], s, corpus.TagLayer, i),
		Punctuation: s.AppendPunctuation(f.sentence.Punctuation[:0], i),
	}
	return f.source.options.SkipBad || s.Words(i) == 0
}

// take gives a tree to the next sentence that it fits.
func (f *treeFitter) take(parsed *corpus.Sentence) error {
	for sentence := f.next; sentence < f.corpus.Sentences; sentence++ {
		optional := f.load(sentence)
		if tree, fits := fit.Tree(f.sentence, parsed); fits {
			f.next = sentence + 1
			return f.trees.Add(sentence, len(f.sentence.Words), tree)
		}
		if !optional {
			inCorpus, inFile := f.sentence.FirstDifference(parsed.Words)
			f.fault = fmt.Sprintf("sentence %d is %s, but tree %d is over %s",
				sentence+1, quoteWords(f.sentence.Words, inCorpus), f.read, quoteWords(parsed.Words, inFile))
			return nil
		}
	}
	trouble := fmt.Sprintf("fits no sentence from %d on", f.next+1)
	if f.next == f.corpus.Sentences {
		trouble = "comes after the last sentence"
	}
	f.fault = fmt.Sprintf("tree %d, over %s, %s", f.read, quoteWords(parsed.Words, 0), trouble)
	return nil
}

// quoteWords shows the words around one of them.
func quoteWords(words []string, at int) string {
	const around = 8
	from := max(0, at-around)
	to := min(len(words), from+2*around)
	shown := slices.Concat(slices.Repeat([]string{"…"}, min(from, 1)), words[from:to], slices.Repeat([]string{"…"}, min(len(words)-to, 1)))
	return fmt.Sprintf("%.300q", strings.Join(shown, " "))
}
