package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

const months = `jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?`

var (
	// plainNumber is what a spreadsheet shows as it was written.
	plainNumber = regexp.MustCompile(`^(0|-?[1-9]\d{0,10}|-?(0|[1-9]\d{0,5})\.\d{0,5}[1-9])$`)
	// converted is what it would take for another number, a date or a time: 007, 1E3,
	// 3-4, MARCH1, 12AM. Such a cell has only digits, signs and the words of a date.
	converted = regexp.MustCompile(`(?i)^([\d\s.,:/%()+\p{Sc}-]|\de[+-]?\d|\d(\s*[ap]m|\s+[ap]\b|st|nd|rd|th)|` + months + `)+$`)
	// special is an error value, or starts with the apostrophe that a spreadsheet hides.
	special = regexp.MustCompile(`(?i)^('|#(n/a|[a-z0-9/]+[!?])$)`)
	// formula is how a formula starts.
	formula = regexp.MustCompile(`^[\s\p{Z}\p{C}"]*[=+\-@＝＋－＠]`)
)

// sheet writes CSV that is safe to open in a spreadsheet: no cell is a formula,
// and none loses a digit. Such a cell gets an apostrophe in front.
type sheet struct{ csv *csv.Writer }

// newSheet starts with a byte-order mark, without which Excel does not read UTF-8.
func newSheet(w io.Writer, header ...string) sheet {
	s := sheet{csv.NewWriter(w)}
	header[0] = "\uFEFF" + header[0]
	_ = s.csv.Write(header) // an error stays until close
	return s
}

// row adds a row. An error stays until close.
func (s sheet) row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = asText(cell)
	}
	_ = s.csv.Write(safe)
}

func (s sheet) close() error {
	s.csv.Flush()
	return s.csv.Error()
}

func asText(cell string) string {
	cell = strings.ToValidUTF8(cell, "\uFFFD")
	if plainNumber.MatchString(cell) {
		return cell
	}
	var safe strings.Builder
	if special.MatchString(cell) || strings.ContainsAny(cell, "0123456789") && converted.MatchString(cell) && !formula.MatchString(cell) {
		safe.WriteByte('\'')
	}
	// Some spreadsheets split a cell at a semicolon, a tab or a line end, so a
	// formula after one of them gets an apostrophe too.
	for i := range len(cell) {
		if (i == 0 || strings.IndexByte(";\t\r\n", cell[i-1]) >= 0) && formula.MatchString(cell[i:]) {
			safe.WriteByte('\'')
		}
		safe.WriteByte(cell[i])
	}
	return safe.String()
}
