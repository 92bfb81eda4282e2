// Package methodtest holds what the tests of every method share.
package methodtest

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/method"
)

// DataPath returns a path under the folder of real treebanks that
// $BRACKETDB_DATA names, and skips the test if it is not set.
func DataPath(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("BRACKETDB_DATA")
	if folder == "" {
		t.Skip("set BRACKETDB_DATA to a folder of real treebanks to run this")
	}
	return filepath.Join(folder, name)
}

// Load reads a file or folder under $BRACKETDB_DATA.
func Load(t testing.TB, name string) []*corpus.Sentence {
	t.Helper()
	files, _, err := format.Find(DataPath(t, name))
	if err != nil {
		t.Fatal(err)
	}
	var sentences []*corpus.Sentence
	for _, file := range files {
		_, err := format.ReadFile(t.Context(), file, format.Options{}, func(s *corpus.Sentence) error {
			sentences = append(sentences, s)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return sentences
}

// UpTo keeps the sentences of one to so many words.
func UpTo(words int, sentences []*corpus.Sentence) (kept []*corpus.Sentence) {
	for _, s := range sentences {
		n := 0
		for _, mark := range s.Punctuation() {
			if !mark {
				n++
			}
		}
		if n > 0 && n <= words {
			kept = append(kept, s)
		}
	}
	return kept
}

// Sentences makes a sentence of each line, whose tokens are word or word/TAG.
func Sentences(lines ...string) (sentences []*corpus.Sentence) {
	for _, line := range lines {
		s := &corpus.Sentence{}
		var tags []string
		for token := range strings.FieldsSeq(line) {
			word, tag, _ := strings.Cut(token, "/")
			s.Words, tags = append(s.Words, word), append(tags, tag)
		}
		if strings.Contains(line, "/") {
			s.Layers = []corpus.Layer{{Name: corpus.TagLayer, Values: tags}}
		}
		sentences = append(sentences, s)
	}
	return sentences
}

// Synthetic returns n tagged sentences of a toy English, always the same ones.
func Synthetic(n int) []*corpus.Sentence {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(tag, choices string) string {
		words := strings.Fields(choices)
		return words[random.IntN(1+random.IntN(len(words)))] + "/" + tag + " "
	}
	var nounPhrase func() string
	nounPhrase = func() string {
		phrase := word("DT", "the a The every")
		if random.IntN(3) == 0 {
			phrase += word("JJ", "old small green quiet")
		}
		phrase += word("NN", "dog boat river child garden letter window")
		if random.IntN(4) == 0 {
			phrase += word("IN", "of in near") + nounPhrase()
		}
		return phrase
	}
	lines := make([]string, n)
	for i := range lines {
		if random.IntN(5) == 0 {
			lines[i] = word("RB", "then today") + ",/, "
		}
		lines[i] += nounPhrase() + word("VBD", "saw found left painted") + nounPhrase() + "./."
	}
	return Sentences(lines...)
}

// Text returns the sentences as a method sees them; layer may be "".
func Text(sentences []*corpus.Sentence, layer string) *method.Text {
	text := &method.Text{}
	for _, s := range sentences {
		text.Add(s, layer)
	}
	return text
}

// Open opens a model with the given options and the defaults of the rest.
func Open(t testing.TB, m method.Method, stored method.Records, given method.Options) method.Model {
	t.Helper()
	model, err := m.Open(stored, resolve(t, m, given))
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// Induce learns from the sentences and parses them.
func Induce(t testing.TB, m method.Method, given method.Options, sentences []*corpus.Sentence) (method.Model, []corpus.Tree) {
	t.Helper()
	model := Open(t, m, method.Memory{}, given)
	text := Text(sentences, resolve(t, m, given)["layer"].String())
	learn(t, model, text)
	return model, parse(t, model, text)
}

func resolve(t testing.TB, m method.Method, given method.Options) method.Options {
	t.Helper()
	options, err := method.Resolve(m.Options, given)
	if err != nil {
		t.Fatal(err)
	}
	return options
}

func learn(t testing.TB, model method.Model, text *method.Text) {
	t.Helper()
	if err := model.Learn(t.Context(), text); err != nil {
		t.Fatal(err)
	}
}

func parse(t testing.TB, model method.Model, text *method.Text) []corpus.Tree {
	t.Helper()
	trees, err := model.Parse(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	if len(trees) != text.Len() {
		t.Fatalf("%d trees for %d sentences", len(trees), text.Len())
	}
	return trees
}
