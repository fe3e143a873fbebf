package schema

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// charset is the characters of a text setting. A space pads the text.
type charset struct {
	codes map[rune]uint16
	runes map[uint16]rune // the lowest, where characters share a code
}

// newCharset takes runs of characters with the code of each run's first.
func newCharset(runs map[string]int) *charset {
	c := &charset{codes: map[rune]uint16{}, runes: map[uint16]rune{}}
	for _, run := range slices.Sorted(maps.Keys(runs)) {
		for i, r := range []rune(run) {
			code := uint16(runs[run] + i)
			c.codes[r] = code
			if other, taken := c.runes[code]; !taken || r < other {
				c.runes[code] = r
			}
		}
	}
	return c
}

func (c *charset) legal(p Pattern) bool {
	return !slices.ContainsFunc(p, func(code uint16) bool { return c.runes[code] == 0 })
}

func (c *charset) describe() string {
	all := string(slices.Sorted(maps.Keys(c.codes)))
	all = strings.NewReplacer(" ", "space ", "0123456789", " 0-9 ",
		"ABCDEFGHIJKLMNOPQRSTUVWXYZ", " A-Z ", "abcdefghijklmnopqrstuvwxyz", " a-z ").Replace(all)
	return strings.Join(strings.Fields(all), " ")
}

func (s *Setting) encodeText(v Value) (Pattern, error) {
	if v.kind != kindText && v.kind != kindNumber {
		return nil, s.problem("must be a string", "The %s takes %s.", s.model.Name, s.Takes())
	}
	text := []rune(strings.TrimRight(strings.ReplaceAll(v.text, "\u00a0", " "), " "))
	if len(text) > len(s.Fields) {
		return nil, s.problem("is too long", "It has %d characters, and the %s takes %d.", len(text), s.model.Name, len(s.Fields))
	}
	p := slices.Repeat(Pattern{s.charset.codes[' ']}, len(s.Fields))
	for i, r := range text {
		code, ok := s.charset.codes[r]
		if !ok {
			advice := ""
			if _, upper := s.charset.codes[unicode.ToUpper(r)]; upper {
				advice = " Write it in capitals."
			}
			return nil, s.problem("has a character that the camera lacks",
				"The %s has no %q (character %d).%s It takes %s.", s.model.Name, r, i+1, advice, s.Takes())
		}
		p[i] = code
	}
	return p, nil
}

func (s *Setting) decodeText(p Pattern) Value {
	text := make([]rune, len(p))
	for i, code := range p {
		if text[i] = s.charset.runes[code]; text[i] == 0 {
			text[i] = utf8.RuneError
		}
	}
	return Text(strings.TrimRight(string(text), " "))
}
