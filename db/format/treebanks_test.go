package format

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bracketdb/db/corpus"
)

func readTreebank(t *testing.T, name string, want Format) (sentences []*corpus.Sentence) {
	data := os.Getenv("BRACKETDB_DATA")
	if data == "" {
		t.Skip("set BRACKETDB_DATA to a folder of treebanks")
	}
	files, _, err := Find(filepath.Join(data, name))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		report, err := ReadFile(context.Background(), file, Options{}, func(s *corpus.Sentence) error {
			sentences = append(sentences, s)
			return nil
		})
		if err != nil || report.Format != want {
			t.Fatalf("%s was read as %s: %v", file, report.Format, err)
		}
	}
	return sentences
}

func TestTreebanks(t *testing.T) {
	for _, c := range []struct {
		name              string
		format            Format
		sentences, tokens int
	}{
		{"masc", Penn, 5375, 95_233},
		{"craft", Penn, 30_830, 793_651},
		{"keyaki", Penn, 6689, 147_814},
		{"icepahc", Penn, 20_620, 282_754},
		{"atis", CoNLLU, 5432, 61_879},
		{"expected/masc-ccl.mrg", Penn, 5375, 82_723},
	} {
		t.Run(c.name, func(t *testing.T) {
			sentences, tokens := readTreebank(t, c.name, c.format), 0
			for _, s := range sentences {
				tokens += len(s.Words)
			}
			if len(sentences) != c.sentences || tokens != c.tokens {
				t.Errorf("got %d sentences and %d tokens", len(sentences), tokens)
			}
			for _, f := range writable {
				if (f != Penn || c.format == Penn) && !checkRoundTrip(t, f, sentences[:1000]) {
					t.Errorf("%s cannot hold it", f)
				}
			}
		})
	}
}

func BenchmarkRead(b *testing.B) {
	for _, f := range Formats() {
		b.Run(string(f), func(b *testing.B) {
			text := strings.Repeat(samples[f], 20_000)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(context.Background(), "x", strings.NewReader(text), Options{}, discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
