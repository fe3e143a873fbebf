package config

// This file ties errors to the rows of the tables behind them.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/engine/config/internal/inventory"
)

const maxRowsNamed = 5

// MissingRowError says that a table has no row for a unit's serial number.
// errors.As finds it in an *Error.
type MissingRowError struct{ File, Serial string }

func (e *MissingRowError) Error() string {
	return fmt.Sprintf("%s has no row for serial number %s", e.File, e.Serial)
}

// noteFiles remembers which files an attribute has just drawn on, itself or
// through locals.
func (e *evaluation) noteFiles(a *attribute) {
	paths := e.folder.Opened
	e.folder.Opened = nil
	for _, reference := range a.references {
		if reference.RootName() == "local" {
			paths = append(paths, e.filesOf[e.locals.byName[member(reference)]]...)
		}
	}
	if slices.Sort(paths); len(paths) > 0 {
		e.filesOf[a] = slices.Compact(paths)
	}
}

// missingRow returns the error for a look-up by serial number that has found
// nothing, or nil if the attribute has failed for another reason.
func (e *evaluation) missingRow(a *attribute, serial string, diags hcl.Diagnostics) *MissingRowError {
	var lacking []string
	for _, path := range e.filesOf[a] {
		if table := e.folder.Table(path); table == nil || len(table.Holding(serial)) == 0 {
			lacking = append(lacking, path)
		}
	}
	missed, bySerial := e.meter.FoundNone(), false
	for _, d := range diags {
		clue := eval.ClueOf(d)
		missed, bySerial = missed || clue.Missed, bySerial || clue.Key == serial
	}
	if len(lacking) == 0 && bySerial { // the number is in another column, or in another letter case
		lacking = e.filesOf[a]
	}
	if !missed || len(lacking) == 0 {
		return nil
	}
	return &MissingRowError{File: strings.Join(lacking, " or "), Serial: serial}
}

// nameRows adds to errors the rows that their for expressions were at.
func (e *evaluation) nameRows(a *attribute, diags hcl.Diagnostics) {
	for _, d := range diags {
		d.Detail += see(e.rowsOf(a, eval.ClueOf(d).Elements...))
	}
}

// see returns a sentence, to follow another, that points to rows if there are any.
func see(rows string) string {
	if rows == "" {
		return ""
	}
	return " See " + rows + "."
}

// rowsOf names the rows, of the tables that an attribute draws on, that are
// these values or hold them as a cell. It returns "" if there are none.
func (e *evaluation) rowsOf(a *attribute, values ...cty.Value) string {
	for _, path := range e.filesOf[a] {
		table := e.folder.Table(path)
		if table == nil {
			continue
		}
		var rows []inventory.Row
		for _, value := range values {
			if value.IsKnown() && !value.IsNull() && value.Type() == cty.String {
				rows = append(rows, table.Holding(value.AsString())...)
			} else {
				rows = append(rows, table.Equal(value)...)
			}
		}
		slices.SortFunc(rows, func(a, b inventory.Row) int { return a.Number - b.Number })
		if rows = slices.Compact(rows); len(rows) > 0 {
			return describeRows(path, rows)
		}
	}
	return ""
}

func describeRows(path string, rows []inventory.Row) string {
	if len(rows) == 1 {
		return fmt.Sprintf("%s row %d, which starts with %.40q", path, rows[0].Number, rows[0].First)
	}
	var numbers []string
	for _, row := range rows[:min(len(rows), maxRowsNamed)] {
		numbers = append(numbers, strconv.Itoa(row.Number))
	}
	if len(rows) > maxRowsNamed {
		numbers = append(numbers, "more")
	}
	return path + " rows " + joined(numbers)
}

// rowOf names the row that for_each has made a camera from, or returns "".
func (e *evaluation) rowOf(d *draft) string {
	if d.key == "" {
		return ""
	}
	a, each := d.body.attributes["for_each"], d.scope.Variables["each"]
	if row := e.rowsOf(a, each.GetAttr("value")); row != "" && each.GetAttr("value").Type() != cty.String {
		return row
	}
	return e.rowsOf(a, each.GetAttr("key"))
}

// joined lists words as "a, b and c".
func joined(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
