package schema

import (
	"fmt"
	"strconv"
)

// Amount returns a limit such as "400mV" as a number in the reading's unit.
func (r Reading) Amount(v Value) (float64, error) {
	text := normalize(v.text)
	number, isNumber := parseNumber(text)
	q, isQuantity := parseQuantity(text)
	switch {
	case isNumber && r.Unit == "":
		return number, nil
	case r.Unit == "":
		return 0, fmt.Errorf("the reading %s is a plain number without a unit", r.Name)
	case isNumber:
		return 0, fmt.Errorf("the reading %s is in %s, so write the unit too: %q", r.Name, r.Unit, shorten(text)+r.Unit)
	case !isQuantity || q.unit != r.Unit:
		return 0, fmt.Errorf("the reading %s is in %s, as in %q", r.Name, r.Unit, "0.5"+r.Unit)
	}
	// Without rounding, 570mV would be a hair above 0.57V.
	return strconv.ParseFloat(significant(q.amount, 12), 64)
}
