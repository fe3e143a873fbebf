package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// A tuner does the work on the camera and on its files. Only one job uses it at a time.
type tuner struct {
	board
	session *engine.Session
	source  keep.Source
	camera  config.Camera
	// kept is all that went into the files.
	kept []keep.Change
	// returnMayStore says that the person has agreed to the EEPROM write that putting back will cause.
	returnMayStore bool
}

func (t *tuner) snapshot() board { return t.clone() }

// isLineFailure reports whether an error means that the camera is out of reach, or was.
func isLineFailure(err error) bool {
	kinds := []error{drivers.ErrPort, drivers.ErrSilent, drivers.ErrGarbled, drivers.ErrUnconfirmed, drivers.ErrRestarted}
	return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
}

func byPath(a, b *schema.Setting) int { return cmp.Compare(a.Path, b.Path) }

func (t *tuner) tried() []*schema.Setting { return slices.SortedFunc(maps.Keys(t.trials), byPath) }

// fetch reads those of some settings that are not fresh, live and stored.
func (t *tuner) fetch(ctx context.Context, settings ...*schema.Setting) error {
	m := t.camera.Model
	if m.Selector != nil { // it says which declarations count
		settings = append(slices.Clip(settings), m.Selector)
	}
	if settings = t.unread(settings...); len(settings) == 0 {
		return nil
	}
	states, err := t.session.Get(ctx, keep.Paths(settings)...)
	for _, state := range states {
		s := m.Setting(state.Setting)
		t.stored[s], t.fresh[s] = state.Stored, true
		t.note(s, state.Live)
	}
	return t.survive(err)
}

// refresh reads the live values of settings that the camera moves.
func (t *tuner) refresh(ctx context.Context, settings []*schema.Setting) error {
	states, err := t.session.Live(ctx, keep.Paths(settings)...)
	for _, state := range states {
		t.note(t.camera.Model.Setting(state.Setting), state.Live)
	}
	return t.survive(err)
}

// note takes a value that the camera is known to have.
func (t *tuner) note(s *schema.Setting, value schema.Value) {
	t.live[s] = value
	if trial, ok := t.trials[s]; ok {
		trial.unconfirmed = false
		t.trials[s] = trial
	}
	if s == t.camera.Model.Selector {
		t.declared = keep.Declared(&t.camera, t.live)
	}
}

// begin makes trials of settings that are about to change.
func (t *tuner) begin(chosen bool, settings ...*schema.Setting) {
	now := t.now()
	for _, s := range settings {
		trial, begun := t.trials[s]
		if !begun && s.Exists(now.State) {
			trial.before = now[s]
		}
		trial.chosen = trial.chosen || chosen
		t.trials[s] = trial
	}
}

// followers returns the other settings that may change with some values: those
// whose meaning depends on one of them, and all that a change of bank reloads.
func (t *tuner) followers(values keep.Values) []*schema.Setting {
	m := t.camera.Model
	_, switches := values[m.Selector]
	isSent := func(s *schema.Setting) bool { return !values[s].IsZero() }
	return slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
		follows := switches && s.Zone.Banked || slices.ContainsFunc(s.Modes(), isSent)
		return isSent(s) || !follows
	})
}

// try sends values that the person has chosen, and returns warnings.
func (t *tuner) try(ctx context.Context, values keep.Values, mayStore bool) ([]string, error) {
	chosen, followers := slices.Collect(maps.Keys(values)), t.followers(values)
	err := t.showAfter(ctx)
	if err == nil {
		err = t.fetch(ctx, slices.Concat(chosen, followers)...)
	}
	if err != nil {
		return nil, err
	}
	if selector := t.camera.Model.Selector; !values[selector].IsZero() && selector.WriteOnly {
		return t.switchFile(ctx, values, mayStore)
	}
	t.begin(false, followers...)
	t.begin(true, chosen...)
	warnings, err := t.send(ctx, values, mayStore)
	if _, switched := values[t.camera.Model.Selector]; switched && err == nil {
		for _, s := range followers { // the camera has dropped what was tried in the old bank
			t.trials[s] = trial{before: t.trials[s].before}
		}
	}
	return warnings, err
}

// switchFile selects a DXC-990's other file. The camera writes its EEPROM then, perhaps
// with the values of the moment, so what was tried is put back first. Switching back
// would be another such write, so the switch itself is never put back.
func (t *tuner) switchFile(ctx context.Context, values keep.Values, mayStore bool) ([]string, error) {
	if !mayStore {
		return nil, engine.ErrWouldStore
	}
	followers, earlier := t.followers(values), t.befores()
	maps.DeleteFunc(earlier, func(s *schema.Setting, _ schema.Value) bool { return !slices.Contains(followers, s) })
	if err := t.restore(ctx, earlier); err != nil {
		return nil, err
	}
	t.trials[t.camera.Model.Selector] = trial{chosen: true}
	warnings, err := t.send(ctx, values, true)
	if err == nil {
		maps.DeleteFunc(t.trials, func(s *schema.Setting, _ trial) bool { return slices.Contains(followers, s) })
	}
	return warnings, err
}

