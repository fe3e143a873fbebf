package schema

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

type valueKind int

const (
	kindNone valueKind = iota
	kindBool
	kindNumber
	kindText
	kindRaw
)

// Value is a setting's value as people write it. The zero Value is unknown.
// Values are comparable.
type Value struct {
	kind valueKind
	text string
}

// Bool returns on or off.
func Bool(on bool) Value { return Value{kindBool, strconv.FormatBool(on)} }

// Number returns a plain number.
func Number(n float64) Value {
	format := byte('f')
	if size := math.Abs(n); size > 1e15 || size < 1e-9 && n != 0 {
		format = 'g'
	}
	return Value{kindNumber, strconv.FormatFloat(n, format, -1, 64)}
}

// Text returns a name, a quantity such as "1/240s", or the text of a title.
func Text(s string) Value { return Value{kindText, s} }

// Raw returns a bit pattern.
func Raw(bits int) Value { return Value{kindRaw, fmt.Sprintf("raw(%d)", bits)} }

// ValueOf converts an HCL boolean, number or string.
func ValueOf(v cty.Value) (Value, bool) {
	if v.IsNull() || !v.IsKnown() {
		return Value{}, false
	}
	switch v.Type() {
	case cty.Bool:
		return Bool(v.True()), true
	case cty.Number:
		n, _ := v.AsBigFloat().Float64()
		return Number(n), !math.IsInf(n, 0)
	case cty.String:
		return Text(v.AsString()), true
	}
	return Value{}, false
}

// IsZero reports whether the value is unknown.
func (v Value) IsZero() bool { return v.kind == kindNone }

// String returns the value without quotes.
func (v Value) String() string { return v.text }

// HCL returns the value as it is written in a configuration.
func (v Value) HCL() string {
	switch v.kind {
	case kindNone:
		return "null"
	case kindText:
		return string(hclwrite.TokensForValue(cty.StringVal(v.text)).Bytes())
	}
	return v.text
}

// MarshalJSON writes a boolean, a number, a string or null. A bit pattern is
// the string "raw(N)", which every setting but a text reads back as such.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.kind == kindText || v.kind == kindRaw {
		return json.Marshal(v.text)
	}
	return []byte(v.HCL()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	var (
		on     bool
		number float64
		text   string
	)
	switch {
	case string(data) == "null":
		*v = Value{}
	case json.Unmarshal(data, &on) == nil:
		*v = Bool(on)
	case json.Unmarshal(data, &number) == nil:
		*v = Number(number)
	case json.Unmarshal(data, &text) == nil:
		*v = Text(text)
	default:
		return errors.New("a value must be a boolean, a number or a string")
	}
	return nil
}
