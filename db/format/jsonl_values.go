package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/textio"
)

// The functions here take text that json.Valid has passed. Walking it keeps the
// order of fields, which a map would lose, and stops at a limit before a list is built.

const maxFields = 10_000

// eachPart visits the items of a list, or the keys and values of an object in turn.
func eachPart(whole []byte, visit func(raw []byte) error) error {
	start, depth := 1, 0
	for at := 1; at < len(whole); at++ {
		switch c := whole[at]; {
		case c == '"':
			for at++; whole[at] != '"'; at++ {
				if whole[at] == '\\' {
					at++
				}
			}
		case c == '[' || c == '{':
			depth++
		case depth > 0 && (c == ']' || c == '}'):
			depth--
		case depth == 0 && (c == ',' || c == ':' || c == ']' || c == '}'):
			if part := bytes.TrimSpace(whole[start:at]); len(part) > 0 {
				if err := visit(part); err != nil {
					return err
				}
			}
			start = at + 1
		}
	}
	return nil
}

func eachField(object []byte, visit func(name string, raw []byte) error) error {
	if object[0] != '{' {
		return errors.New("an object is due")
	}
	name, parts := "", 0
	return eachPart(object, func(raw []byte) error {
		parts++
		if parts > 2*maxFields {
			return fmt.Errorf("the object has more than the limit of %d fields", maxFields)
		}
		if parts%2 == 0 {
			return visit(name, raw)
		}
		name = jsonText(raw)
		return nil
	})
}

func appendAttributes(attributes *[]corpus.Attribute, raw []byte) error {
	return eachField(raw, func(name string, value []byte) error {
		*attributes = append(*attributes, corpus.Attribute{Name: name, Value: jsonText(value)})
		return nil
	})
}

// jsonText returns a string's value, "" for null, and anything else as written.
func jsonText(raw []byte) string {
	if raw[0] == '"' && bytes.IndexByte(raw, '\\') < 0 {
		return textio.NFC(string(raw[1 : len(raw)-1]))
	}
	var text string
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return textio.NFC(text)
}

// jsonStrings takes numbers too, as a layer of heads or classes has them.
func jsonStrings(list []byte) (values []string, err error) {
	errShape := errors.New("a list of strings is due, with one sentence a line")
	if list[0] != '[' {
		return nil, errShape
	}
	values = make([]string, 0, min(bytes.Count(list, []byte{','})+1, corpus.MaxSentenceTokens))
	err = eachPart(list, func(raw []byte) error {
		switch {
		case raw[0] == '[' || raw[0] == '{':
			return errShape
		case len(values) == corpus.MaxSentenceTokens:
			return errLongSentence
		}
		values = append(values, jsonText(raw))
		return nil
	})
	return values, err
}

func jsonBrackets(list []byte) (brackets []corpus.Bracket, err error) {
	err = eachPart(list, func(object []byte) error {
		if len(brackets) == maxNodes {
			return errManyBrackets
		}
		brackets = append(brackets, corpus.Bracket{})
		return eachField(object, func(name string, raw []byte) error {
			return setBracket(&brackets[len(brackets)-1], name, jsonText(raw))
		})
	})
	corpus.SortBrackets(brackets)
	return brackets, err
}

func setBracket(b *corpus.Bracket, field, value string) error {
	switch field {
	case "label":
		b.Label = value
	case "start", "end":
		x, err := strconv.ParseFloat(value, 64) // data frames write 2 as 2.0
		switch {
		case err != nil || float64(int(x)) != x:
			return fmt.Errorf("the %s %s is not a whole number", field, excerpt(value))
		case field == "start":
			b.Start = int(x)
		default:
			b.End = int(x)
		}
	case "confidence":
		x, err := strconv.ParseFloat(value, 32)
		if inRange := x >= 0 && x <= 1; value != "" && (err != nil || !inRange) {
			return fmt.Errorf("the confidence %s is not from 0 to 1", excerpt(value))
		}
		b.Confidence = float32(x)
	}
	return nil
}
