package query

import (
	"cmp"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/induce"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

var _ = declare(statement{
	Form:    bql.Form{Verb: "HELP", Usage: "HELP [statement, clause or method]", Takes: bql.Topic},
	summary: "describes the statements, or one of them, a clause or a method",
	columns: "topic, kind, help",
	example: "HELP ccl",
	prepare: prepareHelp,
})

// clauseHelp describes what works with many verbs.
var clauseHelp = []struct{ topic, usage, summary, example string }{
	{
		"WHERE", "statement WHERE condition",
		"picks sentences by words, tokens, sentence, document, file, metadata or CONTAINS pattern, with AND, OR and NOT",
		`COUNT 'the' IN masc WHERE words <= 10 AND NOT CONTAINS "\?"`,
	},
	{
		"CONTAINS", "CONTAINS pattern  or  CONTAINS TREES 'pattern' IN corpus.name",
		"in WHERE, picks the sentences that hold a hit",
		`COUNT 'the' IN masc WHERE CONTAINS [tag="MD"] AND CONTAINS TREES 'NP < PP' IN masc.gold`,
	},
	{
		"PATTERNS", `'literal words'  "regexp"%cd  [layer="regexp" & ...]  []  ( | )  ? * + {m,n}  <s> </s>`,
		"token patterns are CQP's, and the tree patterns that follow TREES, in single quotes, are Tregex's",
		`FIND 'in the' [tag="JJ"]* "days?|years?"%c IN masc`,
	},
	{"WITH", "statement WITH option = value, ...", "sets options", "INDUCE masc.back USING ccl WITH direction = 'reversed'"},
	{"HAVING", "statement HAVING condition", "picks rows of any result by their columns", `NGRAMS 2 IN masc HAVING ngram = "of .*"`},
	{"ORDER BY", "statement ORDER BY column [DESC], ...", "sorts any result", "NGRAMS 1 IN masc MIN 100 ORDER BY ngram"},
	{"LIMIT", "statement [LIMIT n] [OFFSET n]", "keeps n rows of any result, after those that OFFSET skips", "NGRAMS 1 IN masc LIMIT 10 OFFSET 10"},
	{
		"ASSERT", "ASSERT [ANY] condition FOR statement",
		"fails unless every row, or with ANY some row, meets the condition; rows is their number",
		"ASSERT count > 0 FOR COUNT 'of the' IN masc",
	},
	{"EXPLAIN", "EXPLAIN statement", "gives a statement's plan and estimated counts, and changes nothing", "EXPLAIN NGRAMS 3 IN masc MIN 5"},
}

type helpTable struct{ corpus.Table }

func (h *helpTable) add(topic, kind, help string) {
	h.Add(corpus.Text(topic), corpus.Text(kind), corpus.Text(help))
}

func (h *helpTable) addOptions(options []method.Option) {
	for _, option := range options {
		h.add(option.Name, "option", describeOption(option))
	}
}

func describeOption(o method.Option) string {
	text := o.Help
	if o.Choices != nil {
		text += " (" + strings.Join(o.Choices, ", ") + ")"
	}
	return text + "; default " + bql.Literal(o.Default)
}

func prepareHelp(a *arguments) (plan, error) {
	all := helpTable{corpus.Table{Columns: []string{"topic", "kind", "help"}}}
	detail := all
	topic := ""
	if a.Pattern != nil {
		topic = strings.Join(strings.Fields(strings.ToUpper(strings.Trim(a.Pattern.Text, "'"))), " ")
	}
	for _, s := range statements {
		if all.add(s.Verb, "statement", s.summary); s.Verb == topic || slices.Contains(strings.Fields(s.Verb), topic) {
			detail.add(s.Verb, "statement", s.summary)
			detail.add(s.Verb, "usage", s.Usage)
			detail.add(s.Verb, "columns", s.columns)
			detail.add(s.Verb, "example", s.example)
			detail.addOptions(s.options)
		}
	}
	for _, c := range clauseHelp {
		if all.add(c.topic, "clause", c.summary); topic != "" && slices.Contains(strings.Fields(strings.ReplaceAll(c.usage, "[", "")), topic) || c.topic == topic {
			detail.add(c.topic, "clause", c.summary)
			detail.add(c.topic, "usage", c.usage)
			detail.add(c.topic, "example", c.example)
		}
	}
	for _, m := range induce.Methods() {
		if all.add(m.Name, "method", m.Summary); strings.EqualFold(m.Name, topic) {
			detail.add(m.Name, "method", m.Summary)
			detail.addOptions(m.Options)
			for _, view := range m.Views {
				detail.add(view.Name, "view", view.Help)
			}
		}
	}
	if topic == "" {
		return tablePlan(all.Table), nil
	}
	if detail.Rows == nil {
		var topics []string
		for _, row := range all.Rows {
			topics = append(topics, row[0].String())
		}
		return plan{}, syntax.Errorf(a.Pattern.Pos.Offset, "there is no help on %.40s%s", topic, cmp.Or(suggest.Hint(topic, topics), "; HELP alone lists the topics"))
	}
	return tablePlan(detail.Table), nil
}
