package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bracketdb/db/corpus"
)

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
		return "", cannotHold("the MISC column", packed, "it is too long")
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
