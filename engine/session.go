package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/inspect"
	"github.com/camform/camform/schema"
)

// Session is a connection to one camera that stays open, for tuning and for test
// stations. It is not safe for concurrent use.
//
// After an error of the port or the link, the next call opens the port again.
type Session struct {
	engine *Engine
	task   task
	// conn is zero while the port is closed.
	conn connection.Conn
	// live is the run that takes the next Set, once the camera has been identified for it.
	live *work
	// sent are the values that cannot be read, as they were last sent on this connection.
	sent []config.Setting
	// holding is set while an SS-11RM's controller may be held.
	holding bool
	// lastSet is when Set last ended, and stepped is its one setting if it succeeded.
	lastSet  time.Time
	stepped  *schema.Setting
	warnings []string
	closed   bool
}

// Connect opens a camera and makes sure that it answers. It changes no setting.
func (e *Engine) Connect(ctx context.Context, camera config.Camera, policy config.Policy) (*Session, error) {
	if err := camera.Validate(); err != nil {
		return nil, err
	}
	s := &Session{engine: e, task: e.tasks(&config.Config{Cameras: []config.Camera{camera}, Policy: policy})[0]}
	s.task.device = drivers.PortIdentity(camera.Port)
	if err := s.identify(ctx); err != nil {
		return nil, cmp.Or(err, s.Close())
	}
	return s, nil
}

// open opens the port, unless it is open.
func (s *Session) open(ctx context.Context) (err error) {
	if s.closed {
		return errors.New("the session is closed")
	}
	if s.conn.Reader == nil {
		if s.conn, err = s.engine.open(ctx, s.task); err == nil {
			err = s.conn.Gate.Probe(ctx)
		}
	}
	return s.survive(err)
}

// identify prepares the run for the next Set, unless there is one.
func (s *Session) identify(ctx context.Context) error {
	if err := s.open(ctx); err != nil || s.live != nil {
		return err
	}
	t := s.task
	t.round, t.Camera.LiveOnly = newRound(time.Now()), true
	s.conn.Gate.Forget()
	who, err := s.engine.identify(ctx, t, s.conn.Reader, t.Camera.Unit != "")
	if err == nil {
		s.live, s.warnings = &work{engine: s.engine, task: t, conn: s.conn, found: evidence{identity: who}}, nil
		if who.stranger {
			s.warnings = []string{who.describe(t)}
		}
	}
	return s.survive(err)
}

// survive closes the port after an error that leaves the camera's state unknown, and returns that error.
func (s *Session) survive(err error) error {
	for _, kind := range []error{drivers.ErrPort, drivers.ErrSilent, drivers.ErrGarbled, drivers.ErrRestarted, drivers.ErrWrongModel} {
		if errors.Is(err, kind) {
			_, _ = s.endRun(context.Background(), err), s.conn.Close() // the first error says more
			s.conn, s.sent = connection.Conn{}, nil
			break
		}
	}
	return err
}

// endRun puts the Sets so far on record, as failed if there is a cause.
func (s *Session) endRun(ctx context.Context, cause error) error {
	w := s.live
	if s.live = nil; w == nil || w.run == nil {
		return nil
	}
	err := cause
	if err == nil {
		w.conn.Gate.Forget()
		w.found.left, err = part(ctx, w.conn.Reader, w.found)
	}
	if result := w.run.finish(ctx, w.found, err); cause == nil {
		return result.Err
	}
	return nil
}

// Warnings says whether the camera is another unit than the one that it should be.
func (s *Session) Warnings() []string { return s.warnings }

// Get reads settings, live and stored. Without a path it reads all of them.
func (s *Session) Get(ctx context.Context, paths ...string) ([]SettingState, error) {
	return s.read(ctx, paths, true)
}

// Live is Get without the stored values, which takes less time.
func (s *Session) Live(ctx context.Context, paths ...string) ([]SettingState, error) {
	return s.read(ctx, paths, false)
}

