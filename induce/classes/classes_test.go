package classes

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/cdc"
	"bracketdb/induce/internal/methodtest"
	"bracketdb/induce/label"
	"bracketdb/induce/method"
	"bracketdb/induce/separator"
)

func TestContract(t *testing.T) {
	methodtest.Contract(t, Method, method.Options{"classes": corpus.Int(7)})
}

// purity is the percentage of tokens whose tag is the commonest of their class.
func purity(sentences []*corpus.Sentence, trees []corpus.Tree) float64 {
	counts, best := map[[2]string]int{}, map[string]int{}
	tokens, matched := 0, 0
	for i, s := range sentences {
		for j, class := range trees[i].Tags {
			pair := [2]string{class, s.Layer(corpus.TagLayer)[j]}
			counts[pair]++
			best[class] = max(best[class], counts[pair])
			tokens++
		}
	}
	for _, count := range best {
		matched += count
	}
	return 100 * float64(matched) / float64(tokens)
}

func TestClassesRecoverTheTagsOfAToyLanguage(t *testing.T) {
	sentences := methodtest.Synthetic(400)
	model, trees := methodtest.Induce(t, Method, method.Options{"classes": corpus.Int(7)}, sentences)
	// Its verbs and prepositions have the same neighbours, so no bigram model parts them.
	if got := purity(sentences, trees); got < 90 {
		t.Errorf("purity is %.1f", got)
	}
	table, err := model.Show(t.Context(), classesView, "Dog")
	if err != nil || len(table.Rows) != 1 || !strings.Contains(table.Rows[0][3].String(), "boat") {
		t.Fatalf("the class of dog is %v; error %v", table.Rows, err)
	}
	class := table.Rows[0][0].String()
	if words, _ := model.Show(t.Context(), wordsView, class); len(words.Rows) != table.Rows[0][2].Int() {
		t.Errorf("%v has the words %v", table.Rows, words.Rows)
	}
	if word, _ := model.Show(t.Context(), wordsView, "Dog"); !strings.HasPrefix(fmt.Sprint(word.Rows), "[["+class+" dog false ") {
		t.Errorf("dog is %v", word.Rows)
	}
}

// The methods that read tags must find structure in every tag set, and in classes.
func TestRealCorporaThroughTagsAndClasses(t *testing.T) {
	for _, name := range []string{"masc", "craft", "keyaki", "icepahc", "atis"} {
		t.Run(name, func(t *testing.T) {
			sentences := methodtest.Load(t, name)
			sentences = sentences[:min(len(sentences), 2000)]
			_, classes := methodtest.Induce(t, Method, nil, sentences)
			if got := purity(sentences, classes); got < 45 {
				t.Errorf("purity is %.1f", got)
			}
			for i, s := range sentences {
				s.Layers = append(slices.Clip(s.Layers), corpus.Layer{Name: "class", Values: classes[i].Tags})
			}
			bracketAndLabel(t, sentences, corpus.TagLayer)
			bracketAndLabel(t, sentences, "class")
		})
	}
}

func bracketAndLabel(t *testing.T, sentences []*corpus.Sentence, layer string) {
	options := method.Options{"layer": corpus.Text(layer)}
	_, separated := methodtest.Induce(t, separator.Method, options, sentences)
	_, clustered := methodtest.Induce(t, cdc.Method, method.Options{"layer": corpus.Text(layer), "iterations": corpus.Int(8)}, sentences)
	text := methodtest.Text(sentences, layer)
	text.From = [][]corpus.Tree{separated}
	model := methodtest.Open(t, label.Method, method.Memory{}, options)
	if err := model.Learn(t.Context(), text); err != nil {
		t.Fatal(err)
	}
	labelled, err := model.Parse(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	for name, trees := range map[string][]corpus.Tree{"separator": separated, "cdc": clustered, "label": labelled} {
		brackets := 0
		for i, tree := range trees {
			if err := tree.Check(len(sentences[i].Words)); err != nil {
				t.Fatalf("%s on %s, sentence %d: %v", name, layer, i+1, err)
			}
			brackets += len(tree.Brackets)
		}
		if 2*brackets < 3*len(trees) {
			t.Errorf("%s on %s makes %d brackets in %d sentences", name, layer, brackets, len(trees))
		}
	}
}
