package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bracketdb/db/corpus"
)

const (
	miscLayer = "misc"
	// The comment global.layers names layers that travel in MISC as name=value,
	// which keeps the file valid CoNLL-U.
	layersKey = "global.layers"
	// Comments with this prefix describe the document, as in the GUM corpus.
	documentPrefix = "meta::"
)

// conlluLayers are the layers of the ten columns; ID has none.
var conlluLayers = []string{noValue, corpus.WordLayer, corpus.LemmaLayer, corpus.TagLayer, "xpos", "feats", "head", "deprel", "deps", miscLayer}

type conlluReader struct {
	table
	width    int // columns in a row, or 0 before the first
	idColumn int // or -1
	inMisc   []string
	cells    []string
	gap      bool // a blank line came after the last row
	fresh    bool // the document has no sentence yet
}

func (r *reader) readCoNLLU() error {
	c := &conlluReader{table: table{reader: r, layers: conlluLayers}, fresh: true}
	if err := r.eachLine(false, c.readLine); err != nil {
		return err
	}
	return cmp.Or(c.flush(), r.onlyHeader("CoNLL row; name its format"))
}

func (c *conlluReader) readLine(line string, fault error) error {
	if fault != nil {
		return c.spoil(fault)
	}
	if isBlank(line) {
		// The next ID says whether the sentence has ended, so double spacing does no harm.
		if c.gap = true; c.idColumn < 0 || c.spoiled {
			return c.flush()
		}
		return nil
	}
	line = strings.TrimLeft(line, " ")
	if line[0] == '#' && (c.idColumn == 0 || !strings.Contains(line, "\t")) {
		if c.gap && c.length > 0 {
			if err := c.flush(); err != nil {
				return err
			}
		}
		return cmp.Or(c.charge(line), c.readComment(line[1:]))
	}
	if !c.started && c.header < maxTitleLines && c.width == 0 && !firstRow.MatchString(line) && !tabbedRow.MatchString(line) {
		c.header++
		return nil
	}
	return c.readRow(line)
}

func (c *conlluReader) readComment(comment string) error {
	name, value, hasValue := strings.Cut(comment, "=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	switch key, ofDocument := strings.CutPrefix(name, documentPrefix); {
	case name == "newdoc" || name == "newdoc id" || name == "newdoc_id":
		var err error
		if c.length > 0 {
			err = c.flush()
		}
		c.newDocument(value, nil)
		c.fresh = true
		return err
	case !hasValue || key == "" || c.spoiled:
	case name == "global.columns":
		return c.declareColumns(value)
	case name == layersKey:
		c.inMisc = strings.Fields(value)
		if err := checkColumns(slices.Concat(c.layers, c.inMisc)); err != nil {
			return &Error{File: c.name, Line: c.in.Line(), Cause: err}
		}
	case ofDocument && c.fresh:
		c.document.Meta = append(c.document.Meta, corpus.Attribute{Name: key, Value: value})
	default:
		c.meta = append(c.meta, corpus.Attribute{Name: name, Value: value})
	}
	return nil
}

// declareColumns reads the first line of CoNLL-U Plus.
func (c *conlluReader) declareColumns(list string) error {
	if c.length > 0 {
		if err := c.flush(); err != nil {
			return err
		}
	}
	c.layers = strings.Fields(strings.ToLower(list))
	c.width, c.idColumn, c.inMisc = len(c.layers), slices.Index(c.layers, "id"), nil
	for i, name := range c.layers {
		c.layers[i] = cmp.Or(map[string]string{"id": noValue, "form": corpus.WordLayer, "upos": corpus.TagLayer}[name], name)
	}
	if err := checkColumns(c.layers); err != nil {
		return &Error{File: c.name, Line: c.in.Line(), Cause: err}
	}
	return nil
}

func (c *conlluReader) readRow(line string) error {
	if line = strings.TrimRight(line, " \t"); strings.Contains(line, "\t") || c.width == 1 {
		c.cells = splitRow(c.cells[:0], line)
	} else {
		c.cells = splitSpacedRow(c.cells[:0], line)
	}
	cells, id := c.cells, strconv.Itoa(c.length+1)
	if c.idColumn >= 0 && c.idColumn < len(cells) {
		id = cells[c.idColumn]
	}
	first, _, isRange := strings.Cut(id, "-")
	if c.length > 0 && !c.spoiled && (first == "1" || id == "0.1" || c.gap && !strings.Contains(id, ".") && first != strconv.Itoa(c.length+1)) {
		if err := c.flush(); err != nil {
			return err
		}
	}
	c.gap = false
	if c.width == 0 && (len(cells) == 8 || len(cells) == 10) { // CoNLL-X may lack its last two
		c.width = len(cells)
	}
	switch {
	case len(cells) != c.width:
		return c.spoil(fmt.Errorf("the row has %s, not %d; for another layout say WITH format = 'vertical', columns = '_ word lemma tag'", plural(len(cells), "column"), cmp.Or(c.width, 10)))
	case (isRange || strings.Contains(id, ".")) && strings.Trim(id, "0123456789-.") == "":
		return nil // a multiword token or an empty node
	case id != strconv.Itoa(c.length+1):
		return c.spoil(fmt.Errorf("the row's ID is %s where %d is due", excerpt(id), c.length+1))
	}
	for i, cell := range cells {
		if cell == noValue && c.layers[i] != corpus.WordLayer {
			cells[i] = ""
		}
	}
	return cmp.Or(c.charge(line), c.addRow(cells))
}

