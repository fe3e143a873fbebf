package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/ledger"
)

// stepError is the failure of a step of a production line.
type stepError struct {
	name  string
	cause error
}

func (e *stepError) Error() string { return fmt.Sprintf("step %q: %v", e.name, e.cause) }
func (e *stepError) Unwrap() error { return e.cause }

var errChangedInSteps = errors.New("after the steps")

// steps returns the steps to take. Only a production line takes any.
func (t task) steps() []config.Step {
	if t.scan == nil {
		return nil
	}
	return t.Camera.Steps
}

// stepsRecalibrate reports whether a step may change the camera's calibration.
func (t task) stepsRecalibrate() bool {
	return slices.ContainsFunc(t.steps(), func(step config.Step) bool { return recalibrates(t.Camera.Model.Setting(step.Run)) })
}

// stepRecords returns the steps that were taken, and then the rest as skipped.
func (t task) stepRecords(taken []ledger.Step) []ledger.Step {
	records := slices.Clone(taken)
	for _, step := range t.steps()[len(taken):] {
		records = append(records, newStepRecord(step, ledger.Skipped))
	}
	return records
}

func newStepRecord(step config.Step, outcome string) ledger.Step {
	return ledger.Step{Name: step.Name, Outcome: outcome, Limited: step.Reading, Min: step.Min, Max: step.Max}
}

// takeSteps takes the steps up to the first that fails, and then verifies the declared settings again.
func (w *work) takeSteps(ctx context.Context) (_ evidence, err error) {
	for _, step := range w.task.steps() {
		record := newStepRecord(step, ledger.Pass)
		w.engine.announce(Progress{Camera: w.task.Camera.Name, Phase: Stepping, Step: step.Name})
		if record.Readings, err = w.takeStep(ctx, step); err != nil {
			record.Outcome, err = ledger.Fail, &stepError{step.Name, err}
		}
		if w.found.steps = append(w.found.steps, record); err != nil {
			break
		}
	}
	if err == nil {
		err = w.verifyAgain(ctx)
	}
	w.found.written.AllowFor(err)
	return w.found, err
}

func (w *work) takeStep(ctx context.Context, step config.Step) ([]ledger.Reading, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if step.Run == "" {
		if err := w.engine.ask(ctx, Stage{Camera: w.task.Camera.Name, Name: step.Name, Text: step.Prompt}); err != nil {
			return nil, err
		}
		return nil, w.checkStillThere(ctx, w.found.left.fingerprint)
	}
	action, err := FindAction(w.task.Camera.Model, step.Run)
	if err == nil {
		err = w.engine.checkAction(ctx, w.task, action)
	}
	if err != nil {
		return nil, err
	}
	// A step that does nothing must not pass.
	if noEffect, err := w.noEffect(ctx, action, w.task.Camera.Settings); err != nil {
		return nil, err
	} else if noEffect != "" {
		return nil, errors.New(strings.TrimSuffix(noEffect, "."))
	}
	done, err := w.perform(ctx, action)
	if err != nil {
		return nil, err
	}
	return done.Readings, checkLimits(step, done.Readings)
}

func checkLimits(step config.Step, readings []ledger.Reading) error {
	if step.Min == nil && step.Max == nil {
		return nil
	}
	i := slices.IndexFunc(readings, func(r ledger.Reading) bool { return r.Name == step.Reading })
	if i < 0 {
		return fmt.Errorf("%s has no reading %q", step.Run, step.Reading)
	}
	r := readings[i]
	amount := func(n float64) string { return strings.TrimSpace(fmt.Sprintf("%g %s", n, r.Unit)) }
	switch {
	case step.Min != nil && r.Value < *step.Min:
		return fmt.Errorf("%s is %s, below the minimum of %s", r.Name, amount(r.Value), amount(*step.Min))
	case step.Max != nil && r.Value > *step.Max:
		return fmt.Errorf("%s is %s, above the maximum of %s", r.Name, amount(r.Value), amount(*step.Max))
	}
	return nil
}

// verifyAgain reads the declared settings afresh. A step, a person or a restart may have changed them.
func (w *work) verifyAgain(ctx context.Context) error {
	camera := &w.task.Camera
	w.conn.Gate.Forget()
	if err := w.conn.FetchDeclared(ctx, camera); err != nil {
		return err
	}
	plan, err := planner.Compare(planner.Input{Camera: camera, Memory: w.conn.Memory(), Record: w.found.identity.record, FixedRate: w.conn.FixedRate()})
	if err != nil {
		return err
	}
	var lost []string
	for _, c := range plan.Changes {
		if c.Basis == planner.Read && !c.Repair {
			lost = append(lost, c.Setting.Path)
			w.found.written.Withdraw(c)
		}
	}
	if len(lost) > 0 {
		return fmt.Errorf("%w, %s no longer reads as declared. Either the camera has restarted, or a step changes that setting and it must not be declared",
			errChangedInSteps, strings.Join(slices.Compact(lost), ", "))
	}
	return nil
}
