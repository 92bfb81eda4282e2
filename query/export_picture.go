package query

import (
	"context"
	"fmt"
	"io"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/induce/method"
	"bracketdb/query/internal/files"
	"bracketdb/query/internal/picture"
)

// The formats of pictures.
const (
	svgFormat   = "svg"
	latexFormat = "latex"
)

// maxPictures is how many sentences one file may draw; a viewer chokes on a whole corpus.
const maxPictures = 500

// drawingOptions are the options of every statement that draws, besides its format.
var drawingOptions = []method.Option{
	textOption("layout", "stacked", "pictures: a pair's trees go one above the other, or beside each other", "stacked", "beside"),
	boolOption("standalone", false, "pictures: latex is a whole document, and not a part for \\input"),
}

// A drawing says how to turn trees into pictures.
type drawing struct {
	format             string
	beside, standalone bool
}

// newDrawing returns nil unless format is that of a picture.
func newDrawing(format string, options method.Options) *drawing {
	if format != svgFormat && format != latexFormat {
		return nil
	}
	return &drawing{format, options["layout"].String() == "beside", options["standalone"].Bool()}
}

// pictureFormat returns the format of picture that a file's extension names, or "".
func pictureFormat(path string) string {
	switch files.Extension(path) {
	case ".svg":
		return svgFormat
	case ".tex":
		return latexFormat
	}
	return ""
}

// picture draws sentence number n, counted from 1.
func (d *drawing) picture(n int, s *corpus.Sentence, trees ...picture.Tree) (*picture.Picture, error) {
	caption := fmt.Sprintf("Sentence %d", n)
	if trees[0].Name == "" { // a tree given as text is no sentence of a corpus
		caption = ""
	}
	p, err := picture.New(caption, s, trees...)
	if err != nil {
		return nil, fmt.Errorf("sentence %d: %w", n, err)
	}
	p.Beside = d.beside
	return p, nil
}

func (d *drawing) render(pictures ...*picture.Picture) string {
	if d.format == svgFormat {
		return picture.SVG(pictures...)
	}
	return picture.Forest(d.standalone, pictures...)
}

// draw writes the pictures of an export, and returns how many.
func (e export) draw(ctx context.Context, x *execution, c *db.Corpus, out io.Writer) (int, error) {
	treebank, err := e.treebank(c)
	if err != nil {
		return 0, err
	}
	treebanks := []*db.Treebank{treebank}
	if e.against != nil {
		reference, err := e.against[0].findTreebank(c)
		if err != nil {
			return 0, err
		}
		treebanks = []*db.Treebank{reference, treebank}
	}
	picked, err := e.where.sentences(ctx, c)
	if err != nil {
		return 0, err
	}
	var pictures []*picture.Picture
	err = eachSentence(ctx, c, picked, func(segment *db.Segment, i int) error {
		s, trees := segment.Sentence(i), make([]picture.Tree, len(treebanks))
		for n, t := range treebanks {
			trees[n] = (picture.Tree{Name: c.Name + "." + t.Name, Tree: t.Tree(segment.First+i, nil)})
			if trees[n].IsZero() {
				return nil
			}
		}
		if len(pictures) == maxPictures {
			return fmt.Errorf("one file holds up to %d pictures; pick sentences, as in WHERE sentence = 12", maxPictures)
		}
		own := &trees[len(trees)-1]
		own.Tree = e.prune(own.Tree)
		if e.tagLayer != nil { // the sentence keeps its own tags, which say what is punctuation
			own.Tags = make([]string, len(s.Words))
			copy(own.Tags, s.Layer(e.tagLayer.Value.String()))
		}
		p, err := e.drawing.picture(segment.First+i+1, s, trees...)
		pictures = append(pictures, p)
		return err
	})
	if err != nil {
		return 0, err
	}
	if len(pictures) == 0 {
		return 0, fmt.Errorf("there is nothing to draw: of the %s picked, none has the trees", plural(int(picked.GetCardinality()), "sentence"))
	}
	if treeless := int(picked.GetCardinality()) - len(pictures); treeless > 0 {
		x.note("left out %s with no tree to draw", plural(treeless, "sentence"))
	}
	_, err = io.WriteString(out, e.drawing.render(pictures...))
	return len(pictures), err
}
