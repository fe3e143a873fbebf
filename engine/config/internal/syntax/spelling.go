package syntax

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zclconf/go-cty/cty"
)

const (
	wrongQuotes = "“”„‟«»‘’‚'`"
	// longestSpelling bounds the search for the end of a misspelled value.
	longestSpelling = 256

	unitNames = `(?i:sec|ms|us|µs|μs|s|db|hz|mv|v|k|ire)`
)

var (
	quantityForm = regexp.MustCompile(`^([+-]?\d+(?:\.\d+)?(?: ?/ ?\d+(?:\.\d+)?)?[ \x{a0}]?(?:` + unitNames + `\b|%))(\s*[-\w(]?)`)
	commaForm    = regexp.MustCompile(`^((?:1/)?\d+(?:,\d+)+(?: ?` + unitNames + `)?)[ \t]*(?:[\n#}]|//|$)`)
	wordForm     = regexp.MustCompile(`^\d+(?:\.\d+)?(?:[eE][+-]\d+)?\w*(?:\[h\])?`)
	numberForm   = regexp.MustCompile(`^(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?(\d+))?$`)
	bareHexForm  = regexp.MustCompile(`^(?i)([0-9a-f]+)(h|\[h\])?$`)

	escapeForm = regexp.MustCompile(`\\(?:[nrt"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})`)
	pathForm   = regexp.MustCompile(`^(?:[A-Za-z]:|\.\.?|\\\\[\w.?-]+)\\|^[^,;]*\.[A-Za-z]{2,6}$`)
)

// number takes a word that starts with a digit, or with a sign before one.
func (s *scanner) number(rest []byte) {
	rest = rest[:min(len(rest), longestSpelling)]
	digits := len(rest) - len(bytes.TrimLeft(rest, "0123456789"))
	if digits > 0 && digits < maxDigits && (digits == 1 || rest[0] != '0') && (digits == len(rest) || rest[digits] == '\n') {
		s.offset += digits
		return
	}
	// A percent sign before an operand is the remainder operator.
	if m := quantityForm.FindSubmatch(rest); m != nil && (m[1][len(m[1])-1] != '%' || len(bytes.TrimSpace(firstLine(m[2]))) == 0) {
		s.mask(len(m[1]), cty.StringVal(string(m[1])))
		return
	}
	if digits == 0 {
		s.offset++
		return
	}
	if kind := s.inside(); kind == 0 || kind == '{' {
		if m := commaForm.FindSubmatch(rest); m != nil {
			s.comma(string(m[1]))
			return
		}
	}
	s.word(string(wordForm.Find(rest)))
}

func (s *scanner) comma(word string) {
	readings := strings.Replace(word, ",", ".", 1)
	if _, after, _ := strings.Cut(word, ","); word[0] != '0' && len(after)-len(strings.TrimLeft(after, "0123456789")) == 3 {
		readings += " or " + strings.ReplaceAll(word, ",", "")
	}
	s.refuse(len(word), "a number cannot have a comma", "Write %s.", readings)
}

func (s *scanner) word(word string) {
	number, hex := numberForm.FindStringSubmatch(word), bareHexForm.FindStringSubmatch(word)
	switch {
	case len(word) > maxDigits, number != nil && len(number[1]) > 2 && (hex == nil || len(number[1]) > 4):
		s.refuse(len(word), "this number is too large or too small", "A number has at most %d digits, and two in its exponent. Put text in quotes.", maxDigits)
	case strings.HasPrefix(strings.ToLower(word), "0x"):
		if n, err := strconv.ParseUint(word[2:], 16, 64); err == nil {
			s.mask(len(word), cty.NumberUIntVal(n))
		} else {
			s.refuse(len(word), word+" is not a hex number", "After 0x come at most 16 of 0-9 and A-F.")
		}
	case number != nil && (number[1] == "" || hex == nil):
		s.offset += len(word)
	case hex != nil:
		decimal := ""
		if n, err := strconv.ParseFloat(word, 64); err == nil && n < 1e15 {
			decimal = strconv.FormatFloat(n, 'f', -1, 64) + " for the decimal number, "
		}
		s.refuse(len(word), word+" can be read in several ways", "Write %s0x%s for hex, or %q for text such as a serial number.",
			decimal, strings.ToUpper(hex[1]), word)
	default:
		s.refuse(len(word), word+" is not a number", "Write a number without leading zeros, or %q in quotes.", word)
	}
}

// quotes takes a string between quotation marks that HCL does not know.
func (s *scanner) quotes(rest []byte, width int) {
	inner := firstLine(rest[width:min(len(rest), longestSpelling)])
	length := width + len(inner)
	if end := bytes.IndexAny(inner, wrongQuotes+`"`); end >= 0 {
		_, closing := utf8.DecodeRune(inner[end:])
		inner, length = inner[:end], width+end+closing
	}
	s.refuse(length, "a string needs straight double quotes", `Write "%s".`, cmp.Or(string(inner), "TEXT"))
}

// backslashes takes a string whose backslashes are not meant as escapes, and
// reports whether there was one. In "C:\new\table.csv" they are valid ones.
func (s *scanner) backslashes(rest []byte) bool {
	end := bytes.IndexAny(rest[1:], "\"\n")
	if end < 0 || rest[1+end] != '"' || bytes.IndexByte(rest[1:1+end], '\\') < 0 || end > 16*longestSpelling {
		return false
	}
	inner := string(rest[1 : 1+end])
	if strings.Count(inner, "{") != strings.Count(inner, "}") {
		return false // the quote belongs to an interpolation
	}
	single := strings.Contains(strings.ReplaceAll(inner, `\\`, ""), `\`)
	invalid := strings.Contains(escapeForm.ReplaceAllString(inner+`"`, ""), `\`)
	isPath := pathForm.MatchString(inner)
	if !invalid && (!single || !isPath) {
		return false
	}
	advice := `Write "` + strings.ReplaceAll(inner, `\`, `\\`) + `"`
	if device, ok := strings.CutPrefix(inner, `\\.\`); ok {
		advice = `Write "` + device + `" or "` + strings.ReplaceAll(inner, `\`, `\\`) + `"`
	} else if isPath {
		advice += ` or "` + strings.ReplaceAll(inner, `\`, "/") + `"`
	}
	s.refuse(end+2, "a backslash in a string must be doubled", "%s.", advice)
	return true
}
