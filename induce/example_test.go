package induce_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce"
	"bracketdb/induce/abl"
	"bracketdb/induce/method"
)

func ExampleRun() {
	var sentences []*corpus.Sentence
	text := &method.Text{}
	for _, line := range []string{"show me the red boats", "show me old maps"} {
		sentences = append(sentences, &corpus.Sentence{Words: strings.Fields(line)})
		text.Add(sentences[len(sentences)-1], corpus.WordLayer)
	}
	_, trees, err := induce.Run(context.Background(), abl.Method, nil, text)
	if err != nil {
		log.Fatal(err)
	}
	for i, s := range sentences {
		s.Tree = trees[i]
		fmt.Println(format.PennString(s))
	}
	// Output:
	// (S show me (X1 the red boats))
	// (S show me (X1 old maps))
}
