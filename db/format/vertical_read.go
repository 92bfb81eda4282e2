package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/textio"
)

const (
	columnsComment = "<!-- columns:"
	// The Language Bank of Finland's way to name columns.
	korpComment = "<!-- #vrt positional-attributes:"
	cwbNoValue  = "__UNDEF__"
	// Attributes of the elements round a sentence are copied into it, so they are few.
	maxInherited = 256
)

var sentenceTag = textio.LazyRegexp(`(?im)^\s*<(s|sent|sentence)[\s>]`)

type verticalReader struct {
	table
	named      bool // the columns have names, so a row can have too many
	spaced     bool
	markup     bool // the file has tags
	byTags     bool // <s> marks sentences
	byStops    bool // nothing marks them, so a full stop does
	unquoted   bool // some cell was in a spreadsheet's quotes
	inComment  bool
	inSentence bool
	cells      []string
	outer      []element // open elements that have attributes
	inherited  int
}

func (r *reader) readVertical() error {
	v := &verticalReader{table: table{reader: r, layers: []string{corpus.WordLayer}}}
	v.named = r.options.Columns != nil
	if v.named {
		v.layers = r.options.Columns
	}
	lines := dataLines(r.sample)
	v.markup = slices.ContainsFunc(lines, isElement)
	v.spaced = !strings.HasPrefix(r.sample, columnsComment) && (len(v.layers) > 1 && !strings.Contains(r.sample, "\t") ||
		spacedColumns(slices.DeleteFunc(lines, func(line string) bool { return line[0] == '<' })))
	v.byTags = sentenceTag().MatchString(r.sample)
	v.byStops = !v.byTags && !hasInnerBlankLine(r.sample)
	err := r.eachLine(Vertical, v.readLine)
	if err == nil && v.inComment {
		err = &Error{File: r.name, Line: r.in.Line() - 1, Cause: errors.New("a comment has no closing -->")}
	}
	if err == nil {
		err = v.flush()
	}
	if !v.named && len(v.layers) > 2 {
		r.note("took the columns for %s; if that is wrong, say WITH columns = '...'", strings.Join(v.layers, " "))
	}
	if v.unquoted {
		r.note("took off the double quotes round cells, as a spreadsheet would")
	}
	if v.byStops && r.started {
		r.note("no <s> or blank line marks sentences, so they end at . ! and ?")
	}
	return err
}

// hasInnerBlankLine passes over those that follow a comment, markup, or a title above rows with tabs.
func hasInnerBlankLine(sample string) bool {
	afterRow, inTitle := false, strings.Contains(sample, "\t")
	for line := range strings.Lines(strings.TrimSpace(sample)) {
		line = strings.TrimSpace(line)
		switch {
		case line != "":
			inTitle = inTitle && !strings.Contains(line, "\t") && (strings.Contains(line, " ") || isHeaderComment(line))
			afterRow = !inTitle && !isHeaderComment(line) && line[0] != '<'
		case afterRow:
			return true
		}
	}
	return false
}

func (v *verticalReader) readLine(line string, fault error) error {
	trimmed := strings.TrimSpace(line)
	switch {
	case fault != nil:
		return v.spoil(fault)
	case v.inComment || strings.HasPrefix(trimmed, "<!--"):
		v.inComment = !strings.Contains(trimmed, "-->")
		return v.readComment(trimmed)
	case trimmed == "" && v.byTags, strings.HasSuffix(trimmed, ">") && (strings.HasPrefix(trimmed, "<?") || strings.HasPrefix(trimmed, "<!DOCTYPE")):
		return nil
	case trimmed == "":
		return v.flush()
	case isElement(trimmed):
		v.started = true
		return v.readElement(parseElement(trimmed))
	case !v.started && !strings.Contains(strings.TrimRight(line, " \t"), "\t") && (isHeaderComment(line) || v.header < maxTitleLines && (v.markup || !v.spaced) && strings.Contains(trimmed, " ")):
		v.header++
		return nil
	case trimmed[0] == '<' && strings.Contains(trimmed, `="`) && !strings.Contains(trimmed, "\t"):
		return v.spoil(fmt.Errorf("the tag %s is malformed, or not alone on its line", excerpt(trimmed)))
	}
	return v.readRow(line)
}

