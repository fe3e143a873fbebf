package store

import (
	"context"
	"fmt"
	"iter"
	"math"
)

// pageSize is small because one run can hold a thousand changes.
const pageSize = 64

// History yields runs, the last begun first, and ends after an error. It holds
// one page of runs and no connection, so the loop's body may use the ledger.
func (l *Ledger) History(ctx context.Context, f Filter) iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		before, left := int64(math.MaxInt64), f.Limit
		if left <= 0 {
			left = math.MaxInt
		}
		for ; left > 0; left -= pageSize {
			page, err := l.page(ctx, f, before, min(left, pageSize))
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
			if len(page) < pageSize {
				return
			}
		}
	}
}

// page returns up to size runs with an ID below before.
func (l *Ledger) page(ctx context.Context, f Filter, before int64, size int) ([]Run, error) {
	query, args := `SELECT id, `+runColumns+` FROM camform_runs WHERE id < $1`, []any{before}
	and := func(wanted bool, test string, value any) {
		if wanted {
			args = append(args, value)
			query += fmt.Sprintf(" AND %s $%d", test, len(args))
		}
	}
	and(f.ID != 0, "id =", f.ID)
	and(f.Unit != "", "unit =", key(f.Unit))
	and(f.Station != "", "station =", text(f.Station))
	and(f.Outcome != "", "outcome =", text(f.Outcome))
	and(f.Camera != "", "camera =", text(f.Camera))
	and(f.Command != "", "command =", text(f.Command))
	and(!f.Since.IsZero(), "started_us >=", f.Since.UnixMicro())
	and(!f.Until.IsZero(), "started_us <", f.Until.UnixMicro())
	and(f.Changed, "changed =", true)
	query += fmt.Sprintf(" ORDER BY id DESC LIMIT %d", size)
	var runs []Run
	err := l.read(ctx, func(ctx context.Context, q querier) (err error) {
		runs, err = queryAll(ctx, q, scanRun, query, args...)
		return err
	})
	return runs, err
}
