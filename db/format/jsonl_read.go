package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/textio"
)

const maxFields = 10_000

type jsonBracket struct {
	Start      int     `json:"start"`
	End        int     `json:"end"`
	Label      string  `json:"label"`
	Confidence float32 `json:"confidence"`
}

// A jsonRecord is one line's object, before its parts are checked against each other.
type jsonRecord struct {
	corpus.Sentence
	text, tree   string
	document     *string
	documentMeta []corpus.Attribute
	newDocument  bool
}

func (r *reader) readJSONL() error {
	r.in.Raw = true // composing first could join an accent to the n of \n
	ofFile := r.document
	err := r.eachLine(false, func(line string, fault error) error {
		line = strings.TrimSpace(line)
		switch {
		case fault != nil:
			return r.reject(r.in.Line(), fault)
		case line == "":
			return nil
		case !r.started && line[0] != '{' && line[0] != '[' && (r.header < maxTitleLines || isComment(line)):
			r.header++
			return nil
		}
		r.started = true
		var record jsonRecord
		sentences, fault := r.parseRecord(&record, []byte(line))
		if fault != nil {
			return r.reject(r.in.Line(), fault)
		}
		if name := cmp.Or(record.document, &ofFile.Name); record.newDocument || *name != r.document.Name {
			r.document = &corpus.Document{Name: *name, Meta: record.documentMeta}
		}
		for _, s := range sentences {
			if err := r.emit(r.in.Line(), s); err != nil {
				return err
			}
		}
		return nil
	})
	return cmp.Or(err, r.onlyHeader("JSON object; name its format"))
}

// parseRecord returns several sentences only for an object that has just text.
func (r *reader) parseRecord(record *jsonRecord, line []byte) ([]*corpus.Sentence, error) {
	var err error
	switch {
	case !utf8.Valid(line):
		return nil, errors.New("the line is not valid UTF-8")
	case !json.Valid(line):
		return nil, fmt.Errorf("the line is not one whole JSON object: %w", json.Unmarshal(line, new(json.RawMessage)))
	case bytes.Contains(line, []byte(`\u0000`)) && bytes.Contains(bytes.ReplaceAll(line, []byte(`\\`), nil), []byte(`\u0000`)):
		return nil, errors.New("a string holds a NUL character")
	case line[0] == '[':
		err = record.set("words", line)
	default:
		err = eachField(line, record.set)
	}
	if err != nil {
		return nil, err
	}
	s := &record.Sentence
	if record.tree != "" && s.Tree.IsZero() {
		if err := r.addPennTree(s, record.tree); err != nil {
			return nil, err
		}
	}
	if s.Words != nil {
		if record.text != "" {
			s.Meta = append(s.Meta, corpus.Attribute{Name: "text", Value: record.text})
		}
		s.Layers = slices.DeleteFunc(s.Layers, func(layer corpus.Layer) bool { return len(layer.Values) == len(s.Words) && !hasValue(layer.Values) })
		return []*corpus.Sentence{s}, checkShape(s)
	}
	if record.text == "" || s.Layers != nil || !s.Tree.IsZero() {
		return nil, errors.New(`the object needs "words" (a list of strings), or else "tree" or "text" (a string) and no layers`)
	}
	var sentences []*corpus.Sentence
	for _, words := range Tokenize(record.text) {
		sentences = append(sentences, &corpus.Sentence{Words: words, Meta: slices.Clone(s.Meta)})
	}
	return sentences, nil
}

func (r *reader) addPennTree(s *corpus.Sentence, text string) error {
	var trees []*corpus.Sentence
	inner := job{ctx: r.ctx, options: Options{Format: Penn}, yield: func(tree *corpus.Sentence) error {
		trees = append(trees, tree)
		return nil
	}}
	if err := inner.readText(`"tree"`, strings.NewReader(text)); err != nil {
		return err
	}
	if len(trees) != 1 || s.Words != nil && len(s.Words) != len(trees[0].Words) {
		return errors.New(`"tree" must be one tree over the sentence's words`)
	}
	if s.Tree = trees[0].Tree; s.Words == nil {
		s.Words = trees[0].Words
	}
	if s.Layer(corpus.TagLayer) == nil {
		addLayer(s, corpus.TagLayer, trees[0].Layer(corpus.TagLayer))
	}
	return nil
}

