package schema

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/gocty"
)

// maxNumber keeps the sums of ranges and zeros far from overflow.
const maxNumber = 1 << 29

// domain builds the values of a setting, or of one of its variants. With none
// given, it is a boolean if it has one bit or says which value is on, else a number.
func (b *builder) domain(width int, spec *settingSpec, values variantSpec) *domain {
	d := &domain{width: width, on: 1, zero: spec.Zero, ends: spec.Ends}
	if spec.On != nil {
		d.on = *spec.On
	}
	for pair := range slices.Chunk(values.Numbers, 2) {
		d.ranges = append(d.ranges, [2]int{pair[0], pair[len(pair)-1]})
	}
	var err error
	if d.names, err = readNames(values.Values); err == nil && values.Scale != nil {
		d.scale, err = newScale(values.Scale, spec.Log)
	}
	if len(d.names)+len(d.ranges) == 0 && d.scale == nil {
		if d.boolean = width == 1 || spec.On != nil; !d.boolean {
			d.ranges = [][2]int{{-d.zero, 1<<width - 1 - d.zero}}
		}
	}
	if err == nil {
		err = d.check(len(values.Numbers))
	}
	if err != nil {
		b.fail(spec.Range, "In %s, %v.", spec.Path, err)
		return nil
	}
	return d
}

func (d *domain) check(numbers int) error {
	if numbers%2 != 0 || d.on != 0 && d.on != 1 {
		return errors.New("range is pairs of a lowest and a highest number, and on is 0 or 1")
	}
	if d.zero < -maxNumber || d.zero > maxNumber {
		return fmt.Errorf("zero = %d does not fit %d bits", d.zero, d.width)
	}
	if d.scale != nil && len(d.ranges) > 0 {
		return errors.New("a scale and a range cannot be combined")
	}
	signed := slices.ContainsFunc(d.ranges, func(r [2]int) bool { return r[0]+d.zero < 0 })
	for _, r := range d.ranges {
		if half := 1 << (d.width - 1); r[0] > r[1] || r[0] < -maxNumber || r[1] > maxNumber || signed && (d.zero != 0 || r[0] < -half || r[1] >= half) {
			return fmt.Errorf("the range %d to %d does not fit %d bits", r[0], r[1], d.width)
		}
	}
	for _, r := range d.raws() {
		if r[0] < 0 || r[1] >= 1<<d.width {
			return fmt.Errorf("the bit patterns %d to %d do not fit %d bits", r[0], r[1], d.width)
		}
	}
	return d.checkNames()
}

// checkNames makes sure that each name leads back to its own bit pattern.
func (d *domain) checkNames() error {
	numbers := map[float64]bool{}
	for i, n := range d.names {
		if i > 0 && n.raw == d.names[i-1].raw {
			return fmt.Errorf("%q and %q are the same bit pattern", d.names[i-1].text, n.text)
		}
		text := normalize(n.text)
		if !strings.EqualFold(text, n.text) || rawForm.MatchString(text) {
			return fmt.Errorf("%q cannot be the name of a value", n.text)
		}
		if number, ok := parseNumber(text); ok {
			raw, inRange := d.rawOf(int(max(min(number, maxNumber+1), -maxNumber-1)))
			if numbers[number] || number == math.Trunc(number) && inRange && raw != n.raw {
				return fmt.Errorf("the number %s stands for two bit patterns", n.text)
			}
			numbers[number] = true
		}
	}
	return nil
}

// readNames takes a list of names counted from 0, or a map of names to bit patterns.
func readNames(v cty.Value) ([]name, error) {
	if !given(v) {
		return nil, nil
	}
	errForm := errors.New("values is a list of different names, or a map of names to bit patterns")
	if !isList(v) && !isMap(v) {
		return nil, errForm
	}
	var names []name
	seen := map[string]bool{}
	for key, element := range v.Elements() {
		if isMap(v) {
			key, element = element, key
		}
		var raw int
		text, ok := ValueOf(element)
		if !ok || gocty.FromCtyValue(key, &raw) != nil || seen[strings.ToLower(text.text)] {
			return nil, errForm
		}
		seen[strings.ToLower(text.text)] = true
		names = append(names, newName(text.text, raw))
	}
	slices.SortFunc(names, byRaw)
	return names, nil
}

func byRaw(a, b name) int { return a.raw - b.raw }

func newScale(points map[string]int, log bool) (*scale, error) {
	sc := &scale{log: log}
	for text, raw := range points {
		sc.points = append(sc.points, newName(text, raw))
	}
	slices.SortFunc(sc.points, byRaw)
	errForm := errors.New("a scale is two or more quantities of one unit that rise or fall with their bit patterns")
	if len(sc.points) < 2 {
		return nil, errForm
	}
	direction := byAmount(sc.first(), sc.last())
	for i, p := range sc.points {
		if p.unit == "" || p.unit != sc.first().unit || log && p.amount <= 0 || direction == 0 ||
			i > 0 && (p.raw == sc.points[i-1].raw || byAmount(sc.points[i-1], p) != direction) {
			return nil, errForm
		}
	}
	return sc, nil
}

// addSpellings gives a setting its further spellings. None may change what a value meant without it.
func (b *builder) addSpellings(s *Setting, spec *settingSpec) bool {
	var also spellings
	var err error
	if also.names, err = readNames(spec.AlsoValues); err == nil && spec.AlsoScale != nil {
		also.scale, err = newScale(spec.AlsoScale, false)
	}
	if err == nil && len(spec.Variants) > 0 && (also.scale != nil || also.names != nil) {
		err = errors.New("a setting with variants has no further spellings")
	}
	if err == nil {
		err = also.check(s)
	}
	if err != nil {
		b.fail(spec.Range, "In the further spellings of %s, %v.", spec.Path, err)
	}
	s.domain.also = also
	return err == nil
}

func (also spellings) check(s *Setting) error {
	d := s.domain
	for _, n := range also.names {
		if _, problem := s.encodeIn(d, Text(n.text)); problem == nil || !keyForm.MatchString(n.text) || !d.legal(n.raw) {
			return fmt.Errorf("%q must be a new word in lower case, for a legal bit pattern", n.text)
		}
	}
	if also.scale == nil {
		return nil
	}
	first, last := also.scale.first(), also.scale.last()
	covers := func(run [2]int) bool { return run[0] <= first.raw && last.raw <= run[1] }
	if len(d.ranges) == 0 || len(d.listed(first.unit)) > 0 || !slices.ContainsFunc(mergeRuns(d.raws()), covers) {
		return errors.New("also_scale is for a setting with a range, and covers only legal bit patterns")
	}
	return nil
}
