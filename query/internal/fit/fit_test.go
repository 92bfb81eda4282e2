package fit

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
)

// Whatever punctuation a parser drops, each bracket keeps the words that it had.
func TestBracketsKeepTheirWords(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		s := Sentence{Words: []string{"A"}, Punctuation: []bool{false}}
		parsed, wordsBefore := &corpus.Sentence{Words: []string{"a"}}, []int{0, 1}
		for range random.IntN(8) {
			word := []string{"A", "B", ",", "("}[random.IntN(4)]
			mark := corpus.IsPunctuation(word, "")
			s.Words, s.Punctuation = append(s.Words, word), append(s.Punctuation, mark)
			if !mark || random.IntN(2) == 0 {
				parsed.Words = append(parsed.Words, strings.ReplaceAll(strings.ToLower(word), "(", "-LRB-"))
				wordsBefore = append(wordsBefore, countWords(s.Punctuation))
			}
		}
		start := random.IntN(len(parsed.Words))
		end := start + 1 + random.IntN(len(parsed.Words)-start)
		parsed.Tree.Brackets = []corpus.Bracket{{End: len(parsed.Words), Label: "S"}, {Start: start, End: end, Label: "NP"}}
		tree, fits := Tree(s, parsed)
		if !fits || tree.Check(len(s.Words)) != nil ||
			countWords(s.Punctuation[:tree.Brackets[1].Start]) != wordsBefore[start] ||
			countWords(s.Punctuation[:tree.Brackets[1].End]) != wordsBefore[end] {
			t.Fatalf("%v over %v gives %v, %v", parsed, s.Words, tree, fits)
		}
		parsed.Words[start] = "c"
		if _, fits := Tree(s, parsed); fits {
			t.Fatalf("%v fits %v", parsed.Words, s.Words)
		}
	}
}

func countWords(punctuation []bool) int {
	return len(slices.DeleteFunc(slices.Clone(punctuation), func(mark bool) bool { return mark }))
}

func TestPossessiveAfterADroppedQuote(t *testing.T) {
	s := Sentence{Words: []string{"cats", "'", "'", "hats"}, Punctuation: []bool{false, true, false, false}}
	parsed := &corpus.Sentence{Words: []string{"cats", "'", "hats"}, Tree: corpus.Tree{Brackets: []corpus.Bracket{{End: 3}, {End: 2}}}}
	if tree, fits := Tree(s, parsed); !fits || tree.Brackets[1].End != 3 {
		t.Errorf("got %v, %v", tree, fits)
	}
}
