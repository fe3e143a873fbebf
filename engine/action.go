package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/names"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// FindAction returns the action with that path, or with that last word of its
// path. Letter case does not count, and a dash is an underscore.
func FindAction(m *schema.Model, name string) (*schema.Setting, error) { return names.Action(m, name) }

// Run runs an action once and returns its result in words. The run goes on
// record, and an action that writes EEPROM is counted first. Asking before one
// that discards settings is the caller's part.
func (e *Engine) Run(ctx context.Context, camera config.Camera, policy config.Policy, action string) (string, error) {
	result, err := e.RunAction(ctx, camera, policy, action)
	return result.Text, err
}

// ActionResult is what an action has found or done.
type ActionResult struct {
	// Text is the result in words.
	Text string
	// Readings are the numbers that it has measured, if any.
	Readings []ledger.Reading
	Warnings []string
}

// RunAction is Run with a fuller result. An adjustment takes its stages to Options.Ask.
func (e *Engine) RunAction(ctx context.Context, camera config.Camera, policy config.Policy, action string) (ActionResult, error) {
	return e.runAction(ctx, e.tasks(&config.Config{Cameras: []config.Camera{camera}, Policy: policy})[0], action)
}

func (e *Engine) runAction(ctx context.Context, t task, name string) (done ActionResult, _ error) {
	result := e.sideBySide([]task{t}, func(_ int, t task) (result CameraPlan) {
		action, err := FindAction(t.Camera.Model, name)
		if err != nil {
			return t.judge(evidence{}, cmp.Or(t.refusal, err))
		}
		done, result = e.act(ctx, t, action)
		return result
	}).Cameras[0]
	if result.Err != nil {
		return ActionResult{}, result.Err
	}
	done.Warnings = append(slices.DeleteFunc(result.Warnings, func(w string) bool { return w == nothingDeclared }), done.Warnings...)
	return done, nil
}

// act takes an action through the stages of an apply.
func (e *Engine) act(ctx context.Context, t task, action *schema.Setting) (done ActionResult, _ CameraPlan) {
	w := &work{engine: e, task: t, run: e.newRun(t)}
	w.run.row.Reason = action.Path
	var noEffect string

	err := cmp.Or(t.refusal, e.checkAction(ctx, t, action))
	if err == nil {
		w.conn, err = e.open(ctx, t)
	}
	if err == nil {
		w.found.identity, err = e.identify(ctx, t, w.conn.Reader, t.Camera.Unit != "")
	}
	if err == nil {
		w.found.admission, err = e.admit(ctx, t, w.found.identity, action.IsAdjustment())
	}
	if err == nil {
		err = w.conn.Gate.Probe(ctx)
	}
	if err == nil {
		noEffect, err = w.noEffect(ctx, action, t.sent)
	}
	if err == nil && noEffect != "" && action.IsAdjustment() {
		err = errors.New(noEffect + " Nothing was written")
	}
	if err == nil {
		w.found.admission.recalibrates = action.IsAdjustment() || recalibrates(action) && w.found.identity.fingerprint != ""
		err = w.run.begin(ctx, w.found)
	}
	if err == nil {
		e.progress(t.Camera.Name, Writing, 0)
		done, err = w.perform(ctx, action)
	}
	if noEffect != "" {
		done.Warnings = append(done.Warnings, noEffect)
	}
	return done, w.run.finish(ctx, w.found, cmp.Or(err, w.conn.Close()))
}

// recalibrates reports whether an action may change calibration. No manual says
// that a reset spares it, and a reload drops what was tuned live.
func recalibrates(action *schema.Setting) bool {
	return action != nil && action.Run != nil && (action.IsAdjustment() || action.Run.Discards)
}

// checkAction refuses an action that the camera's block or the policy does not allow.
func (e *Engine) checkAction(ctx context.Context, t task, action *schema.Setting) error {
	wear := writer.ActionWear(t.Camera.Model, action)
	if action.IsAdjustment() {
		wear = []schema.Cell{planner.WholeEEPROM(0)}
	}
	switch {
	case action.IsAdjustment() && !t.Camera.AllowCalibration:
		return fmt.Errorf(`%s changes calibration: add allow = ["calibration"] to the camera`, action.Path)
	case len(wear) > 0 && t.Camera.LiveOnly:
		return fmt.Errorf("%s writes EEPROM, and the camera has persist = false", action.Path)
	}
	_, err := e.checkWear(ctx, t, wear)
	return err
}

// noEffect says why an action would do nothing in the camera's present mode, or returns "".
func (w *work) noEffect(ctx context.Context, action *schema.Setting, sent []config.Setting) (string, error) {
	if err := w.conn.Reread(ctx, planner.EffectNeeds(action)); err != nil {
		return "", err
	}
	return planner.NoEffect(w.conn.Model(), action, w.conn.Memory(), sent), nil
}

// perform runs an action, in a run that has begun.
func (w *work) perform(ctx context.Context, action *schema.Setting) (done ActionResult, err error) {
	if recalibrates(action) {
		w.found.left = parting{}
	}
	if action.IsAdjustment() {
		done, err = w.adjust(ctx, action)
	} else {
		done.Text, done.Readings, err = writer.Act(ctx, w.conn, w.run.journal, action)
	}
	// An adjustment that was given up has put everything back, so the unit is known again.
	putBack := action.IsAdjustment() && !w.found.identity.record.Adjusting()
	if (err == nil || putBack) && recalibrates(action) && w.found.admission.recalibrates {
		left, unread := part(ctx, w.conn.Reader, w.found)
		w.found.left, err = left, cmp.Or(err, unread)
	}
	return done, err
}
