package ccl

import (
	"context"
	"iter"
	"slices"
	"strings"

	"bracketdb/induce/internal/stop"
	"bracketdb/induce/method"
)

// maxWords bounds what is read as one sentence. Reading can take time
// quadratic in the length, so longer sentences are cut into pieces.
const maxWords = 400

// resolve returns the entry of each word of text, by the text's id.
func resolve(ctx context.Context, text *method.Text, find func(word string) (*entry, error)) ([]*entry, error) {
	entries := make([]*entry, len(text.Words.Values))
	for t, id := range text.Words.IDs {
		if text.Punctuation[t] || entries[id] != nil {
			continue
		}
		var err error
		if entries[id], err = find(strings.ToLower(text.Words.Values[id])); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return entries, nil
}

// An input hands out the sentences of a text in the order of reading.
type input struct {
	text     *method.Text
	entries  []*entry // from resolve
	reversed bool

	words []*entry // of the current sentence
	stops []bool
}

// A piece is a sentence, or a part of one that is too long.
type piece struct {
	words  []*entry
	stops  []bool // before each word, and after the last
	offset int    // how many words of the sentence were read before it
}

// pieces yields sentence i without its punctuation. It cuts at the last stop
// within maxWords, if there is one.
func (in *input) pieces(i int) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		in.load(i)
		for start, end := 0, 0; start < len(in.words); start = end {
			end = len(in.words)
			if end-start > maxWords {
				end = start + maxWords
				for cut := end; cut > start; cut-- {
					if in.stops[cut] {
						end = cut
						break
					}
				}
			}
			if !yield(piece{words: in.words[start:end], stops: in.stops[start : end+1], offset: start}) {
				return
			}
		}
	}
}

func (in *input) load(i int) {
	in.words = in.words[:0]
	start, end := in.text.Bounds(i)
	for t := start; t < end; t++ {
		if !in.text.Punctuation[t] {
			in.words = append(in.words, in.entries[in.text.Words.IDs[t]])
		}
	}
	in.stops = stop.Gaps(in.stops[:0], in.text, i)
	if in.reversed {
		slices.Reverse(in.words)
		slices.Reverse(in.stops)
	}
}

// position returns where word k of a piece stands among its sentence's words as written.
func (in *input) position(p piece, k int) int {
	if in.reversed {
		return len(in.words) - 1 - p.offset - k
	}
	return p.offset + k
}
