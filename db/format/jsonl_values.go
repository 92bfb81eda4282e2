package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/textio"
)

const maxFields = 10_000

type jsonBracket struct {
	Start      float64 `json:"start"` // data frames write 2 as 2.0
	End        float64 `json:"end"`
	Label      string  `json:"label"`
	Confidence float32 `json:"confidence"`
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
		start, end := int(b.Start), int(b.End)
		if float64(start) != b.Start || float64(end) != b.End {
			return nil, fmt.Errorf("%v to %v is not a span of tokens", b.Start, b.End)
		}
		if b.Confidence < 0 || b.Confidence > 1 {
			return nil, fmt.Errorf("the confidence %v is not from 0 to 1", b.Confidence)
		}
		brackets = append(brackets, corpus.Bracket{Start: start, End: end, Label: textio.NFC(b.Label), Confidence: b.Confidence})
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
