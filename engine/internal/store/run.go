package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/engine/ledger"
)

// runColumns are in the order of runArguments and scanRun.
const (
	runColumns = `command, camera, model, unit, port, station, operator, started_us, finished_us,
		outcome, reason, version, config_hash, git_commit, fingerprint, changed, connection, changes`
	runValues = `$1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18`
)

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
	values, err := runArguments(&r)
	if err != nil {
		return err
	}
	err = l.write(ctx, d, func(ctx context.Context, tx querier) error {
		return tx.QueryRowContext(ctx,
			`INSERT INTO camform_runs (`+runColumns+`) VALUES (`+runValues+`) RETURNING id`, values...).Scan(&r.ID)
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
	values, err := runArguments(run)
	if err != nil {
		return err
	}
	return l.write(context.WithoutCancel(ctx), survivesPowerLoss, func(ctx context.Context, tx querier) error {
		err := tx.QueryRowContext(ctx,
			`UPDATE camform_runs SET (`+runColumns+`) = (`+runValues+`) WHERE id = $19 AND outcome = $20 RETURNING id`,
			append(values, run.ID, ledger.Unfinished)...).Scan(new(int64))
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

func runArguments(r *Run) ([]any, error) {
	changes, err := encode(append([]Change{}, r.Changes...))
	if err != nil {
		return nil, fmt.Errorf("the run's changes cannot be recorded: %w", err)
	}
	changed := slices.ContainsFunc(r.Changes, func(c Change) bool { return c.Outcome != "not_applied" })
	finished := sql.NullInt64{Int64: r.Finished.UnixMicro(), Valid: !r.Finished.IsZero()}
	return []any{
		text(r.Command), text(r.Camera), text(r.Model), key(r.Unit), text(r.Port), text(r.Station), text(r.Operator),
		r.Started.UnixMicro(), finished, r.Outcome, text(r.Reason), text(r.Version), text(r.ConfigHash),
		text(r.GitCommit), text(r.Fingerprint), changed, jsonText(r.Connection), changes,
	}, nil
}

// scanRun reads an id, then runColumns.
func scanRun(rows *sql.Rows) (Run, error) {
	var r Run
	var started int64
	var finished sql.NullInt64
	var connection, changes string
	err := rows.Scan(&r.ID, &r.Command, &r.Camera, &r.Model, &r.Unit, &r.Port, &r.Station, &r.Operator,
		&started, &finished, &r.Outcome, &r.Reason, &r.Version, &r.ConfigHash,
		&r.GitCommit, &r.Fingerprint, new(bool), &connection, &changes)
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
	r.Changes, err = decode[[]Change](changes)
	return r, err
}
