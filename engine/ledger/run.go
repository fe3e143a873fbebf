package ledger

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// The outcomes of a run.
const (
	Pass       = "pass"
	Fail       = "fail"
	Unfinished = "unfinished" // from Begin until Finish; what a killed process leaves
)

// A Run is one attempt on one camera. Its times are kept to the microsecond.
type Run struct {
	ID          int64     `json:"id"`
	Command     string    `json:"command"`
	Camera      string    `json:"camera"`
	Model       string    `json:"model"`
	Unit        string    `json:"unit"` // the serial number; may be empty
	Port        string    `json:"port"`
	Station     string    `json:"station"`
	Operator    string    `json:"operator"`
	Started     time.Time `json:"started"`
	Finished    time.Time `json:"finished,omitzero"`
	Outcome     string    `json:"outcome"`
	Reason      string    `json:"reason"`
	Version     string    `json:"version"`
	ConfigHash  string    `json:"config_hash"`
	GitCommit   string    `json:"git_commit"`
	Fingerprint string    `json:"fingerprint"`
	Changes     []Change  `json:"changes"`
	// Connection is how undo reaches the camera again. The ledger does not look into it.
	Connection json.RawMessage `json:"-"`
}

// A Change is what a run did, or meant to do, to one setting.
type Change struct {
	Setting string          `json:"setting"`
	Target  string          `json:"target"`
	Bank    string          `json:"bank,omitempty"`
	From    json.RawMessage `json:"from"`
	To      json.RawMessage `json:"to"`
	Outcome string          `json:"outcome"`
	Before  []uint16        `json:"before,omitzero"` // the bit pattern that undo puts back; nil if unknown
}

// runColumns are in the order of Run.values and scanRun.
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
	r.setTimes()
	if !r.over() {
		// The Record that follows takes this row to disk with its own.
		r.Outcome, r.Finished, d = Unfinished, time.Time{}, survivesKill
	}
	values, err := r.values()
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
func (l *Ledger) Finish(ctx context.Context, run *Run, unit Unit, unsent []Cell, memos []Memo) error {
	if !run.over() {
		return fmt.Errorf("run %d cannot finish with the outcome %q: use %q or %q", run.ID, run.Outcome, Pass, Fail)
	}
	run.setTimes()
	values, err := run.values()
	if err != nil {
		return err
	}
	return l.write(context.WithoutCancel(ctx), survivesPowerLoss, func(ctx context.Context, tx querier) error {
		err := tx.QueryRowContext(ctx,
			`UPDATE camform_runs SET (`+runColumns+`) = (`+runValues+`) WHERE id = $19 AND outcome = $20 RETURNING id`,
			append(values, run.ID, Unfinished)...).Scan(new(int64))
		if errors.Is(err, sql.ErrNoRows) {
			return fmt.Errorf("run %d was never begun or is already finished", run.ID)
		}
		if err != nil || len(unsent) == 0 && len(memos) == 0 {
			return err
		}
		return l.updateUnit(ctx, tx, unit, memos, func(t *tally) error {
			t.takeBack(run.ID, unsent)
			return nil
		})
	})
}

func (r *Run) over() bool {
	return r.Outcome == Pass || r.Outcome == Fail
}

func (r *Run) setTimes() {
	now := time.Now()
	if r.Started.IsZero() {
		r.Started = now
	}
	if r.Finished.IsZero() {
		r.Finished = now
	}
}

func (r *Run) values() ([]any, error) {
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
