// Package inventory reads tables as spreadsheets save them.
package inventory

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/zclconf/go-cty/cty"
)

const (
	maxCells = 300_000
	// sampleRows is how many rows decide on the separator.
	sampleRows = 20
)

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t])"?[,;\t ]*\n`)
	// ="007" keeps Excel from dropping the zeros.
	bareFormula = regexp.MustCompile(`(?m)(^|[,;|\t]) *=("[^",;|\t\n]*")`)
	spaces      = strings.NewReplacer("\uFEFF", "", "\u200b", "", "\u00a0", " ", "\u202f", " ", "\r\n", "\n", "\r", "\n")
)

type row struct {
	line  int
	cells []string // without the empty ones at its end
}

// Decode reads a table whose header names its columns.
func Decode(text string) (*Table, error) {
	text = spaces.Replace(text)
	if strings.Contains(text, `="`) {
		text = bareFormula.ReplaceAllString(text, "$1$2")
	}
	var separator rune
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		separator, text = rune(m[1][0]), text[len(m[0])-1:]
	} else {
		separator = likeliestSeparator(text)
	}
	rows, err := read(text, separator, maxCells)
	if err != nil {
		return nil, err
	}
	// Rows of one cell above a wider one are a title.
	rows = rows[max(0, slices.IndexFunc(rows[:min(len(rows), sampleRows)], isWide)):]
	if len(rows) == 0 {
		return nil, errors.New("the table is empty; its first row must name the columns")
	}
	return objects(rows[0], rows[1:])
}

func isWide(r row) bool {
	return slices.ContainsFunc(r.cells[:len(r.cells)-1], func(cell string) bool { return cell != "" })
}

// likeliestSeparator returns the one that splits the most rows, and of those
// the one that gives the most cells.
func likeliestSeparator(text string) rune {
	best, bestScore := ',', 0
	for _, separator := range ",;\t|" {
		rows, _ := read(text, separator, sampleRows)
		score := 0
		for _, r := range rows {
			if len(r.cells) > 1 {
				score += maxCells + len(r.cells)
			}
		}
		if len(rows) > 0 && strings.ContainsRune(text[:min(len(text), 4096)], separator) {
			score++ // a single column, with empty ones after it
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// read returns up to limit rows that are not empty.
func read(text string, separator rune, limit int) ([]row, error) {
	tooLarge := fmt.Errorf("a table is limited to %d cells", maxCells)
	for line := range strings.Lines(text) {
		if strings.Count(line, string(separator)) > maxCells {
			return nil, tooLarge
		}
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace, reader.ReuseRecord = separator, -1, separator != '\t', true
	var rows []row
	breaks := 0 // inside cells; a spreadsheet does not count them as rows
	for total := 0; len(rows) < limit; {
		cells, err := reader.Read()
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return rows, fmt.Errorf(`row %d has a stray or unclosed quote; inside a quoted cell, write it as ""`, parseErr.StartLine-breaks)
		}
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		line, _ := reader.FieldPos(0)
		line -= breaks
		for _, cell := range cells {
			breaks += strings.Count(cell, "\n")
		}
		if cells = tidy(cells); len(cells) > 0 {
			rows = append(rows, row{line, slices.Clone(cells)})
		}
		if total += len(cells); total >= maxCells {
			return nil, tooLarge
		}
	}
	return rows, nil
}

func tidy(cells []string) []string {
	used := 0
	for i, cell := range cells {
		cell = strings.TrimFunc(cell, unicode.IsSpace)
		if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
			cell = cell[2 : len(cell)-1]
		}
		if cells[i] = cell; cell != "" {
			used = i + 1
		}
	}
	return cells[:used]
}

func objects(header row, rows []row) (*Table, error) {
	columns := map[string]int{}
	for i, name := range header.cells {
		if _, twice := columns[name]; twice {
			return nil, fmt.Errorf("row %d names the column %.40q twice", header.line, name)
		}
		if name != "" {
			columns[name] = i
		}
	}
	if len(columns)*len(rows) > maxCells {
		return nil, fmt.Errorf("a table is limited to %d cells", maxCells)
	}
	table := &Table{Rows: cty.EmptyTupleVal, Columns: slices.Sorted(maps.Keys(columns))}
	var list []cty.Value
	for _, r := range rows {
		if slices.Equal(r.cells, header.cells) {
			continue // two exports were joined
		}
		for i, cell := range r.cells {
			if cell != "" && (i >= len(header.cells) || header.cells[i] == "") {
				return nil, fmt.Errorf("row %d has %.40q in column %d, which row %d does not name; a cell that holds the separator needs quotes",
					r.line, cell, i+1, header.line)
			}
		}
		object := make(map[string]cty.Value, len(columns))
		for name, i := range columns {
			if object[name] = cty.StringVal(""); i < len(r.cells) {
				object[name] = cty.StringVal(r.cells[i])
			}
		}
		list, table.rows = append(list, cty.ObjectVal(object)), append(table.rows, r)
	}
	if len(list) > 0 {
		table.Rows = cty.ListVal(list)
	}
	return table, nil
}
