package query

import (
	"context"
	"fmt"
	"slices"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

// A parser applies a stored model to any text. It holds the models of all that
// this one reads, so raw words can pass through classes, brackets and labels.
type parser struct {
	source  name
	derived db.Derived
	recipe  recipe
	classes *parser   // makes the layer, unless that was imported
	from    []*parser // nil for imported trees
	model   method.Model
}

// findParser only reads the catalog; open reads the models, outside the View.
func findParser(s *db.Snapshot, source name) (*parser, error) {
	c, err := source.findCorpus(s)
	if err != nil {
		return nil, err
	}
	p := &parser{source: source}
	if p.derived, err = source.findDerived(c); err != nil {
		return nil, err
	}
	switch {
	case !p.derived.Induced():
		return nil, source.errorf("%s holds imported trees, so it has no model", source)
	case p.derived.Recipe.Parser != "":
		return nil, source.errorf("%s has no model of its own; use %s, which parsed it", source, p.derived.Recipe.Parser)
	}
	if p.recipe, err = loadRecipe(p.derived.Recipe); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return p, nil
}

// findChain is findParser, with the parsers of the model's inputs.
func findChain(s *db.Snapshot, source name) (*parser, error) {
	p, err := findParser(s, source)
	if err != nil {
		return nil, err
	}
	if p.classes, err = p.findInput(s, p.recipe.layer()); err != nil {
		return nil, err
	}
	p.from = make([]*parser, len(p.recipe.from))
	for i, part := range p.recipe.from {
		if p.from[i], err = p.findInput(s, part); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// findTreeParser is findChain for a treebank.
func findTreeParser(s *db.Snapshot, source name) (*parser, error) {
	p, err := findChain(s, source)
	if err == nil && p.recipe.method.MakesLayer {
		return nil, source.errorf("%s is a layer, and its model makes no trees", source)
	}
	return p, err
}

func (p *parser) findInput(s *db.Snapshot, part string) (*parser, error) {
	input := p.source.withPart(part)
	lineage, isInput := p.derived.Recipe.Inputs[input.String()]
	now, found := s.Corpus(input.corpus).Derived(part)
	switch {
	case !isInput || found && !now.Induced():
		return nil, nil
	case !found:
		return nil, fmt.Errorf("the model of %s reads %s, which was dropped", p.source, input)
	case now.Lineage != lineage:
		return nil, fmt.Errorf("%s has changed since the model of %s was learned from it; run REFRESH %[2]s", input, p.source)
	case now.Recipe.Parser != "":
		return findChain(s, splitName(now.Recipe.Parser, input.offset))
	}
	return findChain(s, input)
}

func (p *parser) open(ctx context.Context, store *db.DB) (err error) {
	for _, input := range append([]*parser{p.classes}, p.from...) {
		if input == nil {
			continue
		}
		if err := input.open(ctx, store); err != nil {
			return err
		}
	}
	options := p.recipe.options
	if isGoldLabelCount(labelsOption, options[labelsOption]) { // only learning uses the number
		options[labelsOption] = corpus.Int(1)
	}
	p.model, err = p.recipe.method.Open(store.Model(ctx, p.source.corpus, p.derived), options)
	return err
}

// imported lists the layers and the treebanks that no model in the chain can make.
func (p *parser) imported() (layers, treebanks []string) {
	if layer := p.recipe.layer(); p.classes == nil && layer != "" && layer != corpus.WordLayer {
		layers = append(layers, layer)
	}
	for i, input := range p.from {
		if input == nil {
			treebanks = append(treebanks, p.recipe.from[i])
			continue
		}
		moreLayers, moreTreebanks := input.imported()
		layers, treebanks = slices.Concat(layers, moreLayers), slices.Concat(treebanks, moreTreebanks)
	}
	return layers, treebanks
}

// parse needs, in given, the sentences' trees in each imported treebank that the chain reads.
func (p *parser) parse(ctx context.Context, sentences []*corpus.Sentence, given map[string][]corpus.Tree) ([]corpus.Tree, *method.Text, error) {
	text, layer := &method.Text{}, p.recipe.layer()
	if p.classes != nil {
		classes, _, err := p.classes.parse(ctx, sentences, nil)
		if err != nil {
			return nil, nil, err
		}
		for _, tree := range classes {
			for _, class := range tree.Tags {
				text.Layer.IDs = append(text.Layer.IDs, text.Layer.Intern(class))
			}
		}
		layer = ""
	}
	for _, s := range sentences {
		text.Add(s, layer)
	}
	for i, input := range p.from {
		trees := given[p.recipe.from[i]]
		if input != nil {
			var err error
			if trees, _, err = input.parse(ctx, sentences, given); err != nil {
				return nil, nil, err
			}
		}
		text.From = append(text.From, trees)
	}
	trees, err := p.model.Parse(ctx, text)
	return trees, text, err
}
