package query

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"bracketdb/db"
	"bracketdb/db/corpus"
)

func allSentences(c *db.Corpus) *roaring.Bitmap {
	all := roaring.New()
	all.AddRange(0, uint64(c.Sentences))
	return all
}

func cardinality(sentences *roaring.Bitmap) Value { return corpus.Int(int(sentences.GetCardinality())) }

// pickedIn returns those of the picked sentences that a segment holds, by its
// own numbers. Nil stands for all of them, both as given and as returned.
func pickedIn(s *db.Segment, picked *roaring.Bitmap) *roaring.Bitmap {
	if picked == nil {
		return nil
	}
	held := roaring.New()
	held.AddRange(uint64(s.First), uint64(s.First+s.Sentences))
	if held.And(picked); int(held.GetCardinality()) == s.Sentences {
		return nil
	}
	return roaring.AddOffset64(held, -int64(s.First))
}

// eachSentence visits the picked sentences in order: each one's segment and its number there.
func eachSentence(ctx context.Context, c *db.Corpus, picked *roaring.Bitmap, visit func(s *db.Segment, sentence int) error) error {
	var s *db.Segment
	for it, n := picked.Iterator(), 0; it.HasNext(); n++ {
		if n%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		sentence := int(it.Next())
		if s == nil || sentence >= s.First+s.Sentences {
			s, _ = c.Locate(sentence)
		}
		if err := visit(s, sentence-s.First); err != nil {
			return err
		}
	}
	return nil
}

// appendLayerValues appends a value for each token of a sentence, which is "" if the segment lacks the layer.
func appendLayerValues(values []string, s *db.Segment, layerName string, sentence int) []string {
	start, end := s.Bounds(sentence)
	layer := s.Layer(layerName)
	if layer == nil {
		return append(values, make([]string, end-start)...)
	}
	lexicon := layer.Lexicon.Values()
	for _, id := range layer.IDs.Slice(start, end) {
		values = append(values, lexicon[id])
	}
	return values
}

// tokenText spells a range of positions, with a slash between each token's layers.
func tokenText(s *db.Segment, layers []string, from, to int) string {
	text := make([]byte, 0, 128)
	for at := from; at < to; at++ {
		if at > from {
			text = append(text, ' ')
		}
		for i, name := range layers {
			if i > 0 {
				text = append(text, '/')
			}
			if layer := s.Layer(name); layer != nil {
				text = layer.Lexicon.AppendValue(text, layer.IDs.At(at))
			}
		}
	}
	return string(text)
}

// sentencesWithTrees returns the sentences that a treebank covers.
func sentencesWithTrees(t *db.Treebank) (*roaring.Bitmap, error) {
	return t.SentencesWith(func(string) bool { return true })
}
