package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/adjust"
	"github.com/camform/camform/engine/internal/inspect"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// adjustment is a factory adjustment under way. It is the adjust.Bench of its procedure.
type adjustment struct {
	*work
	action *schema.Setting
	// stage is the number of the latest stage, of stages.
	stage, stages int
	// before has the live values as they were found, and tried as they should be now.
	before, tried []config.Setting
}

// adjust goes through an adjustment, puts back all that it has changed, and stores its result.
func (w *work) adjust(ctx context.Context, action *schema.Setting) (done ActionResult, _ error) {
	procedure, known := adjust.Procedures[action.Run.Command]
	if !known {
		return done, fmt.Errorf("camform has no adjustment %q", action.Run.Command)
	}
	// An empty plan clears what an earlier run has left, such as a held controller.
	if _, err := w.apply(ctx, w.liveOnly(nil), planner.Trial{}); err != nil {
		return done, err
	}
	fingerprint, err := w.conn.Fingerprint(ctx)
	if err != nil {
		return done, err
	}
	a := &adjustment{work: w, action: action, stages: procedure.Stages}
	w.found.identity.record.WillAdjust()
	values, err := procedure.Run(ctx, a)
	if stuck := a.putBack(context.WithoutCancel(ctx), fingerprint); stuck != nil {
		return done, andThen(cmp.Or(err, stuck), "Nothing was stored, and the next apply clears what the adjustment has left")
	}
	w.found.identity.record.AdjustmentEnded()
	if err != nil {
		return done, andThen(err, "Nothing was stored")
	}
	t := w.task
	t.Camera.Settings = values
	stored, err := w.apply(ctx, t, planner.Trial{})
	if err != nil {
		return done, err
	}
	done.Warnings = stored.difference.plan.Consequences
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = v.Path + " = " + v.Value.HCL()
		if j := indexOf(w.task.Camera.Settings, v.Path); j >= 0 && w.task.Camera.Settings[j].Value.String() != v.Value.String() {
			done.Warnings = append(done.Warnings, fmt.Sprintf("The configuration declares %s = %s, so the next apply undoes this adjustment. Take that line out, or run camform keep.",
				v.Path, w.task.Camera.Settings[j].Value.HCL()))
		}
	}
	if done.Text = "stored " + strings.Join(words, ", "); !stored.hasWrites() {
		done.Text = "unchanged: " + strings.Join(words, ", ")
	}
	return done, nil
}

// andThen adds a sentence to an error.
func andThen(err error, sentence string) error {
	if strings.HasSuffix(err.Error(), ".") {
		return fmt.Errorf("%w %s", err, sentence)
	}
	return fmt.Errorf("%w. %s", err, sentence)
}

// Borrow refuses a value that could not be put back without an EEPROM write,
// as when the SS-11RM's white balance is in a push that stores its result.
func (a *adjustment) Borrow(ctx context.Context, settings ...config.Setting) error {
	next, err := a.plan(ctx, a.liveOnly(settings), planner.Trial{Adjusting: true})
	if err != nil {
		return err
	}
	if state, stores := next.difference.plan.StoresOnReturn(a.conn.Model(), a.conn.Memory()); stores {
		return fmt.Errorf("the camera would write its EEPROM on going back to a state where %s: choose another mode first", state)
	}
	for _, c := range next.difference.plan.Changes {
		if c.Setting.Run == nil && indexOf(a.before, c.Setting.Path) < 0 {
			a.before = append(a.before, config.Setting{Path: c.Setting.Path, Value: c.Setting.Exact(c.Before), Only: config.Live})
		}
	}
	if _, err = a.write(ctx, next); err == nil {
		a.tried = overlaid(a.tried, settings)
	}
	return err
}

