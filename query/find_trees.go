package query

import (
	"context"

	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/treepattern"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "FIND TREES", Takes: bql.OneTerm, Required: []string{"IN"}, Optional: []string{"SHOW", "SAMPLE", "WHERE"},
		Usage: "FIND TREES 'pattern' IN corpus.name [SHOW field, ...] [SAMPLE n] [WHERE condition]",
	},
	summary: "lists the nodes that match a tree pattern",
	columns: "sentence, the fields of SHOW, tree, and one for each named node",
	example: "FIND TREES '@VP < /^VB/=verb < @PP' IN masc.gold LIMIT 10",
	options: []method.Option{
		boolOption("whole", false, "give the sentence's tree, not just the part under the node"),
		method.Seed(),
	},
	prepare: prepareFindTrees,
})

func prepareFindTrees(a *arguments) (plan, error) {
	request, names := a.treeHits()
	options := a.options()
	list, whole := a.listing(options), options["whole"].Bool()
	return request.plan(func(ctx context.Context, x *execution, s *search) error {
		return list.run(ctx, x, s, append([]string{"tree"}, names...), func(row Row, h hit) Row {
			if whole {
				row = append(row, corpus.Text(format.PennString(h.text)))
			} else {
				row = append(row, subtreeText(h.text, h.node.Node))
			}
			for _, node := range h.node.Named {
				row = append(row, subtreeText(h.text, node))
			}
			return row
		})
	}, list.steps()...), nil
}

// subtreeText prints a node and all that is under it. The tree must hold its tags.
func subtreeText(s *corpus.Sentence, node treepattern.Node) Value {
	part := corpus.Sentence{Words: s.Words[node.Start:node.End]}
	switch node.Kind {
	case treepattern.Absent:
		return Value{}
	case treepattern.Word:
		return corpus.Text(node.Label)
	case treepattern.Bracket:
		for _, b := range s.Tree.Brackets[node.Bracket:] {
			if b.Start >= node.End {
				break
			}
			b.Start, b.End = b.Start-node.Start, b.End-node.Start
			part.Tree.Brackets = append(part.Tree.Brackets, b)
		}
	}
	if s.Tree.Tags != nil {
		part.Tree.Tags = s.Tree.Tags[node.Start:node.End]
	}
	return corpus.Text(format.PennString(&part))
}
