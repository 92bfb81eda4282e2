package bql

import (
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"bracketdb/query/internal/syntax"
)

const (
	nameToken lexer.TokenType = -2 - iota // -1 is lexer.EOF
	quotedToken
	stringToken
	regexpToken
	numberToken
	paramToken
	symbolToken
	// The scanner gives none of these three: they depend on the place.
	keywordToken
	verbToken
	patternToken
)

// definition names the token types for participle, which gets tokens ready made.
type definition struct{}

func (definition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Quoted": quotedToken, "String": stringToken,
		"Regexp": regexpToken, "Number": numberToken, "Param": paramToken, "Symbol": symbolToken,
		"Keyword": keywordToken, "Verb": verbToken, "Pattern": patternToken,
	}
}

func (definition) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("BQL is parsed from tokens")
}

// tokenList feeds participle. Its last token is lexer.EOF.
type tokenList []lexer.Token

func (l *tokenList) Next() (lexer.Token, error) {
	token := (*l)[0]
	*l = (*l)[min(1, len(*l)-1):]
	return token, nil
}

// scanStatement returns the tokens from offset to the next semicolon, then a
// lexer.EOF at the end of the last; and the offset of the next statement.
func scanStatement(source string, offset int) (tokens tokenList, next int, err error) {
	end := offset
	for {
		offset = skipBlanks(source, offset)
		if offset == len(source) || source[offset] == ';' {
			return append(tokens, lexer.EOFToken(lexer.Position{Offset: end})), min(offset+1, len(source)), nil
		}
		if len(tokens) == MaxStatementTokens {
			return nil, 0, syntax.Errorf(offset, "the statement is longer than the limit of %d tokens", MaxStatementTokens)
		}
		kind, size := scanToken(source[offset:])
		if size == 0 {
			return nil, 0, syntax.Errorf(offset, "this quote is never closed")
		}
		end = offset + size
		tokens = append(tokens, lexer.Token{Type: kind, Value: source[offset:end], Pos: lexer.Position{Offset: offset}})
		offset = end
	}
}

func skipBlanks(source string, offset int) int {
	for {
		rest := strings.TrimLeftFunc(source[offset:], func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
		offset = len(source) - len(rest)
		if !strings.HasPrefix(rest, "--") && (offset > 0 || !strings.HasPrefix(rest, "#!")) {
			return offset
		}
		end := strings.IndexAny(rest, "\r\n")
		if end < 0 {
			return len(source)
		}
		offset += end
	}
}

// scanToken returns a size of 0 for a quote that is not closed.
func scanToken(text string) (kind lexer.TokenType, size int) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case first == '\'':
		return stringToken, quotedSize(text)
	case first == '"':
		return regexpToken, quotedSize(text)
	case first == '`':
		return quotedToken, quotedSize(text)
	case first == '$' && nameSize(text[1:]) > 0:
		return paramToken, 1 + nameSize(text[1:])
	case numberSize(text) > 0 && numberSize(text) >= nameSize(text):
		return numberToken, numberSize(text)
	case nameSize(text) > 0:
		return nameToken, nameSize(text)
	}
	for _, symbol := range []string{"..", "<=", ">=", "!=", "<>"} {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, 2
		}
	}
	return symbolToken, size
}

// A doubled quote stands for itself. In a regular expression a backslash escapes too.
func quotedSize(text string) int {
	quote := text[0]
	for i := 1; i < len(text); i++ {
		switch {
		case quote == '"' && text[i] == '\\', text[i] == quote && i+1 < len(text) && text[i+1] == quote:
			i++
		case text[i] == quote:
			return i + 1
		}
	}
	return 0
}

func isNameRune(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

// A name may have single dots and hyphens inside.
func nameSize(text string) (size int) {
	for i, r := range text {
		if isNameRune(r) {
			size = i + utf8.RuneLen(r)
		} else if r != '.' && r != '-' || i != size || i == 0 {
			break
		}
	}
	return size
}

func numberSize(text string) int {
	digits := func(from int) int {
		return len(text) - len(strings.TrimLeft(text[min(from, len(text)):], "0123456789"))
	}
	start := len(text) - len(strings.TrimPrefix(text, "-"))
	size := digits(start)
	if strings.HasPrefix(text[size:], ".") && digits(size+1) > size+1 {
		size = digits(size + 1)
	}
	if size == start {
		return 0
	}
	for _, exponent := range []string{"e", "e-", "e+"} {
		if from := size + len(exponent); digits(from) > from && strings.EqualFold(text[size:from], exponent) {
			return digits(from)
		}
	}
	return size
}

// IsName reports whether text can be written as a name, without quotes.
func IsName(text string) bool {
	if text == "" {
		return false
	}
	kind, size := scanToken(text)
	return kind == nameToken && size == len(text)
}

// Complete reports whether source has no statement left open by a quote or a missing semicolon.
func Complete(source string) bool {
	for offset := 0; offset < len(source); {
		tokens, next, err := scanStatement(source, offset)
		if err != nil || len(tokens) > 1 && skipBlanks(source, tokens[len(tokens)-1].Pos.Offset) == len(source) {
			return false
		}
		offset = next
	}
	return true
}
