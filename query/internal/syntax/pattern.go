package syntax

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// Limits on a pattern of either language.
const (
	MaxPatternBytes   = 1 << 18
	MaxPatternNesting = 100
)

// CheckPattern refuses a pattern that is too long or is not UTF-8.
func CheckPattern(source string) error {
	if len(source) > MaxPatternBytes {
		return Errorf(0, "the pattern has %d bytes; the limit is %d", len(source), MaxPatternBytes)
	}
	if !utf8.ValidString(source) {
		return Errorf(0, "the pattern is not valid UTF-8")
	}
	return nil
}

// ParsePattern parses source with a grammar whose lexer drops white space.
// Each token first goes through refuse, which returns a message for what the
// language lacks, or "". Brackets are counted in the same pass, because
// participle recurses without limit. The hint ends the message of a parse error.
func ParsePattern[G any](parser *participle.Parser[G], source, hint string, refuse func(lexer.Token) string) (*G, error) {
	if err := CheckPattern(source); err != nil {
		return nil, err
	}
	tokens, err := parser.Lex("", strings.NewReader(source))
	if err != nil {
		return nil, unexpected(err, hint)
	}
	var open []lexer.Token
	for _, token := range tokens {
		if message := refuse(token); message != "" {
			return nil, &Error{Offset: token.Pos.Offset, Message: message}
		}
		switch token.Value {
		case "‘", "’", "“", "”":
			return nil, Errorf(token.Pos.Offset, "quotes must be straight: ' for text, \" for a regular expression")
		case "(", "[", "{":
			open = append(open, token)
			if len(open) > MaxPatternNesting {
				return nil, Errorf(token.Pos.Offset, "the pattern nests deeper than the limit of %d", MaxPatternNesting)
			}
		case ")", "]", "}":
			if len(open) == 0 {
				return nil, Errorf(token.Pos.Offset, "this %s closes nothing", token.Value)
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		last := open[len(open)-1]
		return nil, Errorf(last.Pos.Offset, "this %s is never closed", last.Value)
	}
	parsed, err := parser.ParseString("", source)
	if err != nil {
		return nil, unexpected(err, hint)
	}
	return parsed, nil
}

// unexpected rewords participle's errors, which quote the grammar's Go types.
func unexpected(err error, hint string) error {
	if token, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		if token.Unexpected.EOF() {
			return Errorf(token.Unexpected.Pos.Offset, "the pattern ends too soon; %s", hint)
		}
		return Errorf(token.Unexpected.Pos.Offset, "unexpected %.40q in the pattern; %s", token.Unexpected.Value, hint)
	}
	offset := 0
	if placed, ok := errors.AsType[participle.Error](err); ok {
		offset = placed.Position().Offset
	}
	return Errorf(offset, "the pattern cannot be read from here; %s", hint)
}
