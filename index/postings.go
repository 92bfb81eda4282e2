package index

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// minPosted is the count from which an id gets a stored bitmap. Most ids are
// rarer, and a bitmap's header would outweigh its content; their sentences
// come from the suffix array.
const minPosted = 16

// Postings holds a roaring bitmap of sentences for each of some ids.
type Postings struct {
	IDs     Array // ascending
	Offsets Array // where each bitmap starts in Bitmaps, then their length
	Bitmaps Bytes // in roaring's portable format
}

// NewPostings stores, for each id with a list, the ascending sentences in lists[id].
func NewPostings(lists [][]uint32) (Postings, error) {
	var ids []uint32
	var bitmaps bytes.Buffer
	offsets := []uint32{0}
	for id, list := range lists {
		if len(list) == 0 {
			continue
		}
		bitmap := roaring.BitmapOf(list...)
		bitmap.RunOptimize()
		if _, err := bitmap.WriteTo(&bitmaps); err != nil {
			return Postings{}, err
		}
		ids, offsets = append(ids, uint32(id)), append(offsets, uint32(bitmaps.Len()))
	}
	return Postings{NewArray(ids), NewArray(offsets), NewBytes(bitmaps.Bytes(), nil)}, nil
}

// Get returns an id's bitmap, or nil if none is stored. The bitmap, and any
// made from it, may point into p's bytes.
func (p Postings) Get(id uint32) (*roaring.Bitmap, error) {
	i, found := slices.BinarySearch(p.IDs.All(), id)
	if !found {
		return nil, nil
	}
	bitmap := roaring.New()
	if _, err := bitmap.FromBuffer(p.Bitmaps.Slice(int(p.Offsets.At(i)), int(p.Offsets.At(i+1)))); err != nil {
		return nil, fmt.Errorf("the bitmap of id %d: %w", id, err)
	}
	return bitmap, nil
}

// Post makes the Postings that SentencesWith needs.
func (s *Sequence) Post() (Postings, error) {
	buckets := s.Buckets.All()
	room := make([]uint32, s.Suffixes.Len())
	lists := make([][]uint32, s.Alphabet())
	for id := range lists {
		if from, to := buckets[id], buckets[id+1]; to-from >= minPosted {
			lists[id] = room[from:from:to]
		}
	}
	var sentence uint32
	for _, id := range s.IDs.All() {
		if list := lists[id]; list != nil {
			lists[id] = append(list, sentence)
		} else if id == End {
			sentence++
		}
	}
	for id, list := range lists {
		lists[id] = slices.Compact(list)
	}
	return NewPostings(lists)
}

// SentencesWith returns the sentences that hold id, given the result of Post.
func (s *Sequence) SentencesWith(id uint32, posted Postings) (*roaring.Bitmap, error) {
	bitmap, err := posted.Get(id)
	if bitmap != nil || err != nil {
		return bitmap, err
	}
	bitmap = roaring.New()
	for _, at := range s.Positions(s.Bucket(id)) {
		bitmap.AddInt(s.sentenceAt(int(at)))
	}
	return bitmap, nil
}
