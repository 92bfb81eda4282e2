package main

import (
	"bufio"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"bracketdb/db/corpus"
	"bracketdb/db/format"
)

type treebank []*corpus.Sentence

// treebank reads masc or craft, cut short for a trial.
func (b *bench) treebank(name string) treebank {
	if t, found := b.treebankCache[name]; found {
		return t
	}
	var t treebank
	files, _, err := format.Find(filepath.Join(b.treebanks, name))
	for i := 0; b.ok(err) && i < len(files); i++ {
		_, err = format.ReadFile(b.ctx, files[i], format.Options{Format: format.Penn}, func(s *corpus.Sentence) error {
			t = append(t, s)
			return nil
		})
	}
	if b.err == nil && len(t) > 0 {
		t = t[:b.scaled(len(t))]
		b.treebankCache[name] = t
	}
	return t
}

func (t treebank) where(keep func(*corpus.Sentence) bool) treebank {
	return slices.DeleteFunc(slices.Clone(t), func(s *corpus.Sentence) bool { return !keep(s) })
}

func (b *bench) writeTrees(name string, t treebank) {
	b.write(name, func(w *bufio.Writer) {
		for _, s := range t {
			_, _ = w.WriteString(format.PennString(s) + "\n") // Flush reports a fault
		}
	})
}

func isStop(token string) bool {
	return slices.Contains([]string{".", "?", "!", ";", ",", "--"}, token)
}

// plainWords returns a sentence as tokens that every program reads alike, and
// its gold brackets. Programs differ on case, on what is punctuation, and on
// brackets and odd spaces in words, so none of those is left to them.
func plainWords(s *corpus.Sentence, keepStops bool) (tokens []string, gold spanSet) {
	before := []int{0} // the number of words before each token
	for i, punctuation := range s.Punctuation() {
		word, words := s.Words[i], before[i]
		if !punctuation {
			word = strings.Map(func(r rune) rune {
				if unicode.IsSpace(r) || strings.ContainsRune("()#$@", r) {
					return 'X'
				}
				return unicode.ToLower(r)
			}, word)
			if corpus.IsPunctuation(word, "") {
				word += "X"
			}
			tokens, words = append(tokens, strings.ToLower(word)), words+1
		} else if keepStops && isStop(word) {
			tokens = append(tokens, word)
		}
		before = append(before, words)
	}
	gold = spanSet{}
	for _, bracket := range s.Tree.Brackets {
		gold.add(before[bracket.Start], before[bracket.End])
	}
	return tokens, gold
}

func wordCount(s *corpus.Sentence) int {
	return len(slices.DeleteFunc(s.Punctuation(), func(punctuation bool) bool { return punctuation }))
}

// writePlain writes the sentences that have words, one a line, and returns their gold brackets.
func (b *bench) writePlain(name string, t treebank, keepStops bool) (gold []spanSet) {
	var sentences [][]string
	for _, s := range t {
		if wordCount(s) > 0 {
			tokens, spans := plainWords(s, keepStops)
			sentences, gold = append(sentences, tokens), append(gold, spans)
		}
	}
	b.writeSentences(name, sentences)
	return gold
}
