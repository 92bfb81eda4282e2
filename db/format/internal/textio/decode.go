package textio

import (
	"bytes"
	"context"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Decode returns all of data as text, or an error and its line.
func Decode(data, encoding string) (text string, line int, err error) {
	if encoding == "" && isDecoded(data) {
		return data, 0, nil
	}
	s, err := NewScanner(context.Background(), strings.NewReader(data), encoding)
	if err != nil {
		return "", 0, err
	}
	var whole strings.Builder
	whole.Grow(len(data))
	for {
		ahead, _ := s.Peek(PieceBytes)
		hasLineEnd := bytes.IndexByte(ahead, '\n') >= 0
		if !s.Scan() {
			return whole.String(), s.line, s.err
		}
		whole.WriteString(s.text)
		if hasLineEnd {
			whole.WriteByte('\n')
		}
	}
}

// isDecoded reports whether a Scanner would change nothing, as with most files.
func isDecoded(data string) bool {
	for line := range strings.Lines(data) {
		if strings.Contains(line, "\r") {
			return false
		}
		if isPlainASCII([]byte(line)) {
			continue
		}
		if strings.Contains(line, "\x00") || strings.HasPrefix(line, "\uFEFF") || !utf8.ValidString(line) || !norm.NFC.IsNormalString(line) {
			return false
		}
	}
	return !strings.HasSuffix(data, "\x1A")
}
