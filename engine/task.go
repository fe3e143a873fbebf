package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
)

// task is what is asked for one camera. It is complete before the port is opened.
type task struct {
	terms
	// device is the same for all names of the camera's port.
	device string
	// round is the start of the call, which all its cameras share.
	round time.Time
	// approved, if set, is the plan that an apply must find again.
	approved *CameraPlan
	// refusal, if set, keeps the port closed.
	refusal error
	// scan is set for a unit of a production line.
	scan *scanned
	// lent, if set, is a session's connection, and sent what that has sent of the values that cannot be read.
	lent *connection.Conn
	sent []config.Setting
	// opened, if set, is given the connection once the port is open.
	opened func(*connection.Reader)
	// trial is set for one of several plans on an open camera.
	trial planner.Trial
}

// terms are all that a plan is made from, besides the camera itself. A plan keeps them for Apply.
type terms struct {
	Camera config.Camera `json:"camera"`
	Resend bool          `json:"resend,omitempty"`
	// IgnoreRecords sends every declared setting that cannot be read, whatever the ledger says of it.
	IgnoreRecords bool `json:"ignore_records,omitempty"`
	// Replaced is as in Options. A restore and a line set it by themselves.
	Replaced bool `json:"replaced,omitempty"`

	policy config.Policy
	// commit waits for the git commit of the configuration.
	commit func() string
}

// tasks returns a task for each camera of a configuration.
func (e *Engine) tasks(cfg *config.Config) []task {
	tasks := make([]task, len(cfg.Cameras))
	for i, camera := range cfg.Cameras {
		tasks[i].terms = terms{Camera: camera, Resend: e.opts.Resend, policy: cfg.Policy, commit: e.commits.start(cfg.Dir)}
	}
	return tasks
}

// sideBySide does the work for each task, several at a time. A camera that is
// not valid, or that shares its port with another, comes to it with a refusal.
func (e *Engine) sideBySide(tasks []task, work func(int, task) CameraPlan) *Plan {
	round, onDevice := newRound(time.Now()), map[string]*task{}
	for i := range tasks {
		t := &tasks[i]
		t.round, t.device = round, drivers.PortIdentity(t.Camera.Port)
		if first := onDevice[t.device]; t.Camera.Model == nil {
			t.refusal = cmp.Or(t.refusal, errors.New("it has no model"))
		} else if first == nil {
			onDevice[t.device] = t
		} else {
			t.refusal = fmt.Errorf("the cameras %q and %q are on one port, %s", first.Camera.Name, t.Camera.Name, t.Camera.Port)
			first.refusal = cmp.Or(first.refusal, t.refusal)
		}
	}
	plan := &Plan{FormatVersion: FormatVersion, Cameras: make([]CameraPlan, len(tasks))}
	var valid validity
	var group errgroup.Group
	group.SetLimit(e.opts.Parallel)
	for i, t := range tasks {
		group.Go(func() error {
			var reader *connection.Reader
			t.opened = func(r *connection.Reader) { reader = r }
			if t.Camera.Model == nil {
				plan.Cameras[i] = t.judge(evidence{}, t.refusal)
			} else {
				t.refusal = cmp.Or(t.refusal, valid.check(t.Camera))
				plan.Cameras[i] = work(i, t)
			}
			e.progress(t.Camera.Name, Done, 0)
			e.notice(reader.Advice())
			return nil
		})
	}
	_ = group.Wait() // failures are in the results
	return plan
}

// open connects to a task's camera. Nothing is sent yet.
func (e *Engine) open(ctx context.Context, t task) (connection.Conn, error) {
	if err := cmp.Or(t.refusal, ctx.Err()); err != nil {
		return connection.Conn{}, err
	}
	if t.lent != nil {
		return *t.lent, nil
	}
	t.Camera.Timeout = cmp.Or(e.opts.Timeout, t.Camera.Timeout)
	announce := func(expected time.Duration) { e.progress(t.Camera.Name, Reading, expected) }
	announce(0)
	conn, err := connection.Open(ctx, &t.Camera, drivers.Options{StateDir: e.opts.StateDir, Trace: e.opts.Trace}, announce)
	if t.opened != nil {
		t.opened(conn.Reader)
	}
	return conn, err
}

// openReader is open for the commands that must change no setting.
func (e *Engine) openReader(ctx context.Context, t task) (*connection.Reader, error) {
	conn, err := e.open(ctx, t)
	return conn.Reader, err
}

// keys says where the ledger keeps a task's camera.
func (e *Engine) keys(t task) unit.Keys {
	station := ""
	if e.ledger.Shared() {
		station = e.opts.Station + ":"
	}
	return unit.KeysOf(&t.Camera, t.device, station)
}