func (s *Session) read(ctx context.Context, paths []string, stored bool) ([]SettingState, error) {
	settings, err := findSettings(s.task.Camera.Model, paths)
	if err == nil {
		err = s.open(ctx)
	}
	if err != nil {
		return nil, err
	}
	found, err := inspect.Live(ctx, s.conn.Reader, settings, s.sent)
	if err == nil && stored {
		err = inspect.AddStored(ctx, s.conn.Reader, found)
	}
	if err != nil {
		return nil, s.survive(err)
	}
	states := make([]SettingState, len(found))
	for i, state := range found {
		states[i] = SettingState(state)
	}
	return states, nil
}

func findSettings(m *schema.Model, paths []string) ([]*schema.Setting, error) {
	if len(paths) == 0 {
		return m.Settings, nil
	}
	settings := make([]*schema.Setting, len(paths))
	for i, path := range paths {
		if settings[i] = m.Setting(path); settings[i] == nil || settings[i].Run != nil {
			return nil, fmt.Errorf("the %s has no setting %s; camform schema %[1]s lists them", m.Name, path)
		}
	}
	return settings, nil
}

// lend ends the tuning so far, and returns the connection for a run of its own.
func (s *Session) lend(ctx context.Context) (*connection.Conn, error) {
	err := s.open(ctx)
	if err == nil {
		err = s.Release(ctx)
	}
	if err == nil {
		err = s.survive(s.endRun(ctx, nil))
	}
	if err != nil {
		return nil, err
	}
	s.conn.Gate.Forget()
	return new(s.conn.Lend()), nil
}

// Run runs an action, as Engine.RunAction does.
func (s *Session) Run(ctx context.Context, action string) (ActionResult, error) {
	t := s.task
	if t.lent, t.refusal = s.lend(ctx); t.refusal != nil {
		return ActionResult{}, t.refusal
	}
	t.sent = s.sent
	result, err := s.engine.runAction(ctx, t, action)
	if a, _ := FindAction(t.Camera.Model, action); a != nil && a.Run.Discards {
		s.sent = nil
	}
	return result, s.survive(err)
}

// Plan is Engine.Plan over this connection. The one camera of cfg must be on its port.
func (s *Session) Plan(ctx context.Context, cfg *config.Config) *Plan {
	return s.borrow(ctx, s.engine.tasks(cfg), func(_ int, t task) CameraPlan { return s.engine.propose(ctx, t) })
}

// Apply is Engine.Apply over this connection.
func (s *Session) Apply(ctx context.Context, plan *Plan) *Plan {
	return s.borrow(ctx, approvedTasks(plan), func(_ int, t task) CameraPlan {
		result := s.engine.apply(ctx, t, nil)
		if len(result.Changes) > 0 {
			// A DXC-990 has loaded its file, and been sent what this plan declares.
			s.sent, s.task.Camera.Settings = nil, t.Camera.Settings
		}
		return result
	})
}

func (s *Session) borrow(ctx context.Context, tasks []task, work func(int, task) CameraPlan) *Plan {
	for i := range tasks {
		t, own := &tasks[i], s.task.Camera
		if t.Camera.Model == nil || t.Camera.Model.Name != own.Model.Name || t.Camera.Port != own.Port || len(tasks) > 1 {
			t.refusal = cmp.Or(t.refusal, fmt.Errorf("this session has only the %s on %s", own.Model.Name, own.Port))
		} else if t.refusal == nil {
			t.Camera.Model = own.Model // the gate knows the settings of this copy only
			t.lent, t.refusal = s.lend(ctx)
		}
	}
	plan := s.engine.sideBySide(tasks, work)
	_ = s.survive(plan.Err()) // the error is in the plan
	return plan
}

// Close leaves the camera in its normal mode, with the live values that were set, and frees its port.
func (s *Session) Close() error {
	if s.closed {
		return nil
	}
	ctx := context.Background()
	// Release may open or close the port, so it comes before s.conn is looked at.
	err := s.Release(ctx)
	err = cmp.Or(err, s.endRun(ctx, nil))
	err = cmp.Or(err, s.conn.Close())
	s.conn, s.closed = connection.Conn{}, true
	return err
}
