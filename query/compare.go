package query

import (
	"context"
	"os"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/eval"
	"bracketdb/induce/eval/evalb"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/files"
	"bracketdb/query/internal/suggest"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "COMPARE", Usage: "COMPARE corpus.name, ... TO corpus.gold [BY length|label|sentence|size] [WHERE condition]",
		Takes: bql.Terms, Required: []string{"TO"}, Optional: []string{"BY", "WHERE"},
	},
	summary: "scores treebanks against another of the same corpus",
	columns: "treebank, protocol, the key of BY, sentences, precision, recall, f1, left_out, and those of measures",
	example: "COMPARE masc.ccl, masc.right TO masc.gold WHERE words <= 10",
	options: []method.Option{
		textOption("protocol", eval.Top.String(), "which brackets count, and how sentences are summed", eval.ProtocolNames()...),
		textOption("measures", "", "more columns: 'all', or some of '"+strings.Join(measureNames(), ", ")+"'"),
		boolOption("labelled", false, "a match needs the same label; a mapping, or EVALB's parameters, turn this on unless given"),
		textOption("mapping", "none", "how to turn the treebank's labels into gold ones", "none", "many_to_one", "one_to_one"),
		textOption(labelsOption, "T", "the gold labels to map to: all (T), or those that cover 95% of the brackets (P)", "T", "P"),
		minConfidenceOption,
		textOption("params", "", "evalb: a parameter file, in place of Collins's settings"),
		{Name: "resamples", Default: corpus.Int(1000), Help: "of an interval or a paired test", Min: 100, Max: 1_000_000},
		method.Seed(),
	},
	prepare: prepareCompare,
})

var (
	compareKeys  = []string{"length", "label", "sentence", "size"}
	labelMappers = map[string]eval.Mapper{"many_to_one": eval.ManyToOne, "one_to_one": eval.OneToOne}
)

// A scoring is a COMPARE statement.
type scoring struct {
	tests         []name
	gold          name
	where         *filter
	by            string
	protocol      eval.Protocol
	measures      []measureGroup
	labelled      bool
	labelledGiven bool
	mapping       string
	mapper        eval.Mapper // nil for none
	targets       string      // T or P
	minConfidence float32
	paramsPath    string
	params        *evalb.Params
	resamples     int
	seed          uint64
}

func prepareCompare(a *arguments) (plan, error) {
	options := a.options()
	s := scoring{
		gold: a.treebankName(a.term("TO")), where: a.where(), by: strings.ToLower(a.text(a.term("BY"))),
		protocol: protocolNamed(options["protocol"].String()),
		labelled: options["labelled"].Bool(), labelledGiven: a.givenOption("labelled") != nil,
		mapping: options["mapping"].String(), targets: options[labelsOption].String(),
		minConfidence: float32(options["min_confidence"].Float()), paramsPath: options["params"].String(),
		resamples: options["resamples"].Int(), seed: uint64(options["seed"].Int()),
	}
	s.tests, s.mapper = a.treebanksOf(s.gold, a.terms("")), labelMappers[s.mapping]
	if !s.labelledGiven {
		s.labelled = s.mapper != nil
	}
	switch by, params, labels := a.term("BY"), a.givenOption("params"), a.givenOption(labelsOption); {
	case by != nil && !slices.Contains(compareKeys, s.by):
		return plan{}, by.Errorf("COMPARE cannot group by %s%s", s.by, suggest.Hint(s.by, compareKeys))
	case params != nil && s.protocol != eval.Evalb:
		return plan{}, params.Errorf("params needs protocol = 'evalb'")
	case labels != nil && s.mapper == nil:
		return plan{}, labels.Errorf("labels needs mapping = 'many_to_one' or 'one_to_one'")
	}
	if err := s.chooseMeasures(options["measures"].String()); err != nil {
		return plan{}, a.givenOption("measures").Errorf("%v", err)
	}
	return plan{run: s.run, explain: s.explain}, nil
}

func protocolNamed(name string) eval.Protocol {
	return eval.Protocol(slices.Index(eval.ProtocolNames(), name))
}

// byParts reports whether the rows are of brackets, and not of sentences.
func (s *scoring) byParts() bool { return s.by == "label" || s.by == "size" }

func (s scoring) explain(ctx context.Context, x *execution) error {
	return s.eachTreebank(ctx, x, func(t *trial) error {
		if t.isFirst {
			if err := s.where.explain(ctx, x, t.corpus); err != nil {
				return err
			}
		}
		sentences := int(t.picked.GetCardinality())
		if s.mapper != nil {
			if err := x.step(sentences, "count the spans that the labels of %s share with gold's, and map them %s", t.name, s.mapping); err != nil {
				return err
			}
		}
		return x.step(sentences, "score %s against %s under %s", t.name, s.gold, s.protocol)
	})
}

func (s scoring) run(ctx context.Context, x *execution) error {
	if err := s.loadParams(x); err != nil {
		return err
	}
	if err := x.Columns(s.columns()...); err != nil {
		return err
	}
	var first map[int]*scoreGroup
	return s.eachTreebank(ctx, x, func(t *trial) (err error) {
		if err := t.mapLabels(ctx); err != nil {
			return err
		}
		switch {
		case s.by == "sentence":
			if err := t.rowsBySentence(ctx, x); err != nil {
				return err // at a limit, the omissions are only partly counted
			}
		case s.byParts():
			err = t.rowsByPart(ctx, x)
		case s.by == "" && !s.needsSample():
			err = t.rowOfAll(ctx, x)
		default:
			first, err = t.rowsByGroup(ctx, x, first)
		}
		t.noteOmissions(x)
		return err
	})
}

func (s *scoring) loadParams(x *execution) error {
	if s.protocol != eval.Evalb {
		return nil
	}
	s.params = evalb.Collins()
	if s.paramsPath != "" {
		if x.noFiles {
			return errNoFiles
		}
		file, err := os.Open(files.LocalPath(s.paramsPath))
		if err != nil {
			return err
		}
		defer file.Close()
		text, err := format.ReadText(s.paramsPath, file)
		if err != nil {
			return err
		}
		s.params = evalb.Defaults()
		warnings, err := s.params.Read(evalb.File{Name: s.paramsPath, Text: text})
		if err != nil {
			return err
		}
		(&reading{notes: warnings}).report(x)
	}
	if !s.labelledGiven {
		s.labelled = s.labelled || s.params.Labelled
	}
	return nil
}

// eachTreebank finds all the treebanks before it visits the first.
func (s *scoring) eachTreebank(ctx context.Context, x *execution, visit func(*trial) error) error {
	return x.viewCorpus(ctx, s.gold, func(c *db.Corpus) error {
		gold, err := s.gold.findTreebank(c)
		if err != nil {
			return err
		}
		picked, err := s.where.sentences(ctx, c)
		if err != nil {
			return err
		}
		trials := make([]trial, len(s.tests))
		for i, test := range s.tests {
			trials[i] = trial{scoring: s, name: test, isFirst: i == 0, corpus: c, picked: picked, goldTrees: gold, scorer: s.newScorer(nil)}
			if trials[i].testTrees, err = test.findTreebank(c); err != nil {
				return err
			}
		}
		for i := range trials {
			if err := visit(&trials[i]); err != nil {
				return err
			}
		}
		return nil
	})
}
