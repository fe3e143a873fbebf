package schema

import (
	"errors"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

const maxKeys = 1024

var (
	fieldForm = regexp.MustCompile(`^([0-9A-Fa-f]{1,4})(?:-([0-9A-Fa-f]{1,4}))?(?:\.(\d\d?)(?:-(\d\d?))?)?$`)
	runForm   = regexp.MustCompile(`^(\d{1,4})-(\d{1,4})$`)
	keyForm   = regexp.MustCompile(`^[a-z0-9_]+$`)
)

// parseFields reads bit notation: words such as "1D" (a cell), "1E.3" (a bit),
// "7B.6-4" (bits) and "A0-FF" (cells). Addresses are hex.
func parseFields(text string, width int) ([]Field, error) {
	var fields []Field
	for word := range strings.FieldsSeq(text) {
		m := fieldForm.FindStringSubmatch(word)
		if m == nil {
			return nil, fmt.Errorf(`%q is not like "1D", "1E.3", "7B.6-4" or "A0-FF"`, word)
		}
		first, last := span(m[1], m[2], 16)
		low, high := 0, width-1
		if m[3] != "" {
			low, high = span(m[3], m[4], 10)
		}
		if high >= width {
			return nil, fmt.Errorf("%q names bit %d of a cell of %d bits", word, high, width)
		}
		if len(fields)+last-first > 1<<16 {
			return nil, errors.New("there are too many cells")
		}
		fields = slices.Grow(fields, last-first+1)
		for address := first; address <= last; address++ {
			fields = append(fields, Field{address, uint16(1<<(high+1) - 1<<low)})
		}
	}
	return fields, nil
}

// span returns two matched numbers in rising order; the second may be missing.
func span(a, b string, base int) (low, high int) {
	if b == "" {
		b = a
	}
	x, _ := strconv.ParseInt(a, base, 32)
	y, _ := strconv.ParseInt(b, base, 32)
	return int(min(x, y)), int(max(x, y))
}

func parseAddresses(text string) ([]int, error) {
	fields, err := parseFields(text, 16)
	addresses := make([]int, len(fields))
	for i, f := range fields {
		addresses[i] = f.Address
	}
	return addresses, err
}

// String returns the field in the notation of model files.
func (f Field) String() string {
	low, high := bits.TrailingZeros16(f.Mask), bits.Len16(f.Mask)-1
	if low == high {
		return fmt.Sprintf("%02X.%d", f.Address, low)
	}
	return fmt.Sprintf("%02X.%d-%d", f.Address, high, low)
}

// shifted returns the field n bits further on in a zone of cells of width bits.
func (f Field) shifted(n, width int) (Field, bool) {
	low := bits.TrailingZeros16(f.Mask)
	position := f.Address*width + low + n
	mask := int(f.Mask) >> low << (position % width)
	return Field{position / width, uint16(mask)}, mask < 1<<width
}

func parseKeys(v keysSpec) ([]string, error) {
	if !given(v) {
		return nil, nil
	}
	var keys []string
	for _, element := range oneOrMany(v) {
		if !given(element) || element.Type() != cty.String {
			return nil, errors.New(`keys are strings, such as "0-27" or ["a", "b"]`)
		}
		text := element.AsString()
		if m := runForm.FindStringSubmatch(text); m != nil {
			first, last := span(m[1], m[2], 10)
			for i := first; i <= last; i++ {
				keys = append(keys, strconv.Itoa(i))
			}
		} else if keyForm.MatchString(text) {
			keys = append(keys, text)
		} else {
			return nil, fmt.Errorf("the key %q is not made of lower-case letters, digits and _", text)
		}
		if len(keys) > maxKeys {
			return nil, fmt.Errorf("there are more than %d keys", maxKeys)
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(keys)))) != len(keys) {
		return nil, errors.New("a key is given twice")
	}
	return keys, nil
}
