package inventory

import (
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// Table is a decoded table.
type Table struct {
	// Rows is a list of objects of strings, named by the header.
	Rows    cty.Value
	Columns []string

	rows []row
	// byCell holds the indexes of rows by the lower case of their cells. Only
	// errors need it, so the first of them fills it.
	byCell map[string][]int
}

// Row is a row of a table, for an error message.
type Row struct {
	// Number counts from the top of the file, as a spreadsheet does.
	Number int
	// First is its first cell that is not empty.
	First string
}

// Holding returns the rows that have a cell with this text, in any letter case.
func (t *Table) Holding(cell string) []Row { return t.described(t.holding(cell)) }

// Equal returns the rows that are this value.
func (t *Table) Equal(value cty.Value) []Row {
	if !value.IsWhollyKnown() || value.IsNull() || len(t.rows) == 0 || !value.Type().Equals(t.Rows.Type().ElementType()) {
		return nil
	}
	var rarest []int
	for _, cell := range value.AsValueMap() {
		if cell.IsNull() {
			return nil
		}
		if rows := t.holding(cell.AsString()); rarest == nil || len(rows) > 0 && len(rows) < len(rarest) {
			rarest = rows
		}
	}
	return t.described(slices.DeleteFunc(slices.Clone(rarest[:min(len(rarest), sampleRows)]), func(i int) bool {
		return !t.Rows.Index(cty.NumberIntVal(int64(i))).RawEquals(value)
	}))
}

func (t *Table) holding(cell string) []int {
	if t.byCell == nil {
		t.byCell = map[string][]int{}
		for i, r := range t.rows {
			for _, cell := range r.cells {
				key := strings.ToLower(cell)
				if known := t.byCell[key]; key != "" && (len(known) == 0 || known[len(known)-1] != i) {
					t.byCell[key] = append(known, i)
				}
			}
		}
	}
	return t.byCell[strings.ToLower(cell)]
}

func (t *Table) described(indexes []int) []Row {
	var rows []Row
	for _, i := range indexes[:min(len(indexes), sampleRows)] {
		r := t.rows[i]
		rows = append(rows, Row{r.line, r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })]})
	}
	return rows
}
