package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/inspect"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// ErrWouldStore means that the camera would write its EEPROM by itself at a
// change that was meant to be live only. Nothing was written.
var ErrWouldStore = planner.ErrWouldStore

// SetOptions say how far Session.Set may go.
type SetOptions struct {
	// MayStore allows a change that would otherwise fail with ErrWouldStore.
	MayStore bool
	// Hold stops an SS-11RM's controller, so that the values that it overwrites
	// can be tried. It runs again after Release, or after a Set without Hold, and
	// then overwrites what was tried.
	Hold bool
}

// modesStayFresh is how long Set goes by the modes that it has read, so that
// each step of a held key needs at most one read before its write.
const modesStayFresh = 2 * time.Second

// Set changes live values and reads them back, through the checks and the gate
// of an apply. Where a frame carries several settings that cannot be read, the
// others get the values that were last sent, or else those that are declared.
//
// All Sets up to the next Run, Plan, Apply or Close go on record as one run.
func (s *Session) Set(ctx context.Context, opts SetOptions, settings ...config.Setting) CameraPlan {
	t := s.task
	t.Camera.Settings, t.Camera.LiveOnly = settings, true
	var next evidence
	all, err := s.complete(settings, opts)
	if err == nil {
		// What is asked for is always sent, since the camera's own menu may have changed it.
		sent := slices.DeleteFunc(slices.Clone(s.sent), func(d config.Setting) bool { return indexOf(all[:len(settings)], d.Path) >= 0 })
		next, err = s.set(ctx, all, planner.Trial{Holds: opts.Hold, MayStore: opts.MayStore, Sent: sent})
	}
	result := t.judgeApply(next, err)
	if s.live != nil && s.live.run != nil {
		result.Run = s.live.run.row.ID
	}
	if s.lastSet, s.stepped = time.Now(), nil; err == nil {
		s.remember(all, next)
		if len(all) == 1 && next.hasWrites() {
			s.stepped = t.Camera.Model.Setting(all[0].Path)
		}
	} else {
		result.Stores = 0
	}
	// Live values of two banks must not be merged into one run.
	if next.written.Outcomes != nil && (err != nil || selects(t.Camera.Model, next)) {
		result.fail(s.endRun(ctx, err))
	}
	_ = s.survive(err) // the error is in the result
	return result
}

// Release lets an SS-11RM's controller run again.
func (s *Session) Release(ctx context.Context) error {
	if !s.holding {
		return nil
	}
	return s.Set(ctx, SetOptions{}).Err
}

func (s *Session) set(ctx context.Context, settings []config.Setting, trial planner.Trial) (next evidence, err error) {
	if err := s.identify(ctx); err != nil {
		return next, err
	}
	w := s.live
	if err = s.refresh(ctx, settings); err == nil {
		next, err = w.plan(ctx, w.liveOnly(settings), trial)
	}
	if err != nil {
		return next, err
	}
	calibration := writesCalibration(next.difference.plan)
	// A run that writes calibration says so when it begins.
	if w.run != nil && (calibration && !w.found.admission.recalibrates || selects(w.conn.Model(), next)) {
		if err := s.endRun(ctx, nil); err != nil {
			return next, err
		}
		return s.set(ctx, settings, trial)
	}
	if w.run == nil && (next.hasWrites() || next.identity.stranger) {
		if next.admission, err = s.engine.admit(ctx, w.task, next.identity, calibration); err != nil {
			return next, err
		}
		run := s.engine.newRun(w.task)
		if err := run.begin(ctx, next); err != nil {
			return next, err
		}
		w.run, w.found.admission = run, next.admission
	}
	s.holding = s.holding || trial.Holds
	if next, err = w.write(ctx, next); err == nil {
		s.holding = trial.Holds
	}
	return next, err
}

// refresh reads again what the camera may have changed since the last Set.
func (s *Session) refresh(ctx context.Context, settings []config.Setting) error {
	m := s.task.Camera.Model
	if len(settings) != 1 {
		s.conn.Gate.Forget() // a frame may also cover the cells between two settings
		return nil
	}
	fresh := []*schema.Setting{m.Setting(settings[0].Path)}
	if time.Since(s.lastSet) > modesStayFresh {
		// An SS-11RM's pins are aimed anew only by a write, and take long to read.
		fresh = slices.Concat(fresh, slices.DeleteFunc(fresh[0].Related(), (*schema.Setting).IsPin), []*schema.Setting{m.Selector})
	} else if s.isNextStep(fresh[0], settings[0].Value) {
		fresh = nil
	}
	if s.holding {
		fresh = append(fresh, m.Hold)
	}
	return s.conn.Reread(ctx, inspect.Cells(fresh...))
}

// isNextStep reports whether a value replaces the one that was just read back, in
// a cell that holds nothing else. No bit of that write depends on another read.
func (s *Session) isNextStep(setting *schema.Setting, value schema.Value) bool {
	zone, memory, cells := setting.Zone, s.conn.Memory(), setting.Addresses()
	if setting != s.stepped || len(cells) > 1 || len(zone.At(cells[0])) > 1 || zone.Protected(cells[0]) != 0 {
		return false
	}
	now, known := setting.Read(memory, zone.LiveArea())
	next, err := setting.Encode(value, planner.StateOf(s.conn.Model(), memory, zone.LiveArea()))
	return known && err == nil && !slices.Equal(now, next)
}

func selects(m *schema.Model, next evidence) bool {
	return slices.ContainsFunc(next.difference.plan.Changes, func(c *planner.Change) bool { return c.Setting == m.Selector })
}

// complete checks the names of settings, and adds those that must be sent with them.
func (s *Session) complete(asked []config.Setting, opts SetOptions) ([]config.Setting, error) {
	m := s.task.Camera.Model
	settings := slices.Clone(asked)
	for i, d := range settings {
		setting := m.Setting(d.Path)
		switch {
		case setting == nil || setting.Run != nil:
			return nil, (&config.Camera{Model: m, Port: s.task.Camera.Port, LiveOnly: true, Settings: asked[i : i+1]}).Validate()
		case setting.Overwritten && !opts.Hold:
			return nil, fmt.Errorf("the camera's controller overwrites the live %s in every video field: try it with camform tune, or declare it and apply", setting.Path)
		case setting == m.Selector && setting.WriteOnly && !opts.MayStore:
			return nil, fmt.Errorf("%w when %s changes, so that cannot be set live only", ErrWouldStore, setting.Path)
		}
		settings[i].Path = setting.Path
	}
	return planner.Complete(&s.task.Camera, settings, s.sent), nil
}

// remember notes what was sent of the values that cannot be read. A DXC-990 may
// reset a value when its mode is set, and loads all of them with another file.
func (s *Session) remember(settings []config.Setting, next evidence) {
	m := s.task.Camera.Model
	for _, c := range next.difference.plan.Changes {
		s.sent = slices.DeleteFunc(s.sent, func(sent config.Setting) bool {
			old := m.Setting(sent.Path)
			return !old.Overwritten && (slices.Contains(old.Modes(), c.Setting) || c.Setting == m.Selector && !old.LiveOnly)
		})
	}
	s.sent = overlaid(s.sent, slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool { return !m.Setting(d.Path).WriteOnly }))
}
