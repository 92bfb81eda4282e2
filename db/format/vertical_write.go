package format

import (
	"fmt"
	"strings"

	"bracketdb/db/corpus"
)

func (w *Writer) appendVertical(out []byte, s *corpus.Sentence) (_ []byte, err error) {
	if w.count == 0 {
		out = fmt.Appendf(out, "%s %s -->\n", columnsComment, strings.Join(w.layers, " "))
	}
	if w.startsDocument(s) {
		if w.document != nil {
			out = append(out, "</text>\n"...)
		}
		id := []corpus.Attribute{{Name: "id", Value: s.Document.Name}}
		if out, err = appendStartTag(out, "text", append(id, s.Document.Meta...)); err != nil {
			return nil, err
		}
	}
	if out, err = appendStartTag(out, "s", s.Meta); err != nil {
		return nil, err
	}
	columns := w.columns(s, w.layers)
	for i := range s.Words {
		for c, values := range columns {
			switch value := cell(values, i); {
			case value == "":
				out = append(out, noValue...)
			case c > 0 && (value == noValue || value == cwbNoValue):
				out = append(append(out, "&#95;"...), value[1:]...)
			default:
				out = appendEscaped(out, value, false)
			}
			out = append(out, '\t')
		}
		out[len(out)-1] = '\n'
	}
	return append(out, "</s>\n"...), nil
}