func (a *adjustment) Stage(ctx context.Context, text string, paths ...string) ([]config.Setting, error) {
	a.stage++
	stage := Stage{Camera: a.task.Camera.Name, Name: a.action.Path, Number: a.stage, Of: a.stages, Text: text}
	for _, path := range paths {
		stage.Settings = append(stage.Settings, a.conn.Model().Setting(path))
	}
	a.offer(&stage)
	if err := a.engine.ask(ctx, stage); err != nil {
		return nil, err
	}
	states, err := inspect.Live(ctx, a.conn.Reader, stage.Settings, nil)
	if err != nil {
		return nil, err
	}
	// A restart up to that read would have undone the values that the person judged the picture by.
	a.conn.Gate.Forget()
	if now, err := a.plan(ctx, a.liveOnly(a.tried), planner.Trial{Adjusting: true}); err != nil {
		return nil, err
	} else if now.hasWrites() {
		return nil, fmt.Errorf("%w during the adjustment. Check its power", drivers.ErrRestarted)
	}
	values := make([]config.Setting, len(states))
	for i, state := range states {
		values[i] = config.Setting{Path: paths[i], Value: state.Live}
	}
	return values, nil
}

// offer lets a stage read any setting, and change only its own.
func (a *adjustment) offer(stage *Stage) {
	m := a.conn.Model()
	stage.Get = func(ctx context.Context, path string) (SettingState, error) {
		settings, err := findSettings(m, []string{path})
		if err != nil {
			return SettingState{}, err
		}
		states, err := inspect.Live(ctx, a.conn.Reader, settings, nil)
		if err != nil {
			return SettingState{}, err
		}
		return SettingState(states[0]), nil
	}
	stage.Set = func(ctx context.Context, path string, value schema.Value) error {
		s := m.Setting(path)
		if !slices.Contains(stage.Settings, s) {
			return fmt.Errorf("this stage does not adjust %s", path)
		}
		if _, err := s.Encode(value, nil); err != nil {
			return err
		}
		if err := a.conn.Reread(ctx, inspect.Cells(s)); err != nil {
			return err
		}
		return a.Borrow(ctx, config.Setting{Path: s.Path, Value: value})
	}
}

func (a *adjustment) HoldMinimumGain(ctx context.Context) error {
	return a.conn.Gate.HoldMinimumGain(ctx, a.action, true)
}

func (a *adjustment) AverageColor(ctx context.Context, red, blue uint8) ([2]int, error) {
	return a.conn.Gate.AverageColor(ctx, a.action, red, blue)
}

// putBack returns the camera to its normal mode and its earlier live values.
// The pins get their say back last, since the other writes may need the override.
func (a *adjustment) putBack(ctx context.Context, fingerprint string) error {
	if err := a.conn.Gate.HoldMinimumGain(ctx, a.action, false); errors.Is(err, drivers.ErrPort) {
		return err
	}
	a.conn.Gate.Forget()
	var values, override []config.Setting
	for _, old := range a.before {
		if a.conn.Model().Setting(old.Path) == a.conn.Model().PinOverride {
			override = append(override, old)
		} else {
			values = append(values, old)
		}
	}
	for _, settings := range [][]config.Setting{values, override} {
		if _, err := a.apply(ctx, a.liveOnly(settings), planner.Trial{Adjusting: true}); err != nil {
			return err
		}
	}
	return a.checkStillThere(ctx, fingerprint)
}

func indexOf(settings []config.Setting, path string) int {
	return slices.IndexFunc(settings, func(s config.Setting) bool { return s.Path == path })
}

// overlaid returns settings with newer ones in place of those of the same path.
func overlaid(settings, newer []config.Setting) []config.Setting {
	return append(slices.DeleteFunc(slices.Clone(settings), func(s config.Setting) bool { return indexOf(newer, s.Path) >= 0 }), newer...)
}

// checkNoLeftovers refuses to copy a camera that a broken-off adjustment may have left with borrowed values.
func (e *Engine) checkNoLeftovers(ctx context.Context, t task) error {
	if t.Camera.Model.Hold == nil {
		return nil
	}
	record, err := unit.Load(ctx, e.ledger, &t.Camera, e.keys(t))
	if err == nil && record.Adjusting() {
		err = errors.New("an adjustment of this camera was broken off, so its live values are not its own. Run camform apply first, which clears them")
	}
	return err
}
