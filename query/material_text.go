package query

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
)

// A batch for parsing is small enough to keep memory flat, and large enough to keep the cores busy.
const (
	batchSentences = 1 << 14
	batchTokens    = 1 << 18
)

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
			r.ids[id] = r.earlier[value]
			if r.ids[id] == 0 {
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
