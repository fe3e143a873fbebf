package tune

// This file has what the keys ask for besides a value: compare, put back, keep, store, run and leave.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

func (m *screen) flip() bool {
	changes := m.board.changes()
	switch {
	case !m.idle():
		return false
	case m.board.after != nil:
		return m.start("Sending your changes", m.tuner.showAfter, func() {})
	case len(changes) == 0:
		m.say(view.Yellow, "Nothing has been changed, so there is nothing to compare.")
		return true
	}
	return m.start("Sending the earlier values", m.tuner.showBefore, func() {
		if unknown := m.board.irreversible(changes); len(unknown) > 0 {
			m.say(view.Yellow, "These stay as they are, since their earlier values were neither read nor declared: %s.", names(unknown))
		}
	})
}

func (m *screen) putBack(s *schema.Setting) bool {
	switch {
	case !m.idle():
		return false
	case !m.pending[s].IsZero():
		m.forget(s)
	case !slices.Contains(m.board.changes(), s):
		m.say(view.Yellow, "%s has not been changed.", s.Path)
	case len(m.board.irreversible([]*schema.Setting{s})) > 0:
		m.say(view.Yellow, "The earlier value of %s was neither read nor declared.", s.Path)
	default:
		return m.start("Putting it back", func(ctx context.Context) error { return m.tuner.putBack(ctx, s) }, func() {})
	}
	return true
}

func (m *screen) keep(request keep.Request, then func()) bool {
	if !m.idle() {
		return false
	}
	if len(m.board.changes()) == 0 {
		m.say(view.Yellow, "Nothing has been changed, so there is nothing to keep.")
		return true
	}
	var kept []keep.Change
	m.launch("Keeping the changes", func(ctx context.Context) (err error) {
		kept, err = m.tuner.keep(ctx, request)
		return err
	}, func(err error) {
		if refused, ok := errors.AsType[*keep.NeedsForceError](err); ok {
			request.Force = true
			m.confirm(refused.Error()+"\nWrite there all the same?", func() bool { return m.keep(request, then) })
		} else if err == nil {
			m.say(view.Green, "%s", describeKept(kept))
			then()
		}
	})
	return true
}

func describeKept(kept []keep.Change) string {
	if len(kept) == 0 {
		return "The configuration already has these values."
	}
	lines := []string{fmt.Sprintf("Kept %s in the configuration. Nothing is stored until s, or an apply.", view.Count(len(kept), "value"))}
	for _, change := range kept {
		lines = append(lines, change.String())
	}
	return strings.Join(lines, "\n")
}

func (m *screen) store() bool {
	if m.camera.LiveOnly {
		m.say(view.Yellow, "The camera has persist = false, so nothing is stored in it.")
		return true
	}
	var plan *engine.Plan
	var result engine.CameraPlan
	apply := func(ctx context.Context) (err error) {
		result, err = m.tuner.apply(ctx, plan)
		return err
	}
	return m.start("Planning", func(ctx context.Context) (err error) {
		plan, err = m.tuner.plan(ctx)
		return err
	}, func() {
		if !plan.HasWork() {
			m.say(view.Green, "There is nothing to store.")
			return
		}
		m.keys = nil // a y must come after the plan was shown
		m.confirm(view.PlanText(plan.Cameras[0])+"\nApply these changes?", func() bool {
			return m.start("Storing", apply, func() { m.say(view.Green, "%s", m.describeStored(result)) })
		})
	})
}

func (m *screen) describeStored(result engine.CameraPlan) string {
	text := fmt.Sprintf("Applied as run %d, with %s.", result.Run, view.Count(result.Stores, "EEPROM write"))
	if len(result.Unverified) > 0 {
		text = fmt.Sprintf("Sent as run %d, with %s and %s unverified.",
			result.Run, view.Count(result.Stores, "EEPROM write"), view.Count(len(result.Unverified), "setting"))
	}
	if len(m.board.changes()) > 0 {
		text += " The file does not have your changes yet: k keeps them."
	}
	return text
}

func (m *screen) run(action *schema.Setting) bool {
	var result engine.ActionResult
	start := func() bool {
		return m.start("Running "+action.Path, func(ctx context.Context) (err error) {
			result, err = m.tuner.run(ctx, action)
			return err
		}, func() {
			lines := append([]string{action.Path + ": " + cmp.Or(result.Text, "done")}, result.Warnings...)
			m.say(view.Green, "%s", strings.Join(lines, "\n"))
		})
	}
	switch {
	case action.IsAdjustment():
		m.confirm(action.Path+" ends by writing this unit's calibration to the EEPROM. Start it?", start)
	case action.Run.Stores || action.Run.Discards:
		m.confirm(strings.Join(action.Notes(), " ")+" Run "+action.Path+"?", start)
	default:
		return start()
	}
	return true
}

// quit ends the program, or first asks what is to become of the changes.
func (m *screen) quit() {
	changes := m.board.changes()
	if m.done = len(changes) == 0; m.done {
		return
	}
	end := func(leave bool) func() bool {
		return func() bool {
			m.done, m.leave = true, leave
			return true
		}
	}
	m.question = &question{
		text: fmt.Sprintf("Not kept in the configuration: %s.\nPut the earlier values back before leaving?", names(changes)),
		choices: []choice{
			{"y", "put back", end(false)},
			{"k", "keep in the file", func() bool { return m.keep(keep.Request{}, func() { m.done = true }) }},
			{"n", "leave on the camera", end(true)},
		},
		leaving: true,
	}
	switch q := m.question; {
	case !slices.ContainsFunc(changes, func(s *schema.Setting) bool {
		return !m.board.trials[s].stored || m.board.now()[s] != m.board.trials[s].before
	}):
		q.text = fmt.Sprintf("Stored in the camera, but not kept in the configuration: %s.\nThe next apply may undo that. Leave all the same?", names(changes))
		q.choices = []choice{{"y", "leave", end(false)}, q.choices[1]}
	case m.board.storesOnReturn(m.camera.Model):
		q.text += " The camera then writes its EEPROM by itself."
		q.choices[0].do = func() bool {
			m.returnMayStore = true
			return end(false)()
		}
	}
}

// interrupt is Ctrl-C. It never waits: it stops a long job, or else goes a step toward leaving.
func (m *screen) interrupt() {
	m.keys, m.entry, m.searching = nil, nil, false
	switch {
	case m.job != nil && m.job.label != "":
		m.job.cancel()
	case m.question != nil && m.question.leaving:
		m.done = true
	default:
		m.question = nil
		m.forget(m.order...)
		m.quit()
	}
}
