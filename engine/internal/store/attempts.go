package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"iter"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/engine/ledger"
)

const (
	attemptsPerPage = 10_000
	// maxKnownSteps bounds the memory for steps that were decoded before.
	maxKnownSteps = 20_000
)

// Attempts yields the runs that have a serial number: those of one number
// together, the earliest first. Without details it fills only Unit, Model,
// Outcome and Cause, in a third of the time. It reads the next page of attempts
// while the caller works on one, and holds no others.
func (l *Ledger) Attempts(ctx context.Context, f Filter, details bool) iter.Seq2[ledger.Attempt, error] {
	return func(yield func(ledger.Attempt, error) bool) {
		ctx, stop := context.WithCancel(ctx)
		pages := make(chan []attemptRow)
		var reading errgroup.Group
		reading.Go(func() error { return (&attemptReader{ledger: l, filter: f, details: details}).readAll(ctx, pages) })
		defer func() {
			stop()
			_ = reading.Wait() // The caller has had this error, or has stopped listening.
		}()
		known := knownSteps{}
		for page := range pages {
			for _, row := range page {
				var err error
				if row.Steps, err = known.decode(row.steps); !yield(row.Attempt, err) || err != nil {
					return
				}
			}
		}
		if err := reading.Wait(); err != nil {
			yield(ledger.Attempt{}, err)
		}
	}
}

// attemptRow is an attempt whose steps are still the text of their column.
type attemptRow struct {
	ledger.Attempt
	steps string
}

type attemptReader struct {
	ledger  *Ledger
	filter  Filter
	details bool
	// oldest is the first run that the filter's Limit lets in, once that is known.
	oldest int64
	last   ledger.Attempt
	page   []attemptRow
}

// readAll sends page after page, and closes the channel. Two buffers take turns:
// once the receiver has taken a page, it is done with the one before.
func (r *attemptReader) readAll(ctx context.Context, pages chan<- []attemptRow) error {
	defer close(pages)
	for spare := []attemptRow(nil); ; r.page, spare = spare[:0], r.page {
		if err := r.ledger.read(ctx, r.readPage); err != nil {
			return err
		}
		select {
		case pages <- r.page:
		case <-ctx.Done():
			return ctx.Err()
		}
		if len(r.page) < attemptsPerPage {
			return nil
		}
		r.last = r.page[len(r.page)-1].Attempt
	}
}

// readPage replaces the page with the attempts that follow the last one.
func (r *attemptReader) readPage(ctx context.Context, q querier) error {
	added, err := r.ledger.hasAdditions(ctx, q)
	if err != nil {
		return err
	}
	if r.filter.Limit > 0 && r.oldest == 0 {
		where, args := conditions(r.filter)
		err := q.QueryRowContext(ctx, fmt.Sprintf(`SELECT coalesce(min(id), 1) FROM
			(SELECT id FROM camform_runs WHERE unit <> ''%s ORDER BY id DESC LIMIT %d) AS latest`, where, r.filter.Limit), args...).Scan(&r.oldest)
		if err != nil {
			return err
		}
	}
	where, args := conditions(r.filter, r.last.Unit, r.last.Run, r.oldest)
	rows, err := q.QueryContext(ctx, fmt.Sprintf(`SELECT %s FROM camform_runs AS run
		WHERE (unit, id) > ($1, $2) AND unit <> '' AND id + 0 >= $3%s ORDER BY unit, id LIMIT %d`, r.columns(added), where, attemptsPerPage), args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for r.page = r.page[:0]; rows.Next(); {
		r.page = append(r.page, attemptRow{})
		if err := r.scan(rows, &r.page[len(r.page)-1]); err != nil {
			return err
		}
	}
	return rows.Err()
}

// columns are in the order of scan. The verdict is NULL for a pass, and
// otherwise the outcome, then "=" and the cause, or ":" and an older run's reason.
func (r *attemptReader) columns(added bool) string {
	cause, steps := "''", "''"
	if added {
		cause, steps = "cause", "steps"
	}
	columns := `id, unit, model, CASE WHEN outcome = 'pass' THEN NULL WHEN ` + cause + ` <> '' THEN outcome || '=' || ` + cause +
		` ELSE outcome || ':' || (SELECT reason FROM camform_runs WHERE id = run.id) END`
	if r.details {
		columns += `, station, started_us, coalesce(finished_us - started_us, 0), ` + steps
	}
	return columns
}

func (r *attemptReader) scan(rows *sql.Rows, a *attemptRow) error {
	var verdict sql.NullString
	var started, took int64
	into := []any{&a.Run, &a.Unit, &a.Model, &verdict, &a.Station, &started, &took, &a.steps}
	if !r.details {
		into = into[:4]
	}
	if err := rows.Scan(into...); err != nil {
		return err
	}
	a.Outcome = ledger.Pass
	if at := strings.IndexAny(verdict.String, "=:"); at >= 0 {
		if a.Outcome, a.Cause = verdict.String[:at], verdict.String[at+1:]; verdict.String[at] == ':' {
			a.Cause = causeFromReason(&a.Attempt)
		}
	}
	if r.details {
		a.Started, a.Took = time.UnixMicro(started), time.Duration(took)*time.Microsecond
	}
	return nil
}

// knownSteps has lines of the steps column that were decoded before. A camera's
// readings take only a few hundred values, so most lines repeat.
type knownSteps map[string]ledger.Step

func (known knownSteps) decode(column string) (steps []ledger.Step, err error) {
	if column != "" {
		steps = make([]ledger.Step, 0, strings.Count(column, "\n")+1)
	}
	for line := range strings.Lines(column) {
		step, seen := known[line]
		if !seen {
			if step, err = decode[ledger.Step](line); err != nil {
				return nil, err
			}
			if len(known) == maxKnownSteps {
				clear(known)
			}
			known[strings.Clone(line)] = step
		}
		steps = append(steps, step)
	}
	return steps, nil
}

// causeFromReason names the cause of a run that has only its reason in a.Cause:
// the reason's first clause, without the serial number.
func causeFromReason(a *ledger.Attempt) string {
	if a.Outcome == ledger.Unfinished {
		return ledger.Unfinished
	}
	clause := a.Cause
	for _, end := range []string{"; ", ": ", " (", ". ", "\n"} {
		clause, _, _ = strings.Cut(clause, end)
	}
	words := strings.Fields(clause)
	for i, word := range words {
		if strings.Trim(word, `",`) == a.Unit {
			words[i] = "..."
		}
	}
	return cmp.Or(strings.Join(words, " "), "unknown")
}
