package query

import (
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

const maxNameBytes = 200

// A name is corpus, or corpus.part for a treebank or an induced layer.
type name struct {
	corpus, part string
	offset       int // in the script, for errors
}

func (n name) String() string {
	if n.part == "" {
		return n.corpus
	}
	return n.corpus + "." + n.part
}

func (n name) errorf(format string, args ...any) error {
	return syntax.Errorf(n.offset, format, args...)
}

// withPart returns the name of a treebank or layer of the same corpus.
func (n name) withPart(part string) name { return name{n.corpus, part, n.offset} }

func splitName(text string, offset int) name {
	corpusName, part, _ := strings.Cut(text, ".")
	return name{corpusName, part, offset}
}

// name reads corpus or corpus.part. For a nil term it returns the zero name.
func (a *arguments) name(t *bql.Term) name {
	if t == nil {
		return name{}
	}
	text := a.text(t)
	if !bql.IsName(text) || strings.Count(text, ".") > 1 || len(text) > maxNameBytes {
		a.fail(t.Errorf("%.40q is no name: a name is up to %d bytes of letters, digits, _ and -, and not a number, as in masc or masc.gold", text, maxNameBytes))
	}
	return splitName(text, t.Pos.Offset)
}

// corpusName reads a name that must be a corpus's.
func (a *arguments) corpusName(t *bql.Term) name {
	n := a.name(t)
	if n.part != "" {
		a.fail(n.errorf("a corpus goes here, such as %s", n.corpus))
	}
	return n
}

// treebankName reads a name that must be corpus.part.
func (a *arguments) treebankName(t *bql.Term) name {
	n := a.name(t)
	if t != nil && n.part == "" {
		a.fail(n.errorf("a name of two parts goes here, such as %s", a.exampleName(n.corpus)))
	}
	return n
}

// exampleName completes a name of one part, which may be either of the two.
func (a *arguments) exampleName(given string) string {
	switch {
	case given == db.Gold || slices.Contains(methodNames(), given):
		return "corpus." + given
	case a.Verb == "INDUCE LAYER":
		return given + ".class"
	case a.Verb == "INDUCE" || strings.HasPrefix(a.Verb, "PARSE") || strings.HasSuffix(a.Verb, "MODEL"):
		return given + ".ccl"
	}
	return given + "." + db.Gold
}

// treebanksOf reads treebanks that must be of the given corpus, whose name they may leave out.
func (a *arguments) treebanksOf(owner name, terms []*bql.Term) (names []name) {
	for _, t := range terms {
		n := a.name(t)
		if n.part == "" {
			n.corpus, n.part = owner.corpus, n.corpus
		} else if n.corpus != owner.corpus {
			a.fail(n.errorf("%s is not a treebank of %s; both must be of one corpus", n, owner.corpus))
		}
		names = append(names, n)
	}
	return names
}

func (n name) findCorpus(s *db.Snapshot) (*db.Corpus, error) {
	if c := s.Corpus(n.corpus); c != nil {
		return c, nil
	}
	var known []string
	for _, c := range s.Corpora() {
		known = append(known, c.Name)
	}
	return nil, n.errorf("there is no corpus %s%s", n.corpus, suggest.Hint(n.corpus, known))
}

func (n name) findTreebank(c *db.Corpus) (*db.Treebank, error) {
	if t := c.Treebank(n.part); t != nil {
		return t, nil
	}
	if n.part == db.Gold {
		return nil, n.errorf("there is no treebank %s: no file of %s had trees", n, c.Name)
	}
	return nil, n.errorf("there is no treebank %s%s", n, suggest.Hint(n.part, treebankNames(c)))
}

// findDerived finds a treebank or an induced layer.
func (n name) findDerived(c *db.Corpus) (db.Derived, error) {
	if derived, found := c.Derived(n.part); found {
		return derived, nil
	}
	known := treebankNames(c)
	for _, layer := range c.InducedLayers() {
		known = append(known, layer.Name)
	}
	return db.Derived{}, n.errorf("there is no treebank or induced layer %s%s", n, suggest.Hint(n.part, known))
}

func treebankNames(c *db.Corpus) (names []string) {
	for _, t := range c.Treebanks {
		names = append(names, t.Name)
	}
	return names
}

// checkLayer returns an error at offset unless the corpus has the layer.
func checkLayer(c *db.Corpus, layer string, offset int) error {
	if known := c.Layers(); !slices.Contains(known, layer) {
		return syntax.Errorf(offset, "%s has no layer %s%s", c.Name, layer, suggest.Hint(layer, known))
	}
	return nil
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
	a.term("ON") // refuses a list
	return a.layerNames()[0]
}
