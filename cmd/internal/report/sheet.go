package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

var (
	// plainNumber is what a spreadsheet shows as it was written.
	plainNumber = regexp.MustCompile(`^(0|-?[1-9]\d{0,10}|-?(0|[1-9]\d{0,5})\.\d{0,5}[1-9])$`)
	// converted is what it would take for another number or a date: 007, 1E3, 3-4, MAR1.
	converted = regexp.MustCompile(`(?i)^[\s.,($]*\d([\d\s.,:/%)+-]|e[+-]?\d)*$|^[\d\s./-]*(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[\d\s./-]*$|^'`)
	// formula starts where a cell may start. Where the comma is the decimal
	// sign, a spreadsheet splits at semicolons and ignores our quotes.
	formula = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}\p{C}"]*[=+\-@＝＋－＠])`)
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
	switch {
	case plainNumber.MatchString(cell):
		return cell
	case converted.MatchString(cell):
		cell = "'" + cell
	}
	return formula.ReplaceAllString(cell, "$1'$2")
}
