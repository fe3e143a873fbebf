package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/camform/camform/engine/ledger"
)

// runColumns are in the order of runArguments and scanRun.
const runColumns = `command, camera, model, unit, port, station, operator, started_us, finished_us,
	outcome, reason, version, config_hash, git_commit, fingerprint, changed, connection, changes`

// Begin puts a run on record and sets its ID, which proves that the ledger can
// be written. A run whose outcome is Pass or Fail is recorded whole and needs
// no Finish; any other becomes Unfinished. A time that is due but zero becomes now.
func (l *Ledger) Begin(ctx context.Context, run *Run) error {
	r, d := *run, survivesPowerLoss
	setTimes(&r)
	if !over(&r) {
		// The Record that follows takes this row to disk with its own.
		r.Outcome, r.Finished, d = ledger.Unfinished, time.Time{}, survivesKill
	}
	err := l.write(ctx, d, func(ctx context.Context, tx querier) error {
		columns, values, err := l.row(ctx, tx, &r)
		if err != nil {
			return err
		}
		return tx.QueryRowContext(ctx,
			`INSERT INTO camform_runs (`+columns+`) VALUES (`+placeholders(1, values)+`) RETURNING id`, values...).Scan(&r.ID)
	})
	if err == nil {
		*run = r
	}
	return err
}

// Finish ends a run, once, with the outcome Pass or Fail. In one transaction it
// records the run as it now stands, takes back the stores that this run
// recorded but never sent, and keeps the memos. It does so even if ctx has
// ended, since an interrupted run belongs on record too.
func (l *Ledger) Finish(ctx context.Context, run *Run, unit Unit, unsent []Cell, memos Memos) error {
	if !over(run) {
		return fmt.Errorf("run %d cannot finish with the outcome %q: use %q or %q", run.ID, run.Outcome, ledger.Pass, ledger.Fail)
	}
	setTimes(run)
	return l.write(context.WithoutCancel(ctx), survivesPowerLoss, func(ctx context.Context, tx querier) error {
		columns, values, err := l.row(ctx, tx, run)
		if err != nil {
			return err
		}
		err = tx.QueryRowContext(ctx,
			`UPDATE camform_runs SET (`+columns+`) = (`+placeholders(3, values)+`) WHERE id = $1 AND outcome = $2 RETURNING id`,
			append([]any{run.ID, ledger.Unfinished}, values...)...).Scan(new(int64))
		if errors.Is(err, sql.ErrNoRows) {
			return fmt.Errorf("run %d was never begun or is already finished", run.ID)
		}
		if err != nil {
			return err
		}
		return l.update(ctx, tx, unit, memos, len(unsent) > 0, func(t *tally) error {
			t.takeBack(run.ID, unsent)
			return nil
		})
	})
}

func over(r *Run) bool {
	return r.Outcome == ledger.Pass || r.Outcome == ledger.Fail
}

func setTimes(r *Run) {
	now := time.Now()
	if r.Started.IsZero() {
		r.Started = now
	}
	if r.Finished.IsZero() {
		r.Finished = now
	}
}

// row returns the columns that this ledger has for a run, and their values.
func (l *Ledger) row(ctx context.Context, tx querier, r *Run) (columns string, values []any, err error) {
	added, err := l.hasAdditions(ctx, tx)
	if err == nil {
		values, err = runArguments(r)
	}
	if err == nil && !added && len(r.Steps) > 0 {
		err = errNoAdditions
	}
	if err != nil || !added {
		return runColumns, values, err
	}
	more, err := addedArguments(r)
	return runColumns + ", " + addedColumns, append(values, more...), err
}

// placeholders returns "$3, $4" and so on, one for each value.
func placeholders(first int, values []any) string {
	marks := make([]string, len(values))
	for i := range marks {
		marks[i] = "$" + strconv.Itoa(first+i)
	}
	return strings.Join(marks, ", ")
}

func runArguments(r *Run) ([]any, error) {
	changes, err := encode(append([]Change{}, r.Changes...))
	if err != nil {
		return nil, fmt.Errorf("the run's changes cannot be recorded: %w", err)
	}
	changed := slices.ContainsFunc(r.Changes, func(c Change) bool { return c.Outcome != "not_applied" })
	finished := sql.NullInt64{Int64: r.Finished.UnixMicro(), Valid: !r.Finished.IsZero()}
	return []any{
		key(r.Command), text(r.Camera), key(r.Model), key(r.Unit), text(r.Port), key(r.Station), key(r.Operator),
		r.Started.UnixMicro(), finished, r.Outcome, text(r.Reason), text(r.Version), text(r.ConfigHash),
		text(r.GitCommit), key(r.Fingerprint), changed, jsonText(r.Connection), changes,
	}, nil
}

// scanRun reads an id, then runColumns and addedColumns.
func scanRun(rows *sql.Rows) (Run, error) {
	var r Run
	var started int64
	var finished sql.NullInt64
	var connection, changes, steps, warnings string
	err := rows.Scan(&r.ID, &r.Command, &r.Camera, &r.Model, &r.Unit, &r.Port, &r.Station, &r.Operator,
		&started, &finished, &r.Outcome, &r.Reason, &r.Version, &r.ConfigHash,
		&r.GitCommit, &r.Fingerprint, new(bool), &connection, &changes, &r.Cause, &steps, &warnings)
	if err != nil {
		return r, err
	}
	r.Started = time.UnixMicro(started).UTC()
	if finished.Valid {
		r.Finished = time.UnixMicro(finished.Int64).UTC()
	}
	if connection != "" {
		r.Connection = json.RawMessage(connection)
	}
	if r.Changes, err = decode[[]Change](changes); err != nil {
		return r, err
	}
	return r, decodeAdded(&r, steps, warnings)
}