func (c *conlluReader) flush() error {
	s := c.take()
	if s == nil {
		return nil
	}
	c.fresh = false
	if lemmas := s.Layer(corpus.LemmaLayer); lemmas != nil {
		for i, word := range s.Words {
			if word == noValue && lemmas[i] == "" {
				lemmas[i] = noValue
			}
		}
	}
	if misc := s.Layer(miscLayer); misc != nil && len(c.inMisc) > 0 {
		liftFromMisc(s, misc, c.inMisc)
	}
	return c.emit(c.line, s)
}

func liftFromMisc(s *corpus.Sentence, misc, names []string) {
	for _, name := range names {
		values := make([]string, len(misc))
		for i := range misc {
			items := strings.Split(misc[i], "|")
			if at := slices.IndexFunc(items, func(item string) bool { return strings.HasPrefix(item, name+"=") }); at >= 0 {
				values[i] = items[at][len(name)+1:]
				misc[i] = strings.Join(slices.Delete(items, at, at+1), "|")
			}
		}
		addLayer(s, name, values)
	}
	s.Layers = slices.DeleteFunc(s.Layers, func(layer corpus.Layer) bool { return !hasValue(layer.Values) })
}

func (w *Writer) appendCoNLLU(out []byte, s *corpus.Sentence) ([]byte, error) {
	inMisc := slices.DeleteFunc(slices.Clone(w.layers), func(name string) bool { return slices.Contains(conlluLayers, name) })
	out, err := w.appendComments(out, s, inMisc)
	if err != nil {
		return nil, err
	}
	columns := w.columns(s, slices.Concat(conlluLayers[1:], inMisc))
	misc := len(conlluLayers) - 2
	for i, word := range s.Words {
		out = strconv.AppendInt(out, int64(i+1), 10)
		for c, layer := range conlluLayers[1:] {
			value := cell(columns[c], i)
			if value == noValue && c > 0 && (layer != corpus.LemmaLayer || word != noValue) {
				return nil, cannotHold("the "+layer, value, "that stands for no value")
			}
			if c == misc {
				if value, err = packMisc(value, inMisc, columns[misc+1:], i); err != nil {
					return nil, err
				}
			}
			if strings.ContainsAny(value, "\t\r\n") || strings.Trim(value, " ") != value {
				return nil, cannotHold("the "+layer, value, "it has a tab or a line end, or a space at its edge")
			}
			out = append(append(out, '\t'), cmp.Or(value, noValue)...)
		}
		out = append(out, '\n')
	}
	return append(out, '\n'), nil
}

func packMisc(misc string, names []string, columns [][]string, token int) (string, error) {
	packed := misc
	for c, name := range names {
		value := cell(columns[c], token)
		if strings.Contains(value, "|") || strings.Contains("|"+misc, "|"+name+"=") {
			return "", cannotHold("the "+name, value, "it would not stand apart in the MISC column")
		}
		if value != "" && packed != "" {
			packed += "|"
		}
		if value != "" {
			packed += name + "=" + value
		}
	}
	if len(packed) > corpus.MaxTokenBytes {
		return "", errors.New("the MISC column would pass the limit on a token's length")
	}
	return packed, nil
}

func (w *Writer) appendComments(out []byte, s *corpus.Sentence, inMisc []string) ([]byte, error) {
	var comments []corpus.Attribute
	if w.count == 0 && len(inMisc) > 0 {
		comments = append(comments, corpus.Attribute{Name: layersKey, Value: strings.Join(inMisc, " ")})
	}
	if w.startsDocument(s) {
		comments = append(comments, corpus.Attribute{Name: "newdoc id", Value: s.Document.Name})
		for _, a := range s.Document.Meta {
			comments = append(comments, corpus.Attribute{Name: documentPrefix + a.Name, Value: a.Value})
		}
	}
	for _, a := range s.Meta {
		if slices.Contains([]string{"", "newdoc", "newdoc id", "newdoc_id", "global.columns", layersKey}, a.Name) || strings.HasPrefix(a.Name, documentPrefix) {
			return nil, cannotHold("the metadata name", a.Name, "it has a meaning of its own")
		}
	}
	for _, a := range append(comments, s.Meta...) {
		if strings.ContainsAny(a.Name, "=\r\n") || strings.TrimSpace(a.Name) != a.Name || a.Name == documentPrefix {
			return nil, cannotHold("the metadata name", a.Name, "it has an equals sign or a line end, or a space at its edge")
		}
		if strings.ContainsAny(a.Value, "\r\n") || strings.TrimSpace(a.Value) != a.Value {
			return nil, cannotHold("the metadata", a.Value, "it has a line end, or a space at its edge")
		}
		out = fmt.Appendf(out, "# %s = %s\n", a.Name, a.Value)
	}
	return out, nil
}
