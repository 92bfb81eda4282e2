// Package textio turns bytes in any common encoding into lines of UTF-8 in NFC.
package textio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// PieceBytes is the length past which a line comes in pieces. It is above the
// limit on a token, so that a piece with no space to cut at is a fault anyway.
const PieceBytes = 64 << 10

// A Scanner yields the lines of a text, long ones in pieces.
type Scanner struct {
	Lenient bool // pass undecodable bytes on and set Damaged, instead of failing
	Damaged bool // some text so far is not valid UTF-8
	Raw     bool // do not normalise

	ctx     context.Context
	source  io.Reader
	charset charset
	buffer  []byte
	unread  []byte // the tail of buffer, with line ends already \n
	returns int    // carriage returns whose meaning waits on the next byte
	readErr error  // what stopped the source, io.EOF included
	err     error

	text  string
	line  int
	first bool
	last  bool
}

// NewScanner reads r in the named encoding, or guesses one if the name is "".
func NewScanner(ctx context.Context, r io.Reader, encoding string) (*Scanner, error) {
	source, charset, err := openCharset(r, encoding)
	if err != nil {
		return nil, err
	}
	return &Scanner{ctx: ctx, source: source, charset: charset, last: true}, nil
}

// Text returns the current piece, without its line end.
func (s *Scanner) Text() string { return s.text }

// Line returns the number of the current piece's line, from 1.
func (s *Scanner) Line() int { return s.line }

// StartsLine reports whether the current piece is the first of its line.
func (s *Scanner) StartsLine() bool { return s.first }

// EndsLine reports whether the current piece is the last of its line.
func (s *Scanner) EndsLine() bool { return s.last }

// Err returns what stopped Scan, or nil at the end of the text.
func (s *Scanner) Err() error { return s.err }

// Encoding names the encoding so far, and says whether it is a guess.
func (s *Scanner) Encoding() (name string, guessed bool) { return s.charset.name, s.charset.guessed }

// Peek returns up to n bytes after the current piece, and whether they are all
// there is. They may be in a legacy code page, and last until the next call.
func (s *Scanner) Peek(n int) (ahead []byte, all bool) {
	for len(s.unread) <= n && s.readErr == nil {
		s.fill()
	}
	return s.unread[:min(n, len(s.unread))], len(s.unread) <= n
}

// Scan moves to the next piece. The last piece of a text always ends a line.
func (s *Scanner) Scan() bool {
	if s.err != nil {
		return false
	}
	ahead, all := s.Peek(PieceBytes)
	end := bytes.IndexByte(ahead, '\n')
	s.first = s.last
	if s.first {
		s.line++
	}
	s.last = end >= 0 || all
	next := end + 1
	if end < 0 {
		if all && !errors.Is(s.readErr, io.EOF) {
			s.err = s.readErr
			return false
		}
		if len(ahead) == 0 {
			return false
		}
		end = len(ahead)
		if !all {
			end = cutPoint(ahead)
		}
		next = end
	}
	s.text, s.err = s.decode(ahead[:end])
	s.unread = s.unread[next:]
	return s.err == nil
}

// cutPoint finds where to end a piece so that no token is split: before a run
// of spaces, or else before a bracket, or else between characters.
func cutPoint(text []byte) int {
	for _, marks := range []string{" \t", "("} {
		at := bytes.LastIndexAny(text, marks)
		at = len(bytes.TrimRight(text[:max(at, 0)], " \t"))
		if at > len(text)/4 {
			return at
		}
	}
	if at := norm.NFC.LastBoundary(text[:len(text)-utf8.UTFMax]); at > 0 {
		for at > 1 && len(text)-at < 64 && !utf8.RuneStart(text[at]) {
			at--
		}
		return at
	}
	return len(text)
}

func (s *Scanner) decode(piece []byte) (string, error) {
	if isPlainASCII(piece) {
		return string(piece), nil
	}
	if bytes.IndexByte(piece, 0) >= 0 {
		return "", errBinary
	}
	text, err := s.charset.decode(piece, s.unread)
	if err != nil {
		if !s.Lenient || s.charset.undecided {
			return "", err
		}
		s.Damaged = true
	}
	if s.first {
		text = strings.TrimLeft(text, "\uFEFF") // joined files keep their marks
	}
	if s.Raw {
		return text, nil
	}
	return NFC(text), nil
}

// NFC returns text in Unicode's composed form.
func NFC(text string) string {
	// Nothing below U+0300, whose first byte is 0xCC, changes or combines.
	for i := range len(text) {
		if text[i] >= 0xCC {
			return norm.NFC.String(text)
		}
	}
	return text
}

// isPlainASCII reports whether every byte is from 1 to 127, eight at a time.
func isPlainASCII(text []byte) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	var seen uint64
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		seen |= word | (word - ones)
	}
	for _, c := range text {
		seen |= uint64(c | (c - 1))
	}
	return seen&highs == 0
}

func (s *Scanner) fill() {
	if s.readErr = s.ctx.Err(); s.readErr != nil {
		s.unread = nil
		return
	}
	kept := len(s.unread)
	if cap(s.unread)-kept < 4096+s.returns {
		if need := 2*kept + 4096 + s.returns; len(s.buffer) < need {
			s.buffer = make([]byte, 2*need)
		}
		s.unread = s.buffer[:copy(s.buffer, s.unread)]
	}
	space := s.unread[kept:cap(s.unread)]
	held := copy(space, "\r\r"[:s.returns])
	n, err := s.source.Read(space[held:])
	fresh := space[:held+n]
	// Hold returns back until it is known whether a line feed follows.
	for s.returns = 0; err == nil && s.returns < 2 && bytes.HasSuffix(fresh, []byte{'\r'}); s.returns++ {
		fresh = fresh[:len(fresh)-1]
	}
	s.unread = s.unread[:kept+len(unifyLineEnds(fresh))]
	if s.readErr = err; errors.Is(err, io.EOF) {
		s.unread = bytes.TrimSuffix(s.unread, []byte{0x1A}) // the end-of-file mark of DOS
	}
}

// unifyLineEnds rewrites CR, CR LF and the twice-converted CR CR LF as LF, in place.
func unifyLineEnds(text []byte) []byte {
	out := text[:0]
	for rest := text; ; {
		at := bytes.IndexByte(rest, '\r')
		if at < 0 {
			if len(rest) == len(text) {
				return text
			}
			return append(out, rest...)
		}
		out, rest = append(out, rest[:at]...), rest[at+1:]
		if !bytes.HasPrefix(rest, []byte("\n")) && !bytes.HasPrefix(rest, []byte("\r\n")) {
			out = append(out, '\n')
		}
	}
}