func (v *verticalReader) readComment(comment string) error {
	list, ours := strings.CutPrefix(comment, columnsComment)
	list, korps := strings.CutPrefix(list, korpComment)
	if !ours && !korps || v.options.Columns != nil {
		return nil
	}
	if err := v.flush(); err != nil {
		return err
	}
	v.layers, v.named = strings.Fields(strings.TrimSuffix(list, "-->")), true
	v.spaced = len(v.layers) > 1 && !strings.Contains(v.sample, "\t") && len(v.sample) < sampleBytes/2
	if at := slices.Index(v.layers, "pos"); korps && at >= 0 && !slices.Contains(v.layers, corpus.TagLayer) {
		v.layers[at] = corpus.TagLayer
	}
	if err := checkColumns(v.layers); err != nil {
		return &Error{File: v.name, Line: v.in.Line(), Cause: err}
	}
	return nil
}

func (v *verticalReader) readElement(e element) error {
	var err error
	switch e.name {
	case "s", "sent", "sentence":
		if err = v.flush(); !e.closes {
			v.meta, v.inSentence, v.byTags, v.byStops = e.attributes, true, true, false
		}
	case "text", "doc":
		err = v.flush()
		v.outer, v.inherited = nil, 0
		if !e.closes {
			name := ""
			if at := slices.IndexFunc(e.attributes, func(a corpus.Attribute) bool { return a.Name == "id" }); at >= 0 {
				name = e.attributes[at].Value
				e.attributes = slices.Delete(e.attributes, at, at+1)
			}
			if len(e.attributes) == 0 {
				e.attributes = nil
			}
			v.newDocument(name, e.attributes)
		}
	default:
		if !v.byTags && (e.name == "p" || e.name == "u" || e.name == "head") {
			err = v.flush()
		}
		v.track(e)
	}
	return err
}

// track keeps the open elements whose attributes sentences inherit. As in CWB,
// an element that starts ends the last one of its name.
func (v *verticalReader) track(e element) {
	if at := slices.IndexFunc(v.outer, func(open element) bool { return open.name == e.name }); at >= 0 {
		v.inherited -= len(v.outer[at].attributes)
		v.outer = slices.Delete(v.outer, at, at+1)
	}
	if !e.closes && !v.inSentence && len(e.attributes) > 0 && v.inherited+len(e.attributes) <= maxInherited {
		v.outer, v.inherited = append(v.outer, e), v.inherited+len(e.attributes)
	}
}

func (v *verticalReader) readRow(line string) error {
	line = strings.TrimRight(line, " \t")
	if v.spaced {
		v.cells = splitSpacedRow(v.cells[:0], line)
	} else {
		v.cells = splitRow(v.cells[:0], line)
	}
	cells := v.cells
	if !v.markup {
		v.unquoted = unquoteCells(cells) || v.unquoted
	}
	if !v.started && isHeadings(cells) {
		v.readHeadings(cells)
		return nil
	}
	switch {
	case len(cells) > corpus.MaxLayers:
		return v.spoil(errManyLayers)
	case len(cells) > len(v.layers) && v.named:
		return v.spoil(fmt.Errorf("the row has %d columns, but only %d have names; name each WITH columns = '...', using _ to drop one", len(cells), len(v.layers)))
	}
	for n := len(v.layers); n < len(cells); n++ {
		v.layers = append(v.layers, cmp.Or(map[int]string{1: corpus.TagLayer, 2: corpus.LemmaLayer}[n], fmt.Sprint("column", n+1)))
	}
	isStop := false
	for i, cell := range cells {
		if v.layers[i] == corpus.WordLayer {
			isStop = cell == "." || cell == "!" || cell == "?" || cell == "。"
		} else if cell == noValue || cell == cwbNoValue {
			cell = ""
		}
		cells[i] = unescapeXML(cell)
	}
	if v.length == 0 && !v.spoiled {
		v.inherit()
	}
	if err := cmp.Or(v.charge(line), v.addRow(cells)); err != nil || !v.byStops || !isStop {
		return err
	}
	return v.flush()
}

// inherit names attributes as CWB does: who in <u who="A"> becomes u_who.
func (v *verticalReader) inherit() {
	for _, e := range v.outer {
		for _, a := range e.attributes {
			v.meta = append(v.meta, corpus.Attribute{Name: e.name + "_" + a.Name, Value: a.Value})
		}
	}
}

func (v *verticalReader) flush() error {
	v.inSentence = false
	if s := v.take(); s != nil {
		return v.emit(v.line, s)
	}
	return nil
}
