package engine

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// FindAction returns the action with that path, or with that last word of its
// path. Letter case does not count, and a dash is an underscore.
func FindAction(m *schema.Model, name string) (*schema.Setting, error) {
	wanted := strings.ReplaceAll(strings.ToLower(name), "-", "_")
	var paths, words []string
	var found []*schema.Setting
	for _, action := range m.Actions {
		if action == m.Hold {
			continue
		}
		_, word, _ := strings.Cut(action.Path, ".")
		paths, words = append(paths, action.Path), append(words, word)
		if wanted == action.Path || wanted == word {
			found = append(found, action)
		}
	}
	if len(found) == 1 {
		return found[0], nil
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the %s has no actions", m.Name)
	}
	hint := ""
	if near := schema.Nearest(wanted, append(words, paths...)); near != "" && len(found) == 0 {
		hint = fmt.Sprintf(" Did you mean %q?", near)
	}
	return nil, fmt.Errorf("the %s has no action %q.%s Its actions are %s", m.Name, name, hint, strings.Join(paths, ", "))
}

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

// RunAction is Run with a fuller result.
func (e *Engine) RunAction(ctx context.Context, camera config.Camera, policy config.Policy, action string) (ActionResult, error) {
	var done ActionResult
	tasks := e.tasks(&config.Config{Cameras: []config.Camera{camera}, Policy: policy})
	result := e.sideBySide(tasks, func(_ int, t task) (result CameraPlan) {
		s, err := FindAction(camera.Model, action)
		if err == nil && s.Run.Stores && camera.LiveOnly {
			err = fmt.Errorf("%s writes EEPROM, and the camera has persist = false", s.Path)
		}
		if err != nil {
			return t.judge(evidence{}, cmp.Or(t.refusal, err))
		}
		done, result = e.act(ctx, t, s)
		return result
	})
	if err := result.Cameras[0].Err; err != nil {
		return ActionResult{}, err
	}
	done.Warnings = result.Cameras[0].Warnings
	return done, nil
}

// act takes an action through the stages of an apply.
func (e *Engine) act(ctx context.Context, t task, action *schema.Setting) (done ActionResult, _ CameraPlan) {
	var found evidence
	run := e.newRun(t)
	run.row.Reason = action.Path

	conn, err := e.open(ctx, t)
	if err == nil {
		_, err = e.checkWear(ctx, t, writer.ActionWear(t.Camera.Model, action))
	}
	if err == nil {
		found.identity, err = e.identify(ctx, t, conn.Reader, t.Camera.Unit != "")
	}
	if err == nil {
		found.admission, err = e.admit(ctx, t, found.identity, false)
	}
	if err == nil {
		err = conn.Gate.Probe(ctx)
	}
	if err == nil {
		// No manual says that a reset spares calibration, and a reload drops what was tuned live.
		found.admission.recalibrates = action.Run.Discards && found.identity.fingerprint != ""
		err = run.begin(ctx, found)
	}
	if err == nil {
		e.progress(t.Camera.Name, Writing, 0)
		done.Text, done.Readings, err = writer.Act(ctx, conn, run.journal, action)
	}
	if err == nil && found.admission.recalibrates {
		found.left.fingerprint, err = conn.Fingerprint(context.WithoutCancel(ctx))
	}
	return done, run.finish(ctx, found, cmp.Or(err, conn.Close()))
}
