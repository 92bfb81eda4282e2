package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
)

// A batch for parsing is small enough to keep memory flat, and large enough to keep the cores busy.
const (
	batchSentences = 1 << 14
	batchTokens    = 1 << 18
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
	withTrees, err := t.SentencesWith(func(string) bool { return true })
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

// text reads some of the picked sentences as a method sees them.
func (m *material) text(ctx context.Context, x *execution, sentences *roaring.Bitmap) (*method.Text, error) {
	text := &method.Text{From: make([][]corpus.Tree, len(m.from))}
	return text, m.view(ctx, x, func(c *db.Corpus) error {
		if err := m.makeRoom(ctx, c, sentences, text); err != nil {
			return err
		}
		var words, values renumbering
		return eachSentence(ctx, c, sentences, func(s *db.Segment, i int) error {
			words.add(&text.Words, s.Layer(corpus.WordLayer), i)
			if m.layer != "" {
				values.add(&text.Layer, s.Layer(m.layer), i)
			}
			text.Punctuation = s.AppendPunctuation(text.Punctuation, i)
			text.Ends = append(text.Ends, len(text.Punctuation))
			for n, part := range m.from {
				text.From[n] = append(text.From[n], corpus.Tree{Brackets: c.Treebank(part).Tree(s.First+i, nil).Brackets})
			}
			return nil
		})
	})
}

// makeRoom sizes a text's slices at once: growing them would touch five times the memory.
func (m *material) makeRoom(ctx context.Context, c *db.Corpus, sentences *roaring.Bitmap, text *method.Text) error {
	tokens := 0
	err := eachSentence(ctx, c, sentences, func(s *db.Segment, i int) error {
		start, end := s.Bounds(i)
		tokens += len(s.Layer(corpus.WordLayer).IDs.Slice(start, end)) // unlike end-start, this is checked
		return nil
	})
	text.Words.IDs, text.Punctuation = make([]uint32, 0, tokens), make([]bool, 0, tokens)
	text.Ends = make([]int, 0, sentences.GetCardinality())
	if m.layer != "" {
		text.Layer.IDs = make([]uint32, 0, tokens)
	}
	return err
}

// A renumbering turns a segment's ids into a Text's, so that a method never
// sees how the corpus happens to be stored.
type renumbering struct {
	layer   *db.Layer
	ids     []uint32          // the Text's id plus 1, or 0 if it has none yet
	earlier map[string]uint32 // the same for the values of earlier segments; a lexicon has none twice
}

func (r *renumbering) add(symbols *method.Symbols, layer *db.Layer, sentence int) {
	if r.layer != layer {
		r.layer, r.ids = layer, make([]uint32, layer.Lexicon.Len())
		if r.earlier == nil {
			r.earlier = map[string]uint32{}
		}
		for id := len(r.earlier); id < len(symbols.Values); id++ {
			r.earlier[symbols.Values[id]] = uint32(id + 1)
		}
	}
	for _, id := range layer.IDs.Slice(layer.Bounds(sentence)) {
		if r.ids[id] == 0 {
			value := layer.Lexicon.Value(id)
			if r.ids[id] = r.earlier[value]; r.ids[id] == 0 {
				symbols.Values = append(symbols.Values, value)
				r.ids[id] = uint32(len(symbols.Values))
			}
		}
		symbols.IDs = append(symbols.IDs, r.ids[id]-1)
	}
}

// batches cuts sentences into runs of bounded size.
func (m *material) batches(ctx context.Context, x *execution, sentences *roaring.Bitmap) (batches []*roaring.Bitmap, err error) {
	count, tokens := batchSentences, 0
	err = m.view(ctx, x, func(c *db.Corpus) error {
		return eachSentence(ctx, c, sentences, func(s *db.Segment, i int) error {
			if count >= batchSentences || tokens >= batchTokens {
				batches, count, tokens = append(batches, roaring.New()), 0, 0
			}
			start, end := s.Bounds(i)
			count, tokens = count+1, tokens+end-start
			batches[len(batches)-1].AddInt(s.First + i)
			return nil
		})
	})
	return batches, err
}

// A batchParser returns a tree for each of some sentences, and their numbers of tokens as the ends of a Text.
type batchParser func(ctx context.Context, sentences *roaring.Bitmap) ([]corpus.Tree, *method.Text, error)

// modelParser parses the material itself with a model.
func (m *material) modelParser(x *execution, model method.Model) batchParser {
	return func(ctx context.Context, sentences *roaring.Bitmap) ([]corpus.Tree, *method.Text, error) {
		text, err := m.text(ctx, x, sentences)
		if err != nil {
			return nil, nil, err
		}
		trees, err := model.Parse(ctx, text)
		return trees, text, err
	}
}

// parse passes on the tree of each of the sentences, in order, with its punctuation.
func (m *material) parse(ctx context.Context, x *execution, sentences *roaring.Bitmap, parser batchParser,
	take func(sentence int, punctuation []bool, tree corpus.Tree) error,
) error {
	batches, err := m.batches(ctx, x, sentences)
	if err != nil {
		return err
	}
	done, total := 0, int(sentences.GetCardinality())
	for _, batch := range batches {
		if err := method.Report(ctx, "parsing", done, total); err != nil {
			return err
		}
		// The method's own reports would start again with each batch.
		trees, text, err := parser(method.WithProgress(ctx, func(p Progress) {
			_ = method.Report(ctx, "parsing", done+int(batch.GetCardinality())*min(p.Done, p.Total)/max(p.Total, 1), total)
		}), batch)
		if err != nil {
			return err
		}
		for i, sentence := range batch.ToArray() {
			start, end := text.Bounds(i)
			if err := take(int(sentence), text.Punctuation[start:end], trees[i]); err != nil {
				return err
			}
		}
		done += len(trees)
	}
	return ctx.Err()
}
