package store

import (
	"context"
	"database/sql"
	"fmt"
	"iter"
	"math"
)

// pageSize is small because one run can hold a thousand changes.
const pageSize = 64

// History yields runs, the last begun first, and ends after an error. It holds
// one page of runs and no connection, so the loop's body may use the ledger.
func (l *Ledger) History(ctx context.Context, f Filter) iter.Seq2[Run, error] {
	return l.runs(ctx, f, "", pageSize)
}

// Sightings is History for the runs that may say something of a unit's
// fingerprint. The first is usually all that is needed.
func (l *Ledger) Sightings(ctx context.Context, serial string) iter.Seq2[Run, error] {
	return l.runs(ctx, Filter{Unit: serial}, ` AND unit <> '' AND (fingerprint <> '' OR changed)`, 1)
}

// UnitsSeenWith returns the serial numbers that last had a run with a fingerprint.
func (l *Ledger) UnitsSeenWith(ctx context.Context, fingerprint string) (serials []string, err error) {
	scan := func(rows *sql.Rows) (serial string, err error) {
		err = rows.Scan(&serial)
		return serial, err
	}
	err = l.read(ctx, func(ctx context.Context, q querier) (err error) {
		serials, err = queryAll(ctx, q, scan,
			`SELECT unit FROM camform_runs WHERE fingerprint = $1 AND unit <> '' GROUP BY unit ORDER BY max(id) DESC LIMIT 50`, key(fingerprint))
		return err
	})
	return serials, err
}

// runs is History with one more condition. Its first page has size runs.
func (l *Ledger) runs(ctx context.Context, f Filter, condition string, size int) iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		before, left := int64(math.MaxInt64), f.Limit
		if left <= 0 {
			left = math.MaxInt
		}
		for size := size; left > 0; left, size = left-size, pageSize {
			page, err := l.page(ctx, f, condition, before, min(left, size))
			if err != nil {
				yield(Run{}, err)
				return
			}
			for _, run := range page {
				if !yield(run, nil) {
					return
				}
				before = run.ID
			}
			if len(page) < size {
				return
			}
		}
	}
}

// page returns up to size runs with an ID below before.
func (l *Ledger) page(ctx context.Context, f Filter, condition string, before int64, size int) ([]Run, error) {
	where, args := conditions(f, before)
	var runs []Run
	err := l.read(ctx, func(ctx context.Context, q querier) error {
		added, err := l.hasAdditions(ctx, q)
		if err != nil {
			return err
		}
		more := `'', '', ''`
		if added {
			more = addedColumns
		}
		runs, err = queryAll(ctx, q, scanRun,
			fmt.Sprintf(`SELECT id, %s, %s FROM camform_runs WHERE id < $1%s%s ORDER BY id DESC LIMIT %d`, runColumns, more, condition, where, size), args...)
		return err
	})
	return runs, err
}

// conditions returns a filter, apart from its Limit, as " AND ..." for a query that has some arguments already.
func conditions(f Filter, args ...any) (where string, _ []any) {
	and := func(wanted bool, test string, value any) {
		if wanted {
			args = append(args, value)
			where += fmt.Sprintf(" AND %s $%d", test, len(args))
		}
	}
	and(f.ID != 0, "id =", f.ID)
	and(f.Unit != "", "unit =", key(f.Unit))
	and(f.Station != "", "station =", key(f.Station))
	and(f.Operator != "", "operator =", key(f.Operator))
	and(f.Model != "", "model =", key(f.Model))
	and(f.Outcome != "", "outcome =", text(f.Outcome))
	and(f.Camera != "", "camera =", text(f.Camera))
	and(f.Command != "", "command =", key(f.Command))
	and(!f.Since.IsZero(), "started_us >=", f.Since.UnixMicro())
	and(!f.Until.IsZero(), "started_us <", f.Until.UnixMicro())
	and(f.Changed, "changed =", true)
	return where, args
}
