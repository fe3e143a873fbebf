package schema

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// quantity is an amount in a base unit: "s", "dB", "Hz", "V", "K", "%" or "IRE".
type quantity struct {
	amount float64
	unit   string
}

var units = map[string]quantity{
	"s": {1, "s"}, "sec": {1, "s"}, "ms": {1e-3, "s"}, "us": {1e-6, "s"}, "µs": {1e-6, "s"}, "μs": {1e-6, "s"},
	"db": {1, "dB"}, "hz": {1, "Hz"}, "v": {1, "V"}, "mv": {1e-3, "V"}, "k": {1, "K"}, "%": {1, "%"}, "ire": {1, "IRE"},
}

var (
	quantityForm  = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))(?: ?/ ?(\d+\.?\d*))? ?([\pL%]*)$`)
	thousandsForm = regexp.MustCompile(`^[+-]?(1/)?[1-9]\d{0,2}(,\d{3})+ ?\pL*$`)
)

// parseQuantity reads "4.17ms", "1/240s" or "12dB". A bare fraction is a time.
func parseQuantity(text string) (quantity, bool) {
	m := quantityForm.FindStringSubmatch(text)
	if m == nil {
		return quantity{}, false
	}
	amount, _ := strconv.ParseFloat(m[1], 64)
	unit := strings.ToLower(m[3])
	if m[2] != "" {
		divisor, _ := strconv.ParseFloat(m[2], 64)
		amount /= divisor
		if unit == "" {
			unit = "s"
		}
	}
	base, ok := units[unit]
	return quantity{amount * base.amount, base.unit}, ok && !math.IsInf(amount, 0) && !math.IsNaN(amount)
}

// withoutCommas returns what a number with commas may have meant. "1,250" has
// two readings, and camform picks neither.
func withoutCommas(text string) []string {
	var readings []string
	if thousandsForm.MatchString(text) {
		readings = append(readings, strings.ReplaceAll(text, ",", ""))
	}
	if point := strings.Replace(text, ",", ".", 1); point != text && quantityForm.MatchString(point) {
		readings = append(readings, point)
	}
	return readings
}

// spellings returns ways to write q, the more familiar and the shorter first.
func (q quantity) spellings() []string {
	var out []string
	for digits := 3; digits <= 9; digits++ {
		switch {
		case q.unit != "s" || q.amount >= 1:
			out = append(out, significant(q.amount, digits)+q.unit)
		case q.amount >= 1e-3:
			out = append(out, significant(q.amount*1e3, digits)+"ms")
		default:
			out = append(out, significant(q.amount*1e6, digits)+"us")
		}
	}
	return out
}

func significant(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// scale maps every raw value between its first and last point to a quantity.
type scale struct {
	points []name // by rising raw value; the amounts rise or fall throughout
	log    bool   // equal steps multiply the amount
}

func (sc *scale) first() name { return sc.points[0] }
func (sc *scale) last() name  { return sc.points[len(sc.points)-1] }

// describe gives the two ends, the smaller first.
func (sc *scale) describe() string {
	ends := []name{sc.first(), sc.last()}
	slices.SortFunc(ends, byAmount)
	return fmt.Sprintf("%q to %q", ends[0].text, ends[1].text)
}

func (sc *scale) axis(amount float64) float64 {
	if sc.log {
		return math.Log(amount)
	}
	return amount
}

// at returns the quantity of a raw value on the scale.
func (sc *scale) at(raw int) quantity {
	i := 1
	for i < len(sc.points)-1 && sc.points[i].raw < raw {
		i++
	}
	a, b := sc.points[i-1], sc.points[i]
	x := sc.axis(a.amount) + (sc.axis(b.amount)-sc.axis(a.amount))*float64(raw-a.raw)/float64(b.raw-a.raw)
	if sc.log {
		x = math.Exp(x)
	}
	return quantity{x, a.unit}
}

// nearest returns the step closest to amount. Half a step past either end
// still counts, and so does a time within the rounding of a printed figure.
func (sc *scale) nearest(amount float64) (int, bool) {
	for i := 1; i < len(sc.points); i++ {
		a, b := sc.points[i-1], sc.points[i]
		share := (sc.axis(amount) - sc.axis(a.amount)) / (sc.axis(b.amount) - sc.axis(a.amount))
		if raw := math.Round(float64(a.raw) + share*float64(b.raw-a.raw)); raw >= float64(a.raw) && raw <= float64(b.raw) {
			return int(raw), true
		}
	}
	for _, end := range []name{sc.first(), sc.last()} {
		if end.unit == "s" && math.Abs(amount/end.amount-1) <= 0.01 {
			return end.raw, true
		}
	}
	return 0, false
}

// text returns the shortest spelling that leads back to raw.
func (sc *scale) text(raw int) string {
	for _, p := range sc.points {
		if p.raw == raw {
			return p.text
		}
	}
	spellings := sc.at(raw).spellings()
	for _, text := range spellings {
		q, _ := parseQuantity(text)
		if back, ok := sc.nearest(q.amount); ok && back == raw {
			return text
		}
	}
	return spellings[len(spellings)-1]
}
