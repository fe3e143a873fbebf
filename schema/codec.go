package schema

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// namesInErrors is how many named values an error lists.
const namesInErrors = 16

var (
	rawForm     = regexp.MustCompile(`^raw\( ?(\S+?) ?\)$`)
	decimalForm = regexp.MustCompile(`^[+-]?(0|[1-9]\d*)?(\.\d+)?(e[+-]\d\d+)?$`)
	hexForm     = regexp.MustCompile(`^[+-]?0x[0-9a-f]+$`)
	// Manuals print hex as 1E3, 010, 1Fh or 1F[h], which look like other things.
	bareHexForm = regexp.MustCompile(`^(\d[0-9a-f]*)(h|\[h\])?$`)

	dashes      = strings.NewReplacer("−", "-", "–", "-")
	switchWords = map[string]bool{"true": true, "on": true, "yes": true, "false": false, "off": false, "no": false}
)

// Encode returns the bits of a value, or a *Problem. Where the meaning depends
// on a mode that state does not know, a value of any mode is taken.
func (s *Setting) Encode(v Value, state State) (Pattern, error) {
	if s.IsText() {
		return s.encodeText(v)
	}
	var first *Problem
	for _, d := range s.domains(state) {
		raw, problem := s.encodeIn(d, v)
		if problem == nil {
			return s.split(raw), nil
		}
		if first == nil {
			first = problem
		}
	}
	return nil, first
}

// Decode returns the value that Encode turns back into p. Bits that are not
// legal come back as a Raw value, or with U+FFFD in a text.
func (s *Setting) Decode(p Pattern, state State) Value {
	if s.IsText() {
		return s.decodeText(p)
	}
	raw := s.join(p)
	for _, d := range s.domains(state) {
		if d.legal(raw) {
			return d.decode(raw)
		}
	}
	return Raw(raw)
}

// Exact returns a value that stands for p in every mode.
func (s *Setting) Exact(p Pattern) Value {
	if len(s.variants) > 0 {
		return Raw(s.join(p))
	}
	return s.Decode(p, nil)
}

// Legal reports whether p may be written, in some mode that state allows.
func (s *Setting) Legal(p Pattern, state State) bool {
	if len(p) != len(s.Fields) {
		return false
	}
	if s.IsText() {
		return s.charset.legal(p)
	}
	raw := s.join(p)
	return slices.Equal(s.split(raw), p) && slices.ContainsFunc(s.domains(state), func(d *domain) bool { return d.legal(raw) })
}

// RawRanges returns the legal bit patterns of all modes as inclusive runs.
// A text has none.
func (s *Setting) RawRanges() [][2]int {
	var runs [][2]int
	for _, d := range s.domains(nil) {
		runs = append(runs, d.raws()...)
	}
	return mergeRuns(runs)
}

// Takes describes the legal values in words, mode by mode.
func (s *Setting) Takes() string {
	if s.IsText() {
		return fmt.Sprintf("up to %d characters: %s", len(s.Fields), s.charset.describe())
	}
	text := s.domain.describe(math.MaxInt)
	for _, v := range s.variants {
		text += fmt.Sprintf("; where %s: %s", v.when, v.describe(math.MaxInt))
	}
	return text
}

// domains returns those that may apply in state.
func (s *Setting) domains(state State) []*domain {
	if s.IsText() {
		return nil
	}
	var open []*domain
	for _, v := range s.variants {
		holds, known := v.when.eval(state)
		if holds {
			return append(open, v.domain)
		}
		if !known {
			open = append(open, v.domain)
		}
	}
	return append([]*domain{s.domain}, open...)
}

// normalize undoes what word processors and habits do to a value.
func normalize(text string) string {
	return dashes.Replace(strings.ToLower(strings.Join(strings.Fields(text), " ")))
}

func (s *Setting) encodeIn(d *domain, v Value) (int, *Problem) {
	// Most values are a whole number or a name as the model spells it, and need none of the parsing below.
	if v.kind == kindNumber && len(d.names) == 0 {
		if number, err := strconv.Atoi(v.text); err == nil {
			return s.encodeNumber(d, float64(number))
		}
	}
	if i := slices.IndexFunc(d.names, func(n name) bool { return n.text == v.text }); i >= 0 {
		return d.names[i].raw, nil
	}
	text := normalize(v.text)
	if m := rawForm.FindStringSubmatch(text); m != nil {
		if raw, ok := parseNumber(m[1]); ok && raw == math.Trunc(raw) && raw >= 0 && raw < 1<<31 && d.legal(int(raw)) {
			return int(raw), nil
		}
		return 0, s.problem("is out of range", "The %s takes %s%s.", s.model.Name, describeRuns(mergeRuns(d.raws())), s.modeOf(d))
	}
	if on, ok := switchWords[text]; ok && d.boolean {
		if on {
			return d.on, nil
		}
		return 1 - d.on, nil
	}
	number, isNumber := parseNumber(text)
	for _, n := range d.names {
		if strings.EqualFold(n.text, text) || isNumber && n.is(number) {
			return n.raw, nil
		}
	}
	if isNumber {
		return s.encodeNumber(d, number)
	}
	if raw, ok := d.also.encode(text); ok && raw < 0 {
		return 0, s.problem("is out of range", "%s", s.takes(d))
	} else if ok {
		return raw, nil
	}
	if q, ok := parseQuantity(text); ok {
		return s.encodeQuantity(d, q)
	}
	return 0, s.problem("cannot be "+shorten(v.HCL()), "%s%s", hint(d, text), s.takes(d))
}

