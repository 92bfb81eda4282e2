package query

import (
	"context"
	"fmt"
	"io"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/eval"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
)

var _ = declare(statement{
	Form: bql.Form{
		Verb: "EXPORT", Usage: "EXPORT corpus[.name] TO 'path' [AGAINST corpus.gold] [WHERE condition]",
		Takes: bql.OneTerm, Required: []string{"TO"}, Optional: []string{"AGAINST", "WHERE"},
	},
	summary: "writes sentences or trees to a file, in corpus order; .svg and .tex draw trees, and AGAINST marks how they differ",
	columns: "sentences",
	example: "EXPORT masc.ccl TO 'ccl.mrg'",
	options: append([]method.Option{
		textOption("format", "auto", "the file's format; its extension decides unless given",
			append(formatNames(format.Text), svgFormat, latexFormat)...),
		textOption("layer", corpus.TagLayer, "the layer to write as tags"),
		minConfidenceOption,
	}, drawingOptions...),
	exports: true,
	prepare: prepareExport,
})

type export struct {
	source        name
	path          string
	format        format.Format
	where         *filter
	tagLayer      *bql.Term
	minConfidence float32
	drawing       *drawing // nil unless the file is a picture
	against       []name   // nil, or the one treebank that a picture compares with
}

func prepareExport(a *arguments) (plan, error) {
	options := a.options()
	path, fileName := a.destination()
	e := export{
		source: a.name(a.term("")), path: path, format: format.Format(options["format"].String()),
		where: a.where(), tagLayer: a.givenOption("layer"), minConfidence: float32(options["min_confidence"].Float()),
	}
	if e.format == "auto" && pictureFormat(fileName) != "" {
		e.format = format.Format(pictureFormat(fileName))
	}
	e.drawing = newDrawing(string(e.format), options)
	if against := a.term("AGAINST"); against != nil {
		e.against = a.treebanksOf(e.source, []*bql.Term{against})
		if e.drawing == nil {
			return plan{}, against.Errorf("AGAINST is for pictures: write to .svg or .tex")
		}
	}
	if e.format == "auto" {
		var known bool
		if e.format, known = format.ForPath(fileName); !known && e.source.part != "" {
			e.format = format.Penn
		} else if !known && e.path == streamPath {
			e.format = format.Lines
		} else if !known {
			return plan{}, a.term("TO").Errorf("the extension does not say which format to write; add WITH format = 'lines', or another")
		}
	}
	return plan{run: e.run, explain: e.explain}, nil
}

// treebank returns the trees to write, if any; a bare corpus brings its gold ones.
func (e export) treebank(c *db.Corpus) (*db.Treebank, error) {
	switch {
	case e.source.part != "":
		return e.source.findTreebank(c)
	case e.format == format.Penn || e.drawing != nil:
		return e.source.withPart(db.Gold).findTreebank(c)
	}
	return c.Treebank(db.Gold), nil
}

func (e export) explain(ctx context.Context, x *execution) error {
	return x.viewCorpus(ctx, e.source, func(c *db.Corpus) error {
		if _, err := e.treebank(c); err != nil {
			return err
		}
		if err := e.where.explain(ctx, x, c); err != nil {
			return err
		}
		return x.step(-1, "stream %s to %s as %s", e.source, e.path, e.format)
	})
}

func (e export) run(ctx context.Context, x *execution) error {
	return x.export(e.path, "sentences", func(out io.Writer) (written int, err error) {
		err = x.viewCorpus(ctx, e.source, func(c *db.Corpus) (err error) {
			if e.tagLayer != nil {
				if err := checkLayer(c, e.tagLayer.Value.String(), e.tagLayer.Pos.Offset); err != nil {
					return err
				}
			}
			if e.drawing != nil {
				written, err = e.draw(ctx, x, c, out)
			} else {
				written, err = e.write(ctx, x, c, out)
			}
			return err
		})
		return written, err
	})
}

func (e export) write(ctx context.Context, x *execution, c *db.Corpus, out io.Writer) (written int, err error) {
	treebank, err := e.treebank(c)
	if err != nil {
		return 0, err
	}
	picked, err := e.where.sentences(ctx, c)
	if err != nil {
		return 0, err
	}
	layers := c.Layers()
	if e.tagLayer != nil {
		layers = []string{corpus.WordLayer, corpus.TagLayer}
	}
	writer, err := format.NewWriter(out, e.format, layers)
	if err != nil {
		return 0, err
	}
	total, treeless := int(picked.GetCardinality()), 0
	err = eachSentence(ctx, c, picked, func(segment *db.Segment, i int) error {
		s := segment.Sentence(i)
		if treebank != nil {
			s.Tree = e.prune(treebank.Tree(segment.First+i, nil))
		}
		if s.Tree.IsZero() && (e.source.part != "" || e.format == format.Penn) {
			treeless++
			return nil
		}
		e.retag(s)
		if err := writer.Write(s); err != nil {
			return fmt.Errorf("sentence %d of %s: %w", segment.First+i+1, c.Name, err)
		}
		written++
		return method.Report(ctx, "exporting sentences", written+treeless, total)
	})
	if err != nil {
		return 0, err
	}
	if treeless > 0 {
		x.note("left out %s with no tree in %s.%s", plural(treeless, "sentence"), c.Name, treebank.Name)
	}
	if e.source.part != "" && e.format != format.Penn && e.format != format.JSONL {
		x.note("the format %s holds no brackets; to keep those of %s, write .mrg or .jsonl", e.format, e.source)
	}
	return written, writer.Close()
}

func (e export) prune(tree corpus.Tree) corpus.Tree {
	if e.minConfidence > 0 {
		tree.Brackets = eval.AppendConfident(tree.Brackets[:0], tree.Brackets, e.minConfidence)
	}
	return tree
}

func (e export) retag(s *corpus.Sentence) {
	if e.tagLayer == nil {
		return
	}
	tags := s.Layer(e.tagLayer.Value.String())
	s.Layers, s.Tree.Tags = nil, nil
	if tags != nil {
		s.Layers = []corpus.Layer{{Name: corpus.TagLayer, Values: tags}}
	}
}
