package query

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce"
	"bracketdb/induce/eval"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
)

// A recipe is a db.Recipe that is ready to run.
type recipe struct {
	method  method.Method
	options method.Options
	where   *filter
	from    []string
}

func methodNames() (names []string) {
	for _, m := range induce.Methods() {
		names = append(names, m.Name)
	}
	return names
}

func (a *arguments) method(t *bql.Term) (method.Method, error) {
	name := strings.ToLower(a.text(t))
	m, found := induce.Find(name)
	if !found {
		return m, t.Errorf("there is no method %s%s", name, suggest.Hint(name, methodNames()))
	}
	return m, nil
}

// from reads the treebanks after FROM, which must be as many as the method takes.
func (a *arguments) from(m method.Method, owner name) (parts []string) {
	for _, n := range a.treebanksOf(owner, a.terms("FROM")) {
		parts = append(parts, n.part)
	}
	switch {
	case m.From == method.FromNone && len(parts) > 0:
		a.fail(a.terms("FROM")[0].Errorf("%s reads no treebank, so it takes no FROM", m.Name))
	case m.From == method.FromOne && len(parts) != 1:
		a.fail(owner.errorf("%s needs one treebank, as in FROM %s.ccl", m.Name, owner.corpus))
	case m.From == method.FromSeveral && len(parts) == 0:
		a.fail(owner.errorf("%s needs treebanks, as in FROM %s.ccl, %[2]s.abl", m.Name, owner.corpus))
	}
	return parts
}

func loadRecipe(stored db.Recipe) (r recipe, err error) {
	var found bool
	if r.method, found = induce.Find(stored.Method); !found {
		return r, fmt.Errorf("it was made by the method %s, which this bracketdb lacks", stored.Method)
	}
	given := maps.Clone(stored.Options)
	maps.DeleteFunc(given, isGoldLabelCount)
	if r.options, err = method.Resolve(r.method.Options, given); err != nil {
		return r, err
	}
	if labels := stored.Options[labelsOption]; isGoldLabelCount(labelsOption, labels) {
		r.options[labelsOption] = labels
	}
	r.from = stored.From
	r.where, err = storedFilter(stored)
	return r, err
}

func (r recipe) stored() db.Recipe {
	stored := db.Recipe{Method: r.method.Name, Options: r.options, From: r.from}
	if r.where != nil {
		stored.Where, stored.Parameters = r.where.source, r.where.params
	}
	return stored
}

// layer returns the layer that the method reads besides the words, or "".
func (r recipe) layer() string { return r.options["layer"].String() }

// describeRecipe writes a recipe as the clauses of the statement that would follow it.
func describeRecipe(corpusName string, stored db.Recipe) string {
	text := "USING " + stored.Method
	if stored.Parser != "" {
		text = "USING " + stored.Parser
	} else if len(stored.From) > 0 {
		text += " FROM " + corpusName + "." + strings.Join(stored.From, ", "+corpusName+".")
	}
	if stored.Where != "" {
		text += " WHERE " + stored.Where
	}
	if len(stored.Options) > 0 {
		text += " WITH " + assignments("", stored.Options)
	}
	if len(stored.Parameters) > 0 {
		text += " -- " + assignments("$", stored.Parameters)
	}
	return text
}

func assignments(prefix string, values map[string]Value) string {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list = append(list, prefix+name+" = "+bql.Literal(values[name]))
	}
	return strings.Join(list, ", ")
}

// allDerived lists a corpus's induced layers, then its treebanks.
func allDerived(c *db.Corpus) []db.Derived {
	all := c.InducedLayers()
	for _, t := range c.Treebanks {
		all = append(all, t.Derived)
	}
	return all
}

// dependencies names the treebanks and induced layers of its own corpus that a recipe reads.
func dependencies(corpusName string, stored db.Recipe) (parts []string) {
	for _, input := range slices.Sorted(maps.Keys(stored.Inputs)) {
		if n := splitName(input, 0); n.corpus == corpusName {
			parts = append(parts, n.part)
		}
	}
	return parts
}

// The option labels may be 'T' or 'P': the number of gold labels, or of those
// that cover 95% of gold's brackets. The method gets only the number.
const labelsOption = "labels"

func isGoldLabelCount(option string, value Value) bool {
	return option == labelsOption && (value == corpus.Text("T") || value == corpus.Text("P"))
}

// numericOptions returns the options with 'T' or 'P' counted on the picked sentences.
func (r recipe) numericOptions(ctx context.Context, c *db.Corpus, picked *roaring.Bitmap) (method.Options, error) {
	letter := r.options[labelsOption]
	if !isGoldLabelCount(labelsOption, letter) {
		return r.options, nil
	}
	gold := c.Treebank(db.Gold)
	if gold == nil {
		return nil, fmt.Errorf("labels = %s counts gold labels, and %s has no gold trees; give a number", bql.Literal(letter), c.Name)
	}
	var scorer eval.Scorer
	var labels eval.Labels
	err := eachSentence(ctx, c, picked, func(s *db.Segment, i int) error {
		if tree := gold.Tree(s.First+i, nil); !tree.IsZero() {
			scorer.Score(tree, tree, s.AppendPunctuation(nil, i))
			labels.Add(&scorer)
		}
		return nil
	})
	count := len(labels.Gold())
	if letter.String() == "P" {
		count = len(labels.Prominent())
	}
	options := maps.Clone(r.options)
	options[labelsOption] = corpus.Int(max(count, 1))
	return options, err
}
