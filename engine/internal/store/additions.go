package store

// Some columns and indexes are additions to format version 1: a camform that
// does not know them ignores them, so stations can be upgraded one at a time.
// On PostgreSQL only the tables' owner can add them. Until then, other roles
// work as before, and can record no step.

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/camform/camform/engine/ledger"
)

// addedColumns are in the order of addedArguments and scanRun.
const addedColumns = `cause, steps, warnings`

const addColumns = `
ALTER TABLE camform_runs ADD COLUMN cause TEXT NOT NULL DEFAULT '';
ALTER TABLE camform_runs ADD COLUMN steps TEXT NOT NULL DEFAULT '';
ALTER TABLE camform_runs ADD COLUMN warnings TEXT NOT NULL DEFAULT ''`

// addIndexes lets Attempts read the index alone, and not the runs, which are many times as large.
const addIndexes = `
CREATE INDEX IF NOT EXISTS camform_runs_attempts ON camform_runs
	(command, unit, id, model, outcome, cause, station, operator, started_us, finished_us);
CREATE INDEX IF NOT EXISTS camform_runs_by_fingerprint ON camform_runs (fingerprint)`

var errNoAdditions = errors.New("it has no columns for steps and warnings yet, and only the owner of its tables can add them: " +
	`start "camform line" once as that role`)

// hasAdditions looks again as long as they are missing, since another station may add them.
func (l *Ledger) hasAdditions(ctx context.Context, q querier) (bool, error) {
	if l.added.Load() {
		return true, nil
	}
	var columns int
	err := q.QueryRowContext(ctx, l.dialect.hasSteps).Scan(&columns)
	return columns > 0, err
}

// add makes the additions within the caller's transaction.
func (l *Ledger) add(ctx context.Context, tx querier) error {
	if _, err := tx.ExecContext(ctx, l.dialect.exclusive); err != nil {
		return err
	}
	if present, err := l.hasAdditions(ctx, tx); err != nil || present {
		return err
	}
	var runs int64
	if err := tx.QueryRowContext(ctx, `SELECT coalesce(max(id), 0) FROM camform_runs`).Scan(&runs); err != nil {
		return err
	}
	statements := l.dialect.impatient + addColumns
	if runs <= l.dialect.indexUpTo {
		statements += ";" + addIndexes
	}
	_, err := tx.ExecContext(ctx, statements)
	return err
}

// tryToAdd makes the additions to an older ledger, once for each process. If that
// fails the ledger works without them, and the next write meets any graver cause.
func (l *Ledger) tryToAdd(ctx context.Context) {
	if l.current.Load() && !l.added.Load() {
		l.adding.Do(func() { l.added.Store(l.backend.write(ctx, survivesKill, l.add) == nil) })
	}
}

// addedArguments keeps each step on a line of its own, so that Attempts decodes
// a step only once however many runs have the same.
func addedArguments(r *Run) ([]any, error) {
	lines, warnings := make([]string, len(r.Steps)), ""
	var err error
	for i, step := range r.Steps {
		if lines[i], err = encode(step); err != nil {
			return nil, fmt.Errorf("the step %q cannot be recorded: %w", step.Name, err)
		}
	}
	if len(r.Warnings) > 0 {
		warnings, err = encode(r.Warnings)
	}
	return []any{key(r.Cause), strings.Join(lines, "\n"), warnings}, err
}

// decodeAdded fills in a run's steps and warnings from their columns.
func decodeAdded(r *Run, steps, warnings string) (err error) {
	for line := range strings.Lines(steps) {
		step, err := decode[ledger.Step](line)
		if err != nil {
			return err
		}
		r.Steps = append(r.Steps, step)
	}
	if warnings != "" {
		r.Warnings, err = decode[[]string](warnings)
	}
	return err
}
