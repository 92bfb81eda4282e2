package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
)

// A material is the text that a method works on, pinned so that it can be read
// in batches, with no lock held between them, and so that a change is noticed.
type material struct {
	owner  name
	layer  string
	from   []string
	epoch  uint64
	inputs map[string]uint64 // as in db.Recipe
	picked *roaring.Bitmap
	// seen is how many of the corpus's first sentences could be offered: fewer
	// than the total if an input is stale.
	seen, total int
}

// gather picks the sentences that pass the filter and have the layer and the trees after FROM.
func gather(ctx context.Context, x *execution, c *db.Corpus, owner name, r recipe) (m *material, err error) {
	m = &material{owner: owner, layer: r.layer(), from: r.from, epoch: c.Epoch, inputs: map[string]uint64{}, seen: c.Sentences, total: c.Sentences}
	if m.picked, err = r.where.sentences(ctx, c); err != nil {
		return nil, err
	}
	if err := m.pinFilter(c, r.where); err != nil {
		return nil, err
	}
	offered := m.picked.GetCardinality()
	for _, part := range r.from {
		t, err := owner.withPart(part).findTreebank(c)
		if err != nil {
			return nil, err
		}
		if err := m.requireTrees(x, c, t); err != nil {
			return nil, err
		}
	}
	if err := m.requireLayer(x, c, r.method.Name); err != nil {
		return nil, err
	}
	m.picked.RemoveRange(uint64(m.seen), uint64(c.Sentences))
	if lacking := offered - m.picked.GetCardinality(); lacking > 0 {
		x.note("left out %s without the layer or the trees that %s reads", plural(int(lacking), "sentence"), r.method.Name)
	}
	return m, nil
}

func (m *material) requireTrees(x *execution, c *db.Corpus, t *db.Treebank) error {
	m.pin(x, c, t.Derived)
	withTrees, err := sentencesWithTrees(t)
	if err == nil {
		m.picked.And(withTrees)
	}
	return err
}

func (m *material) pin(x *execution, c *db.Corpus, input db.Derived) {
	m.inputs[m.owner.withPart(input.Name).String()] = input.Lineage
	if input.Induced() && input.Seen < c.Sentences {
		m.seen = min(m.seen, input.Seen)
		x.note("%s has not seen %s; REFRESH %s brings all up to date", m.owner.withPart(input.Name), plural(c.Sentences-input.Seen, "sentence"), c.Name)
	}
}

// pinFilter makes inputs of the treebanks and induced layers that CONTAINS searches.
func (m *material) pinFilter(c *db.Corpus, where *filter) error {
	if where == nil {
		return nil
	}
	return where.condition.Walk(func(t *bql.Test) error {
		if t.Contains == nil {
			return nil
		}
		for _, part := range searchedParts(t.Contains, where.params) {
			if input, found := c.Derived(part); found {
				m.inputs[m.owner.withPart(part).String()] = input.Lineage
				if input.Induced() {
					m.seen = min(m.seen, input.Seen)
				}
			}
		}
		return nil
	})
}

func (m *material) requireLayer(x *execution, c *db.Corpus, methodName string) error {
	if m.layer == "" || m.layer == corpus.WordLayer {
		return nil
	}
	induced := c.InducedLayers()
	if at := slices.IndexFunc(induced, func(d db.Derived) bool { return d.Name == m.layer }); at >= 0 {
		m.pin(x, c, induced[at])
	} else if !slices.Contains(c.Layers(), m.layer) {
		return missingLayer(c, methodName, m.layer)
	}
	for _, s := range c.Segments {
		layer := s.Layer(m.layer)
		if layer == nil {
			m.picked.RemoveRange(uint64(s.First), uint64(s.First+s.Sentences))
			continue
		}
		gaps, err := layer.SentencesWith(db.NoValue)
		if err != nil {
			return err
		}
		for it := gaps.Iterator(); it.HasNext(); {
			if i := int(it.Next()); slices.Max(layer.IDs.Slice(layer.Bounds(i))) == db.NoValue {
				m.picked.Remove(uint32(s.First + i))
			}
		}
	}
	return nil
}

func missingLayer(c *db.Corpus, methodName, layer string) error {
	if induced := c.InducedLayers(); len(induced) > 0 {
		return fmt.Errorf("%s reads the layer %s, which %s lacks; add WITH layer = '%s'", methodName, layer, c.Name, induced[0].Name)
	}
	if layer != corpus.TagLayer && layer != "class" {
		return fmt.Errorf("%s has no layer %s%s\nmake one with: INDUCE LAYER %[1]s.%[2]s USING classes", c.Name, layer, suggest.Hint(layer, c.Layers()))
	}
	return fmt.Errorf("%s reads the layer %s, which %s lacks; make one with INDUCE LAYER %[3]s.class USING classes, and add WITH layer = 'class'",
		methodName, layer, c.Name)
}

// find returns the corpus, unless the material has changed. Appended text does not change it.
func (m *material) find(s *db.Snapshot) (*db.Corpus, error) {
	c := s.Corpus(m.owner.corpus)
	if c == nil || c.Epoch != m.epoch {
		return nil, db.ErrChanged
	}
	for input, lineage := range m.inputs {
		if now, found := c.Derived(splitName(input, 0).part); !found || now.Lineage != lineage {
			return nil, db.ErrChanged
		}
	}
	return c, nil
}

// view calls read with the corpus, under the rules of db.View.
func (m *material) view(ctx context.Context, x *execution, read func(*db.Corpus) error) error {
	return x.store.View(ctx, func(s *db.Snapshot) error {
		c, err := m.find(s)
		if err != nil {
			return err
		}
		return read(c)
	})
}
