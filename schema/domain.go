package schema

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// domain is the legal values of a setting that is not a text: a boolean, or
// any mix of names with either a range of numbers or a scale.
type domain struct {
	width   int
	boolean bool
	on      int // the raw value of true
	names   []name
	ranges  [][2]int // as people write the numbers
	zero    int      // the raw value of the number 0; below it, two's complement
	ends    []string // what the lowest and the highest number mean
	scale   *scale
	also    spellings
}

// name is one named value. Its quantity has a unit if the name is one, like "1/60s".
type name struct {
	text string
	raw  int
	quantity
}

func newName(text string, raw int) name {
	n := name{text: text, raw: raw}
	if q, ok := parseQuantity(text); ok {
		n.quantity = q
	}
	return n
}

func (n name) is(number float64) bool {
	own, ok := parseNumber(strings.ToLower(n.text))
	return ok && own == number
}

// variant is the domain that a setting has in one mode.
type variant struct {
	when condition
	*domain
}

// rawOf returns the bit pattern of a number, if it is in range.
func (d *domain) rawOf(number int) (int, bool) {
	for _, r := range d.ranges {
		if r[0] <= number && number <= r[1] {
			return (number + d.zero) & (1<<d.width - 1), true
		}
	}
	return 0, false
}

func (d *domain) numberOf(raw int) (int, bool) {
	for _, number := range []int{raw - d.zero, raw - 1<<d.width} {
		if back, ok := d.rawOf(number); ok && back == raw {
			return number, true
		}
	}
	return 0, false
}

func (d *domain) nameOf(raw int) (name, bool) {
	i := slices.IndexFunc(d.names, func(n name) bool { return n.raw == raw })
	if i < 0 {
		return name{}, false
	}
	return d.names[i], true
}

func (d *domain) onScale(raw int) bool {
	return d.scale != nil && d.scale.first().raw <= raw && raw <= d.scale.last().raw
}

func (d *domain) legal(raw int) bool {
	_, named := d.nameOf(raw)
	_, numbered := d.numberOf(raw)
	return named || numbered || d.onScale(raw) || d.boolean && (raw == 0 || raw == 1)
}

func (d *domain) decode(raw int) Value {
	if n, ok := d.nameOf(raw); ok {
		if number, err := strconv.ParseFloat(n.text, 64); err == nil && Number(number).text == n.text {
			return Number(number)
		}
		return Text(n.text)
	}
	if number, ok := d.numberOf(raw); ok {
		return Number(float64(number))
	}
	switch {
	case d.onScale(raw):
		return Text(d.scale.text(raw))
	case d.boolean && raw <= 1:
		return Bool(raw == d.on)
	}
	return Raw(raw)
}

// size returns what rules compare: the quantity, else the number.
func (d *domain) size(raw int) float64 {
	if d.onScale(raw) {
		return d.scale.at(raw).amount
	}
	if number, ok := d.numberOf(raw); ok {
		return float64(number)
	}
	return float64(raw)
}

// raws returns the legal bit patterns as unsorted runs.
func (d *domain) raws() [][2]int {
	var runs [][2]int
	if d.boolean {
		runs = append(runs, [2]int{0, 1})
	}
	for _, n := range d.names {
		runs = append(runs, [2]int{n.raw, n.raw})
	}
	for _, r := range d.ranges {
		low, high := r[0]+d.zero, r[1]+d.zero
		if low < 0 {
			runs = append(runs, [2]int{low + 1<<d.width, min(high, -1) + 1<<d.width})
		}
		if high >= 0 {
			runs = append(runs, [2]int{max(low, 0), high})
		}
	}
	if d.scale != nil {
		runs = append(runs, [2]int{d.scale.first().raw, d.scale.last().raw})
	}
	return runs
}

func mergeRuns(runs [][2]int) [][2]int {
	slices.SortFunc(runs, func(a, b [2]int) int { return a[0] - b[0] })
	var merged [][2]int
	for _, r := range runs {
		if last := len(merged) - 1; last >= 0 && r[0] <= merged[last][1]+1 {
			merged[last][1] = max(merged[last][1], r[1])
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// describe lists the legal values, with at most limit names.
func (d *domain) describe(limit int) string {
	if d.boolean {
		return "true or false"
	}
	var parts []string
	for i, r := range d.ranges {
		low, high := strconv.Itoa(r[0]), strconv.Itoa(r[1])
		if len(d.ends) == 2 && i == len(d.ranges)-1 {
			low, high = fmt.Sprintf("%s (%s)", low, d.ends[0]), fmt.Sprintf("%s (%s)", high, d.ends[1])
		}
		if r[0] != r[1] {
			low += " to " + high
		}
		parts = append(parts, low)
	}
	if d.scale != nil {
		parts = append(parts, d.scale.describe())
	}
	for i, n := range d.names {
		if i == limit {
			parts = append(parts, fmt.Sprintf("one of %d more", len(d.names)-limit))
			break
		}
		parts = append(parts, d.decode(n.raw).HCL())
	}
	return either(parts) + d.also.describe()
}

func byAmount(a, b name) int { return cmp.Compare(a.amount, b.amount) }

// listed returns the names that are quantities in unit, the smallest first.
func (d *domain) listed(unit string) []name {
	list := slices.DeleteFunc(slices.Clone(d.names), func(n name) bool { return n.unit != unit })
	slices.SortFunc(list, byAmount)
	return list
}

// closest returns the entry of list that q is, allowing for a rounded figure
// such as 16.7ms for 1/60s.
func closest(list []name, q quantity) (name, bool) {
	miss := func(n name) float64 { return math.Abs(n.amount - q.amount) }
	best := slices.MinFunc(list, func(a, b name) int { return cmp.Compare(miss(a), miss(b)) })
	tolerance := 1e-9
	if q.unit == "s" {
		tolerance = 0.005
	}
	return best, miss(best) <= tolerance*math.Abs(best.amount)
}

// neighbors names the entries of list on either side of q.
func neighbors(list []name, q quantity) string {
	i, _ := slices.BinarySearchFunc(list, name{quantity: q}, byAmount)
	var near []string
	for _, n := range list[max(i-1, 0):min(i+1, len(list))] {
		near = append(near, strconv.Quote(n.text))
	}
	return strings.Join(near, " and ")
}