// send writes live values. The controller of an SS-11RM is held for those that
// it overwrites, and runs for any other.
func (t *tuner) send(ctx context.Context, values keep.Values, mayStore bool) ([]string, error) {
	hold := slices.ContainsFunc(slices.Collect(maps.Keys(values)), func(s *schema.Setting) bool { return s.Overwritten })
	if hold && !t.held {
		values = overlaid(t.overwritten(), values)
	} else if !hold {
		if err := t.release(ctx); err != nil {
			return nil, err
		}
	}
	values = t.completed(values)
	var settings []config.Setting
	for _, s := range slices.SortedFunc(maps.Keys(values), byPath) {
		settings = append(settings, config.Setting{Path: s.Path, Value: values[s]})
	}
	result := t.session.Set(ctx, engine.SetOptions{MayStore: mayStore, Hold: hold}, settings...)
	wasSent := func(c engine.Change) bool {
		return c.Outcome == engine.OutcomeApplied || c.Outcome == engine.OutcomeUnknown
	}
	if result.Err == nil || slices.ContainsFunc(slices.Concat(result.Changes, result.Sends), wasSent) {
		t.held = hold
		t.noteSent(values, result)
	}
	return result.Warnings, t.survive(result.Err)
}

// completed adds the values that were sent earlier and that follow a mode among
// some values. A DXC-990 may reset them with their mode, and cannot be asked.
func (t *tuner) completed(values keep.Values) keep.Values {
	if _, switches := values[t.camera.Model.Selector]; switches {
		return values
	}
	goal, all := overlaid(t.now(), values), maps.Clone(values)
	for _, s := range t.followers(values) {
		if _, err := s.Encode(t.live[s], goal.State); err == nil && isSentBlind(s) && !t.live[s].IsZero() && s.Exists(goal.State) {
			all[s] = t.live[s]
		}
	}
	return all
}

// isSentBlind reports whether all that is known of a setting is what was sent.
func isSentBlind(s *schema.Setting) bool { return s.WriteOnly && !s.Overwritten }

// noteSent takes what a Set has done, or may have.
func (t *tuner) noteSent(values keep.Values, result engine.CameraPlan) {
	for _, s := range t.followers(values) {
		if t.fresh[s] = false; isSentBlind(s) && !s.Transient() {
			t.doubt(s)
			delete(t.live, s)
		}
	}
	// The plan may add a change of its own, such as the SS-11RM's control.ignore_pins.
	for _, c := range result.Changes {
		if s := t.camera.Model.Setting(c.Setting); s != nil && s.Run == nil && values[s].IsZero() && !s.WriteOnly {
			if _, begun := t.trials[s]; !begun {
				t.trials[s] = trial{before: c.From}
			}
			t.fresh[s] = false
		}
	}
	for s, value := range values {
		switch {
		case result.Err != nil:
			t.doubt(s)
		case !s.WriteOnly && slices.Contains(result.Unverified, s.Path):
			t.fresh[s] = false // the camera has its own say, so only a read tells
		default:
			t.note(s, value)
		}
	}
	if override := t.camera.Model.PinOverride; !values[override].IsZero() { // the pins may have taken over
		for s := range t.fresh {
			t.fresh[s] = t.fresh[s] && !slices.Contains(s.Related(), override)
		}
	}
}

// doubt notes that the camera may not have the value that it is taken to have.
func (t *tuner) doubt(s *schema.Setting) {
	t.begin(false, s)
	trial := t.trials[s]
	trial.unconfirmed = true
	t.trials[s], t.fresh[s] = trial, false
}

// survive returns an error, and prepares for a camera that was out of reach. It may
// have lost its power, so all that cannot be read is sent again before the next
// value. It may be another unit, so no calibration of this one is sent unasked.
func (t *tuner) survive(err error) error {
	if !isLineFailure(err) {
		return err
	}
	for s, trial := range t.trials {
		if s.Access == schema.Calibration {
			trial.before = schema.Value{}
			t.trials[s] = trial
			delete(t.after, s)
		}
	}
	doubted := false
	for s, value := range t.live {
		if isSentBlind(s) && !value.IsZero() && s != t.camera.Model.Selector {
			t.doubt(s)
			doubted = true
		}
	}
	if doubted {
		t.after = t.afters()
	}
	return err
}

// peek holds the controller, and reads the value that it last gave a setting. Steps start from there.
func (t *tuner) peek(ctx context.Context, s *schema.Setting) error {
	err := cmp.Or(t.showAfter(ctx), t.hold(ctx))
	if err == nil && !t.held {
		err = t.session.Set(ctx, engine.SetOptions{Hold: true}).Err
		t.held = err == nil
	}
	if err == nil {
		err = t.refresh(ctx, []*schema.Setting{s})
	}
	if err == nil && t.live[s].IsZero() {
		err = fmt.Errorf("%s cannot be read in this mode: type a value", s.Path)
	}
	return err
}

// hold stops the controller, and shows the values that were tried of those that it overwrites.
func (t *tuner) hold(ctx context.Context) (err error) {
	if values := t.overwritten(); !t.held && len(values) > 0 {
		_, err = t.send(ctx, values, false)
	}
	return err
}

// release lets the controller run again.
func (t *tuner) release(ctx context.Context) error {
	if !t.held {
		return nil
	}
	err := t.session.Release(ctx)
	t.held = err != nil
	return t.survive(err)
}