func (s *Setting) encodeNumber(d *domain, number float64) (int, *Problem) {
	whole := math.Round(number)
	switch {
	case len(d.ranges) == 0 && d.scale != nil:
		return 0, s.problem("needs a unit", "%s For a step number, write raw(N).", s.takes(d))
	case len(d.ranges) == 0:
		return 0, s.problem("cannot be "+Number(number).text, "%s", s.takes(d))
	case math.Abs(number-whole) > 1e-9: // 0.063*1000 misses 63 by less
		return 0, s.problem("must be a whole number", "%s", s.takes(d))
	}
	if raw, ok := d.rawOf(int(max(min(whole, 1<<30), -1<<30))); ok {
		return raw, nil
	}
	return 0, s.problem("is out of range", "%s", s.takes(d))
}

func (s *Setting) encodeQuantity(d *domain, q quantity) (int, *Problem) {
	if d.scale != nil && d.scale.first().unit == q.unit {
		if raw, ok := d.scale.nearest(q.amount); ok {
			return raw, nil
		}
		return 0, s.problem("is out of range", "%s", s.takes(d))
	}
	list := d.listed(q.unit)
	if len(list) == 0 {
		return 0, s.problem("is not given in "+q.unit, "%s", s.takes(d))
	}
	if n, ok := closest(list, q); ok {
		return n.raw, nil
	}
	return 0, s.problem("is not on the camera's list", "Nearest on the list: %s. %s", neighbors(list, q), s.takes(d))
}

func (s *Setting) takes(d *domain) string {
	return fmt.Sprintf("The %s takes %s%s.", s.model.Name, d.describe(namesInErrors), s.modeOf(d))
}

func (s *Setting) modeOf(d *domain) string {
	for _, v := range s.variants {
		if v.domain == d {
			return " where " + v.when.String()
		}
	}
	if len(s.variants) > 0 {
		return " unless " + s.variantsWhen().String()
	}
	return ""
}

func (s *Setting) variantsWhen() condition {
	var all condition
	for _, v := range s.variants {
		all = append(all, v.when...)
	}
	return all
}

// parseNumber reads plain decimal and 0x numbers, and nothing that might be
// hex without its prefix.
func parseNumber(text string) (float64, bool) {
	if hexForm.MatchString(text) {
		text += "p0"
	} else if !decimalForm.MatchString(text) {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

// hint suggests the right spelling of what could not be read.
func hint(d *domain, text string) string {
	meant := withoutCommas(text)
	if m := bareHexForm.FindStringSubmatch(text); m != nil {
		meant = []string{"0x" + strings.ToUpper(m[1])}
		if number, err := strconv.ParseFloat(m[1], 64); err == nil && m[2] == "" && number < 1e9 {
			meant = append(meant, Number(number).text)
		}
	}
	if len(meant) == 0 {
		var names []string
		for _, n := range slices.Concat(d.names, d.also.names) {
			names = append(names, n.text)
		}
		if near := Nearest(text, names); near != "" {
			meant = []string{near}
		}
	}
	if len(meant) == 0 {
		return ""
	}
	for i := range meant {
		meant[i] = strconv.Quote(shorten(meant[i]))
	}
	return "Did you mean " + either(meant) + "? "
}

func describeRuns(runs [][2]int) string {
	var parts []string
	for i, r := range runs {
		switch {
		case i == namesInErrors:
			return either(append(parts, "more"))
		case r[0] == r[1]:
			parts = append(parts, Raw(r[0]).text)
		default:
			parts = append(parts, Raw(r[0]).text+" to "+Raw(r[1]).text)
		}
	}
	return either(parts)
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > 48 {
		return string(runes[:45]) + "..."
	}
	return text
}

// Rate returns the serial rate that a value of the Baud setting stands for, or 0.
func (s *Setting) Rate(p Pattern) int {
	var rate int
	_, _ = fmt.Sscanf(s.Decode(p, nil).text, "%d", &rate)
	return rate
}