// set takes one field. One that it does not know is metadata.
func (record *jsonRecord) set(name string, raw []byte) (err error) {
	isList, isText := raw[0] == '[', raw[0] == '"'
	switch {
	case raw[0] == 'n':
	case isList && (name == "words" || name == "tokens"):
		record.Words, err = jsonStrings(raw)
	case name == "layers":
		err = eachField(raw, record.addLayer)
	case name == "brackets" && isList:
		record.Tree.Brackets, err = jsonBrackets(raw)
	case name == "meta":
		err = appendAttributes(&record.Meta, raw)
	case name == "document_meta":
		record.newDocument = true
		err = appendAttributes(&record.documentMeta, raw)
	case name == "document" || name == "doc_id":
		record.document = new(jsonText(raw))
	case isText && (name == "text" || name == "sentence" && record.text == ""):
		record.text = jsonText(raw)
	case isText && name == "tree":
		record.tree = jsonText(raw)
	case isList && (name == "tags" || name == "tag" || name == "pos"):
		err = record.addLayer(corpus.TagLayer, raw)
	case isList && (name == "lemmas" || name == "lemma"):
		err = record.addLayer(corpus.LemmaLayer, raw)
	default:
		record.Meta = append(record.Meta, corpus.Attribute{Name: name, Value: jsonText(raw)})
	}
	if err != nil {
		return fmt.Errorf("in %s: %w", excerpt(name), err)
	}
	return nil
}

func (record *jsonRecord) addLayer(name string, raw []byte) error {
	if len(record.Layers) >= corpus.MaxLayers {
		return errManyLayers
	}
	values, err := jsonStrings(raw)
	record.Layers = append(record.Layers, corpus.Layer{Name: name, Values: values})
	return err
}

func appendAttributes(attributes *[]corpus.Attribute, raw []byte) error {
	return eachField(raw, func(name string, value []byte) error {
		*attributes = append(*attributes, corpus.Attribute{Name: name, Value: jsonText(value)})
		return nil
	})
}

// eachField visits the fields of a valid object in order, which a map would lose.
func eachField(object []byte, visit func(name string, raw []byte) error) error {
	if object[0] != '{' {
		return errors.New("an object is due")
	}
	decoder := json.NewDecoder(bytes.NewReader(object))
	_, err := decoder.Token()
	for fields := 0; err == nil && decoder.More(); fields++ {
		if fields == maxFields {
			return fmt.Errorf("the object has more than the limit of %d fields", maxFields)
		}
		var key json.Token
		var raw json.RawMessage
		if key, err = decoder.Token(); err == nil {
			err = decoder.Decode(&raw)
		}
		if name, _ := key.(string); err == nil {
			err = visit(textio.NFC(name), raw)
		}
	}
	return err
}

// jsonText returns a string's value, "" for null, and anything else as written.
func jsonText(raw []byte) string {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return textio.NFC(text)
}

func jsonStrings(raw []byte) ([]string, error) {
	if isLongerThan(raw, corpus.MaxSentenceTokens) {
		return nil, errLongSentence
	}
	var values []string
	if json.Unmarshal(raw, &values) != nil {
		return nil, errors.New("a list of strings is due, with one sentence a line")
	}
	for i, value := range values {
		values[i] = textio.NFC(value)
	}
	return values, nil
}

func jsonBrackets(raw []byte) ([]corpus.Bracket, error) {
	if isLongerThan(raw, maxNodes) {
		return nil, errManyBrackets
	}
	var items []jsonBracket
	if json.Unmarshal(raw, &items) != nil {
		return nil, errors.New(`a list of objects with "start", "end" and "label" is due`)
	}
	var brackets []corpus.Bracket
	for _, b := range items {
		if b.Confidence < 0 || b.Confidence > 1 {
			return nil, fmt.Errorf("the confidence %v is not from 0 to 1", b.Confidence)
		}
		brackets = append(brackets, corpus.Bracket{Start: b.Start, End: b.End, Label: textio.NFC(b.Label), Confidence: b.Confidence})
	}
	corpus.SortBrackets(brackets)
	return brackets, nil
}

// isLongerThan counts a list's items without keeping them.
func isLongerThan(list []byte, limit int) bool {
	if list[0] != '[' || bytes.Count(list, []byte{','}) < limit {
		return false
	}
	decoder := json.NewDecoder(bytes.NewReader(list))
	_, err := decoder.Token()
	var item json.RawMessage
	for ; err == nil && decoder.More(); err = decoder.Decode(&item) {
		if limit--; limit < 0 {
			return true
		}
	}
	return false
}

// checkShape returns an error unless the parts of a sentence fit together.
func checkShape(s *corpus.Sentence) error {
	if len(s.Words) == 0 {
		return errors.New("the sentence has no words")
	}
	if slices.Contains(s.Words, "") {
		return errEmptyWord
	}
	for i, layer := range s.Layers {
		if len(layer.Values) != len(s.Words) {
			return fmt.Errorf("the layer %s has %s for %s", excerpt(layer.Name), plural(len(layer.Values), "value"), plural(len(s.Words), "word"))
		}
		if layer.Name == "" || layer.Name == corpus.WordLayer || slices.ContainsFunc(s.Layers[:i], func(l corpus.Layer) bool { return l.Name == layer.Name }) {
			return fmt.Errorf("each layer needs a name of its own, and %s is not one", excerpt(layer.Name))
		}
	}
	if len(s.Tree.Brackets) == 0 {
		return nil
	}
	if err := s.Tree.Check(len(s.Words)); err != nil {
		return err
	}
	if tooDeep(s.Tree.Brackets) {
		return errDeepTree
	}
	return nil
}
