package store

import (
	"context"
	"database/sql"
	"math"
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
			identity(unit)...).Scan(&wear, &now)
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
		return unlessMissing(q.QueryRowContext(ctx, `SELECT most FROM camform_units`+isUnit, identity(unit)...).Scan(&most))
	})
	return most, err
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
