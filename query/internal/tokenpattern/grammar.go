package tokenpattern

import (
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// One token decides each choice of the grammar, so parsing takes linear time.

type choiceSyntax struct {
	Options []*sequenceSyntax `parser:"@@ ('|' @@)*"`
}

type sequenceSyntax struct {
	Items []*itemSyntax `parser:"@@+"`
}

type itemSyntax struct {
	Pos    lexer.Position
	Value  *valueSyntax  `parser:"( @@"`
	Test   *anySyntax    `parser:"| '[' @@? ']'"`
	Group  *choiceSyntax `parser:"| '(' @@ ')'"`
	Edge   string        `parser:"| @('<s>' | '</s>') )"`
	Repeat *repeatSyntax `parser:"@@?"`
}

type repeatSyntax struct {
	Pos   lexer.Position
	Mark  string `parser:"  @('?' | '*' | '+')"`
	Least string `parser:"| '{' @Number?"`
	Comma bool   `parser:"  @','?"`
	Most  string `parser:"  @Number? '}'"`
}

type valueSyntax struct {
	Pos   lexer.Position
	Text  string `parser:"@(Regexp | Literal | Parameter)"`
	Flags string `parser:"@Flags*"`
}

type anySyntax struct {
	Options []*allSyntax `parser:"@@ ('|' @@)*"`
}

type allSyntax struct {
	Terms []*termSyntax `parser:"@@ ('&' @@)*"`
}

type termSyntax struct {
	Pos      lexer.Position
	Nots     []string     `parser:"@'!'*"`
	Group    *anySyntax   `parser:"( '(' @@ ')'"`
	Layer    string       `parser:"| @Name"`
	Operator string       `parser:"  @('=' | '!=')"`
	Value    *valueSyntax `parser:"  @@ )"`
}

var parser = sync.OnceValue(func() *participle.Parser[choiceSyntax] {
	const name = `[\pL_][\pL\pM\pN_]*`
	return participle.MustBuild[choiceSyntax](participle.UseLookahead(0), participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[\s\pZ]+|--[^\r\n]*`},
		{Name: "Regexp", Pattern: `"(?s:\\.|""|[^"\\])*"`},
		{Name: "Literal", Pattern: `'(?:''|[^'])*'`},
		{Name: "Parameter", Pattern: `\$` + name},
		{Name: "Flags", Pattern: `%[a-zA-Z]+`},
		{Name: "Number", Pattern: `\d+`},
		{Name: "Foreign", Pattern: `within\s+\w|(?:contains|matches)\s*["']|/\w+\[|\w+(?:\s*\(|:)|::|->`},
		{Name: "Name", Pattern: name + `(?:-[\pL\pN_]+)*`},
		{Name: "Region", Pattern: `</?\w[^<>]*>`},
		{Name: "Mark", Pattern: `!=|.`},
	})))
})

const hint = `a token pattern looks like 'of the' [tag="JJ"]* "rates?"%c`

// refuse names the parts of CQP that are missing here.
func refuse(token lexer.Token) string {
	text := token.Value
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	switch {
	case text == `"` || text == "'":
		return "this " + text + " is never closed"
	case text == "@":
		return "target markers (@) are not supported"
	case text == "::":
		return "global constraints (::) are not supported; WHERE picks sentences"
	case text == "->":
		return "implication (->) is not supported; write !a | b"
	case starts("<") && len(text) > 1 && text != "<s>" && text != "</s>":
		return "regions other than <s> and </s> are not supported; FIND TREES searches brackets"
	case token.Type != parser().Lexer().Symbols()["Foreign"]:
		return ""
	case strings.HasSuffix(text, ":"):
		return "labels (a:[]) are not supported"
	case starts("/"):
		return "macros (/name[]) are not supported"
	case starts("within"):
		return "within is not supported; no match crosses a sentence's end"
	case starts("MU"):
		return "meet-union queries (MU) are not supported"
	case strings.HasSuffix(text, "("):
		return "functions such as f() are not supported"
	}
	return "the set operators contains and matches are not supported; use a regular expression"
}
