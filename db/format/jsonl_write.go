package format

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"bracketdb/db/corpus"
)

// appendJSONL builds the object by hand, to keep metadata and layers in order.
// The field document_meta marks a document's first sentence, as names may repeat.
func (w *Writer) appendJSONL(out []byte, s *corpus.Sentence) []byte {
	out = append(out, '{')
	if s.Document != nil {
		out = append(appendJSONString(append(out, `"document":`...), s.Document.Name), ',')
	}
	if w.startsDocument(s) {
		out = append(appendJSONObject(append(out, `"document_meta":`...), s.Document.Meta), ',')
	}
	if len(s.Meta) > 0 {
		out = append(appendJSONObject(append(out, `"meta":`...), s.Meta), ',')
	}
	out = appendJSONStrings(append(out, `"words":`...), s.Words)
	lead := `,"layers":{`
	for i, values := range w.columns(s, w.layers[1:]) {
		if hasValue(values) {
			out = append(appendJSONString(append(out, lead...), w.layers[i+1]), ':')
			out, lead = appendJSONStrings(out, values), ","
		}
	}
	if lead == "," {
		out = append(out, '}')
	}
	lead = `,"brackets":[`
	for _, b := range s.Tree.Brackets {
		out = strconv.AppendInt(append(append(out, lead...), `{"start":`...), int64(b.Start), 10)
		out = strconv.AppendInt(append(out, `,"end":`...), int64(b.End), 10)
		out = appendJSONString(append(out, `,"label":`...), b.Label)
		if b.Confidence > 0 {
			out = strconv.AppendFloat(append(out, `,"confidence":`...), float64(min(b.Confidence, 1)), 'g', -1, 32)
		}
		out, lead = append(out, '}'), ","
	}
	if lead == "," {
		out = append(out, ']')
	}
	return append(out, "}\n"...)
}

func appendJSONObject(out []byte, attributes []corpus.Attribute) []byte {
	out = append(out, '{')
	for i, a := range attributes {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendJSONString(append(appendJSONString(out, a.Name), ':'), a.Value)
	}
	return append(out, '}')
}

// appendJSONStrings takes one value or more.
func appendJSONStrings(out []byte, values []string) []byte {
	out = append(out, '[')
	for _, value := range values {
		out = append(appendJSONString(out, value), ',')
	}
	out[len(out)-1] = ']'
	return out
}

func appendJSONString(out []byte, text string) []byte {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' || r == '\u2028' || r == '\u2029' }) {
		return append(append(append(out, '"'), text...), '"')
	}
	buffer := bytes.NewBuffer(out)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return bytes.TrimSuffix(buffer.Bytes(), []byte{'\n'})
}
