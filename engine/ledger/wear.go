package ledger

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"time"
)

// Limits bound the stores to each cell of a unit. A zero maximum is no limit.
type Limits struct {
	Endurance int64 // rated writes; kept with the unit for display, unless zero
	MaxWrites int64 // in the unit's life
	MaxPerDay int64 // in the last 24 hours, by the database's clock
}

const (
	policyWear   = "max_wear"
	policyPerDay = "max_stores_per_day"
)

// A LimitError refuses stores that would take a cell past a limit.
type LimitError struct {
	Policy string // the attribute of the policy block: max_wear or max_stores_per_day
	Cell   Cell
	Count  int64 // the stores so far that count toward the limit
	Adding int64 // the stores that were refused
	Limit  int64
}

func (e *LimitError) Error() string {
	period, cure := "", "replace the unit"
	if e.Policy == policyPerDay {
		period, cure = " in the last 24 hours", "wait"
	}
	return fmt.Sprintf("%s has a write count of %d%s, and %d more would pass the limit of %d that %s sets: "+
		"%s, use persist = false, or raise %[6]s in the policy block",
		e.Cell.describe(), e.Count, period, e.Adding, e.Limit, e.Policy, cure)
}

// Check returns the *LimitError that Record would return now, and changes
// nothing. A cell that is listed twice counts twice. mostWorn is the highest
// present count among the cells, also where a limit is passed.
func (l *Ledger) Check(ctx context.Context, unit Unit, stores []Cell, limits Limits) (mostWorn int64, err error) {
	if len(stores) == 0 {
		return 0, nil
	}
	t := &tally{}
	err = l.read(ctx, func(ctx context.Context, q querier) error {
		var wear string
		var now int64
		err := q.QueryRowContext(ctx, `SELECT wear, `+l.dialect.now+` FROM camform_units`+isUnit,
			unit.identity()...).Scan(&wear, &now)
		if err != nil {
			return unlessMissing(err)
		}
		t, err = decodeTally(wear, now)
		return err
	})
	if err != nil {
		return 0, err
	}
	return t.check(stores, limits)
}

// MostWorn returns the highest count of any cell of a unit.
func (l *Ledger) MostWorn(ctx context.Context, unit Unit) (int64, error) {
	var most int64
	err := l.read(ctx, func(ctx context.Context, q querier) error {
		return unlessMissing(q.QueryRowContext(ctx, `SELECT most FROM camform_units`+isUnit, unit.identity()...).Scan(&most))
	})
	return most, err
}

// UnitWear is the wear of one unit. Its Port is the one it was last written on.
type UnitWear struct {
	Unit
	Endurance int64      `json:"endurance"`
	Most      int64      `json:"most"`  // writes to the most worn cell
	Total     int64      `json:"total"` // writes to all cells
	Cells     []CellWear `json:"cells"` // ordered by zone, bank and address
}

// CellWear is the wear of one cell.
type CellWear struct {
	Cell
	Writes  int64     `json:"writes"`
	LastDay int64     `json:"last_day"` // writes in the last 24 hours
	Last    time.Time `json:"last"`
}

// Wear returns the units that were ever stored to, the one with the highest
// share of its endurance used first. An empty serial selects all units, and a
// zero limit is no limit.
func (l *Ledger) Wear(ctx context.Context, serial string, limit int) ([]UnitWear, error) {
	if limit <= 0 {
		limit = math.MaxInt
	}
	query := `SELECT model, serial, last_port, endurance, most, total, wear, ` + l.dialect.now +
		` FROM camform_units WHERE total > 0`
	args := []any{limit}
	if serial != "" {
		query, args = query+` AND serial = $2`, append(args, key(serial))
	}
	query += ` ORDER BY coalesce(most * 1.0 / nullif(endurance, 0), 0) DESC, most DESC, serial, model, port LIMIT $1`
	var units []UnitWear
	err := l.read(ctx, func(ctx context.Context, q querier) (err error) {
		units, err = queryAll(ctx, q, scanWear, query, args...)
		return err
	})
	return units, err
}

func scanWear(rows *sql.Rows) (UnitWear, error) {
	var u UnitWear
	var wear string
	var now int64
	if err := rows.Scan(&u.Model, &u.Serial, &u.Port, &u.Endurance, &u.Most, &u.Total, &wear, &now); err != nil {
		return u, err
	}
	t, err := decodeTally(wear, now)
	if err == nil {
		u.Cells = t.cells()
	}
	return u, err
}
