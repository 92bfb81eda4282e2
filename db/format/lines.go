package format

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"bracketdb/db/corpus"
)

const sampleBytes = 64 << 10

func sampleOf(head []byte, _ bool) string { return string(head) }

func detect(_, sample string, _ Options) Format {
	if strings.HasPrefix(strings.TrimSpace(sample), "(") {
		return Penn
	}
	return Lines
}

func (j *job) readStream(name string, r io.Reader) error { return j.readText(name, r) }

func (r *reader) readLines() error {
	var words []string
	for r.in.Scan() {
		words = append(words, strings.Fields(r.in.Text())...)
		if r.in.EndsLine() && len(words) > 0 {
			if err := r.emit(r.in.Line(), &corpus.Sentence{Words: words}); err != nil {
				return err
			}
			words = nil
		}
	}
	return r.inputError()
}

// Tokenize splits prose into sentences of tokens.
func Tokenize(text string) [][]string { return [][]string{strings.Fields(text)} }

// A Writer prints sentences in one format.
type Writer struct{ out *bufio.Writer }

// NewWriter returns a Writer of the named layers.
func NewWriter(w io.Writer, f Format, layers []string) (*Writer, error) {
	if f != Penn {
		return nil, fmt.Errorf("cannot write %s with layers %v yet", f, layers)
	}
	return &Writer{bufio.NewWriter(w)}, nil
}

// Write prints one sentence.
func (w *Writer) Write(s *corpus.Sentence) error {
	_, err := w.out.Write(append(appendPenn(nil, s, true), '\n'))
	return err
}

// Close flushes the output.
func (w *Writer) Close() error { return w.out.Flush() }
