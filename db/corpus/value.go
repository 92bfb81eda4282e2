package corpus

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Kind is the type of a Value.
type Kind uint8

// The kinds of Value.
const (
	KindNull Kind = iota
	KindBool
	KindInt
	KindFloat
	KindText
)

// A Value is a cell of a result, an option or a parameter. The zero Value is null.
type Value struct {
	kind  Kind
	whole int64
	real  float64
	text  string
}

// Text returns s as a Value.
func Text(s string) Value { return Value{kind: KindText, text: s} }

// Int returns n as a Value.
func Int(n int) Value { return Value{kind: KindInt, whole: int64(n)} }

// Float returns x as a Value, or null if x is not finite.
func Float(x float64) Value {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Value{}
	}
	return Value{kind: KindFloat, real: x + 0} // adding 0 turns -0 into 0
}

// Rounded returns x, rounded to so many decimals, as a Value.
func Rounded(x float64, decimals int) Value {
	// Through text, so that halves round as printf rounds them in other tools.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'f', decimals, 64), 64)
	return Float(rounded)
}

// Bool returns b as a Value.
func Bool(b bool) Value {
	if b {
		return Value{kind: KindBool, whole: 1}
	}
	return Value{kind: KindBool}
}

// Kind returns the type of v.
func (v Value) Kind() Kind { return v.kind }

// IsNumber reports whether v is an integer or a float.
func (v Value) IsNumber() bool { return v.kind == KindInt || v.kind == KindFloat }

// Int returns a number without its fraction, and 0 for text and null.
func (v Value) Int() int { return int(v.whole) + int(v.real) }

// Float returns a number, and 0 for text and null.
func (v Value) Float() float64 { return float64(v.whole) + v.real }

// Bool reports whether v is true.
func (v Value) Bool() bool { return v.kind == KindBool && v.whole != 0 }

// String returns text as it is, numbers in decimal, and null as "".
func (v Value) String() string {
	switch v.kind {
	case KindBool:
		return strconv.FormatBool(v.Bool())
	case KindInt:
		return strconv.FormatInt(v.whole, 10)
	case KindFloat:
		return strconv.FormatFloat(v.real, 'f', -1, 64)
	default:
		return v.text
	}
}

// Compare orders values: null, then booleans, numbers by size, and text by bytes.
func (v Value) Compare(other Value) int {
	if v.kind != other.kind && v.IsNumber() && other.IsNumber() {
		return cmp.Compare(v.Float(), other.Float())
	}
	return cmp.Or(
		cmp.Compare(v.kind, other.kind),
		cmp.Compare(v.whole, other.whole),
		cmp.Compare(v.real, other.real),
		cmp.Compare(v.text, other.text),
	)
}

// MarshalJSON writes v as the JSON value of its kind.
func (v Value) MarshalJSON() ([]byte, error) {
	switch v.kind {
	case KindNull:
		return []byte("null"), nil
	case KindText:
		return json.Marshal(v.text)
	default:
		return []byte(v.String()), nil
	}
}

// UnmarshalJSON reads any JSON value but an array or an object.
func (v *Value) UnmarshalJSON(data []byte) error {
	text := string(data)
	switch {
	case text == "null":
		*v = Value{}
	case text == "true" || text == "false":
		*v = Bool(text == "true")
	case strings.HasPrefix(text, `"`):
		*v = Text("")
		return json.Unmarshal(data, &v.text)
	default:
		number, err := ParseNumber(text)
		*v = number
		return err
	}
	return nil
}

// ParseNumber reads a decimal number: an integer if it is written as one.
func ParseNumber(text string) (Value, error) {
	if n, err := strconv.Atoi(text); err == nil {
		return Int(n), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.ContainsAny(text, "xXnN_") { // ParseFloat also takes hexadecimal, inf and nan
		return Value{}, fmt.Errorf("%.40q is not a number", text)
	}
	return Float(x), nil
}

// A Table is a small result, held whole.
type Table struct {
	Columns []string
	Rows    [][]Value
}

// Add appends a row.
func (t *Table) Add(row ...Value) { t.Rows = append(t.Rows, row) }
