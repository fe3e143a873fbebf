// Package natural orders names as a person counts them, with cam-2 before cam-10.
package natural

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Compare orders two names. It compares runs of digits by their value, and the
// rest without regard to letter case. Names that tie in this way, such as cam-2
// and Cam-02, are ordered by their bytes, so only equal names compare as equal.
//
// The collate package of x/text can do the like, but its tables for every
// language would add more than a megabyte to the program.
func Compare(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		var order int
		if m, n := digits(x), digits(y); m > 0 && n > 0 {
			order, x, y = compareNumbers(x[:m], y[:n]), x[m:], y[n:]
		} else {
			r, m := utf8.DecodeRuneInString(x)
			s, n := utf8.DecodeRuneInString(y)
			order, x, y = cmp.Compare(unicode.ToLower(r), unicode.ToLower(s)), x[m:], y[n:]
		}
		if order != 0 {
			return order
		}
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

// digits counts the digits that text starts with.
func digits(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}

// compareNumbers works on the text, since a serial number can be too long for an integer.
func compareNumbers(x, y string) int {
	x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y))
}
