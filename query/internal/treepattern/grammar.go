package treepattern

import (
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar looks ahead wherever a mark has two readings and never backs up,
// so parsing takes linear time.

type patternSyntax struct {
	Segments []*choiceSyntax `parser:"@@ (':' @@)*"`
}

type choiceSyntax struct {
	Pos   lexer.Position
	Nodes []*nodeSyntax `parser:"@@ (('|' | '||') @@)*"`
}

type nodeSyntax struct {
	Operand   *operandSyntax `parser:"@@"`
	Relations *anySyntax     `parser:"((?= ('!' | '?' | '(' | '[')* Relation) @@)?"`
}

type operandSyntax struct {
	Pos         lexer.Position
	Group       *choiceSyntax      `parser:"  '(' @@ ')'"`
	Same        string             `parser:"| '=' @Label"`
	Like        string             `parser:"| ( '~' @Label"`
	Description *descriptionSyntax `parser:"  | @@ )"`
	Name        string             `parser:"  ('=' @Label)?"`
}

type descriptionSyntax struct {
	Negated    bool              `parser:"@'!'?"`
	Category   bool              `parser:"@'@'?"`
	Labels     []*labelSyntax    `parser:"@@ ((?= '|' (Label | Quoted | Regexp)) '|' @@)*"`
	Confidence *confidenceSyntax `parser:"((?= '{') @@)?"`
}

type labelSyntax struct {
	Pos  lexer.Position
	Text string `parser:"@(Label | Quoted | Regexp)"`
}

type confidenceSyntax struct {
	Pos      lexer.Position
	Operator string `parser:"'{' 'confidence' @Relation @'='?"`
	Number   string `parser:"@Label? (@'.' @Label)? '}'"`
}

type anySyntax struct {
	Options []*allSyntax `parser:"@@ ((?= ('|' | '||') ('!' | '?' | '(' | '[')* Relation) ('|' | '||') @@)*"`
}

type allSyntax struct {
	Terms []*termSyntax `parser:"@@ ((?= '&' | ('!' | '?' | '(' | '[')* Relation) '&'? @@)*"`
}

type termSyntax struct {
	Pos      lexer.Position
	Negated  bool               `parser:"( @'!'"`
	Optional bool               `parser:"| @'?' )?"`
	Group    *anySyntax         `parser:"( '[' @@ ']' | '(' @@ ')'"`
	Children []*nodeSyntax      `parser:"| '<...' '{' @@ (';' @@)* '}'"`
	Chain    string             `parser:"| ( @('<+' | '>+' | '.+' | ',+')"`
	Via      *descriptionSyntax `parser:"    '(' @@ ')'"`
	Relation string             `parser:"  | @Relation )"`
	Target   *operandSyntax     `parser:"  @@ )"`
}

var parser = sync.OnceValue(func() *participle.Parser[patternSyntax] {
	const notInLabel = `\s\pZ()/|@!#%&=?\[\]><~.,$:{};"`
	return participle.MustBuild[patternSyntax](participle.UseLookahead(0), participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[\s\pZ]+`},
		{Name: "Regexp", Pattern: `/(?s:\\.|[^/\\])*/`},
		{Name: "Quoted", Pattern: `"(?s:\\.|[^"\\])*"`},
		{Name: "Relation", Pattern: `<\.\.\.|(?:<<<|>>>|<|>)-?\d+|<<<-?|>>>-?|(?:<<|>>|<|>)[-,:#` + "`" + `]|<<|>>|[<>.,]\+|<=|==|` +
			`\$(?:\+\+|--|\.\.|,,|[-+.,])?|\.\.|,,|[<>.,]`},
		{Name: "Label", Pattern: `[^` + notInLabel + `]+`},
		{Name: "Mark", Pattern: `\|\||.`},
	})))
})

const hint = `a tree pattern looks like NP < (PP << of); put a label such as "PRP$" or "," in double quotes`

// refuse names the parts of Tregex that are missing here.
func refuse(token lexer.Token) string {
	switch text := token.Value; {
	case text == "#" || text == "%":
		return `variable groups (/re/#1%name) are not supported; for the character itself write "` + text + `"`
	case text == "/" || text == `"`:
		return "this " + text + " is never closed"
	case strings.HasSuffix(text, "#"):
		return "the head relation " + text + " is not supported, because treebanks do not mark heads"
	}
	return ""
}
