package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// run is one attempt on one camera, on its way into the ledger.
type run struct {
	ledger *store.Ledger
	task   task
	row    ledger.Run
	// notes are made once, from the record as it is before the first write.
	notes *putback.Notes
	// journal is set once the run has begun, and takes its writes.
	journal *writer.Journal
}

func (e *Engine) newRun(t task) *run {
	c := t.Camera
	return &run{ledger: e.ledger, task: t, row: ledger.Run{
		Command: e.opts.Command, Station: e.opts.Station, Operator: e.opts.Operator, Version: Version(),
		Camera: c.Name, Model: c.Model.Name, Unit: c.Unit, Port: c.Port, Started: time.Now(),
	}}
}

// RecordFailure puts on record, for each camera of cfg, an attempt that failed
// before it could be planned, as when a serial number makes the configuration invalid.
func (e *Engine) RecordFailure(ctx context.Context, cfg *config.Config, cause error) error {
	var errs []error
	for _, t := range e.tasks(cfg) {
		if t.round = time.Now(); t.Camera.Model == nil || cause == nil {
			return errors.New("a failure needs a camera with a model, and a cause")
		}
		errs = append(errs, e.newRun(t).save(ctx, evidence{}, t.judgeApply(evidence{}, cause)))
	}
	return errors.Join(errs...)
}

// begin puts the run on record as unfinished. That proves that the ledger can
// be written, before the camera is.
func (r *run) begin(ctx context.Context, found evidence) error {
	// A stranger's fingerprint goes on record only at the end, together with the loss of the old records.
	sighting := found.sighting()
	if sighting == unit.Replaced {
		sighting = unit.Unseen
	}
	r.describe(found, r.task.judge(found, nil), sighting)
	if err := r.ledger.Begin(ctx, &r.row); err != nil {
		return fmt.Errorf("nothing was written, since it could not go on record: %w", err)
	}
	r.journal = &writer.Journal{Ledger: r.ledger, Run: r.row.ID, Model: r.task.Camera.Model, Record: found.identity.record, Limits: r.task.limits()}
	return nil
}

// finish puts the outcome on record, and returns it. A run that is not on record has failed.
func (r *run) finish(ctx context.Context, found evidence, err error) CameraPlan {
	result := r.task.judgeApply(found, err)
	if err := r.save(ctx, found, result); err != nil {
		result.fail(fmt.Errorf("its outcome could not go on record: %w", err))
	}
	if result.Run, result.Stores = r.row.ID, 0; r.journal != nil {
		result.Stores = r.journal.Stores()
	}
	if r.task.scan != nil {
		r.task.scan.row = r.row
	}
	return result
}

func (r *run) save(ctx context.Context, found evidence, result CameraPlan) error {
	if r.journal == nil && result.Err != nil {
		found.admission.granted = false // nothing was written
	}
	r.describe(found, result, found.sighting())
	r.row.Finished, r.row.Outcome = time.Now(), ledger.Pass
	if result.Err != nil {
		r.row.Outcome, r.row.Reason = ledger.Fail, strings.TrimPrefix(r.row.Reason+": "+result.Error, ": ")
		r.row.Cause = r.task.causeOf(result.Err)
	}
	r.row.Steps = r.task.stepRecords(found.steps)
	if r.journal == nil {
		return r.ledger.Begin(context.WithoutCancel(ctx), &r.row)
	}
	return r.journal.Finish(ctx, &r.row)
}

// describe brings the row up to date.
func (r *run) describe(found evidence, result CameraPlan, sighting unit.Sighting) {
	t, plan := r.task, found.difference.plan
	if r.notes == nil {
		r.row.ConfigHash, r.row.GitCommit = t.Camera.Hash(), t.commit()
		r.notes = new(putback.NewNotes(t.round, t.Camera, t.policy, plan, found.identity.record))
	}
	r.notes.Sighting, r.notes.Calibration, r.notes.Reverses = sighting, found.left.calibration, result.Reverses
	r.row.Connection, _ = json.Marshal(r.notes) // these types always marshal
	r.row.Fingerprint, r.row.Changes = result.Fingerprint, nil
	if t.scan != nil {
		r.row.Warnings = slices.DeleteFunc(slices.Concat(t.scan.Warnings, []string{result.OtherUnit, t.sameCamera(found.identity)}), func(w string) bool { return w == "" })
	}
	if result.Err != nil && found.written.Outcomes == nil { // nothing was sent, so undo needs no old values
		for _, change := range result.Changes {
			r.row.Changes = append(r.row.Changes, ledgerChange(change, nil))
		}
	} else if plan != nil {
		for _, change := range plan.Changes {
			r.row.Changes = append(r.row.Changes, ledgerChange(changeOf(t.Camera.Model, change, found.written), change.Before))
		}
	}
}

func ledgerChange(c Change, before schema.Pattern) ledger.Change {
	switch c.Outcome {
	case OutcomePlanned:
		c.Outcome = OutcomeUnknown // which is right if the process is killed
	case OutcomeNotApplied:
		before = nil
	}
	from, _ := c.From.MarshalJSON()
	to, _ := c.To.MarshalJSON()
	return ledger.Change{Setting: c.Setting, Target: string(c.Target), Bank: c.Bank, From: from, To: to, Outcome: string(c.Outcome), Before: before}
}
