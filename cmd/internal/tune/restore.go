package tune

// This file takes the camera back to its earlier values, and forward to the tried ones again.

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

// restore gives settings the values of a target, where it knows them. It writes no EEPROM unasked.
func (t *tuner) restore(ctx context.Context, target keep.Values) error {
	if err := t.fetch(ctx, t.tried()...); err != nil {
		return err
	}
	// A change of bank reloads the other values, so it goes first.
	if err := t.restoreOne(ctx, target, t.camera.Model.Selector); err != nil {
		return err
	}
	values, wasHeld := t.differences(target), t.held
	for s, value := range target {
		if s.Overwritten { // without a value, the running controller brings back its own
			t.note(s, value)
			delete(values, s)
		}
	}
	// An SS-11RM's pins get their say back last, since the other writes need the override.
	override := t.camera.Model.PinOverride
	delete(values, override)
	err := t.release(ctx)
	if err == nil && len(values) > 0 {
		err = t.sendWhatIsFree(ctx, values)
	}
	if err == nil {
		err = t.fetch(ctx, t.tried()...)
	}
	if err == nil {
		err = t.restoreOne(ctx, target, override)
	}
	if err == nil && wasHeld {
		err = t.hold(ctx)
	}
	return err
}

// restoreOne is restore for a setting that must go by itself. It may be nil.
func (t *tuner) restoreOne(ctx context.Context, target keep.Values, s *schema.Setting) error {
	if t.differences(target)[s].IsZero() {
		return nil
	}
	if _, err := t.send(ctx, keep.Values{s: target[s]}, t.returnMayStore); err != nil {
		return err
	}
	return t.fetch(ctx, t.tried()...)
}

// differences returns the values of a target that the camera does not have.
func (t *tuner) differences(target keep.Values) keep.Values {
	now := t.now()
	goal, values := overlaid(now, target), overlaid(target)
	maps.DeleteFunc(values, func(s *schema.Setting, value schema.Value) bool {
		has := s.Exists(now.State) && goal.Same(s, now[s], value) && !t.trials[s].unconfirmed && !moves(s, now)
		return has || !s.Exists(goal.State) || moves(s, goal)
	})
	return values
}

// sendWhatIsFree sends values, but for any at which the camera would store by itself.
func (t *tuner) sendWhatIsFree(ctx context.Context, values keep.Values) error {
	_, err := t.send(ctx, values, t.returnMayStore)
	if !errors.Is(err, engine.ErrWouldStore) || len(values) == 1 {
		return err
	}
	var errs []error
	for _, s := range t.camera.Model.Settings {
		if !values[s].IsZero() {
			_, err := t.send(ctx, keep.Values{s: values[s]}, false)
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

// afters returns the tried value of each trial.
func (t *tuner) afters() keep.Values {
	wanted, values := t.wanted(), keep.Values{}
	for s, trial := range t.trials {
		if s.Access != schema.Calibration || !trial.before.IsZero() {
			values[s] = wanted[s]
		}
	}
	return values
}

// showBefore has the camera show the values from before the changes.
func (t *tuner) showBefore(ctx context.Context) error {
	if err := t.fetch(ctx, t.tried()...); err != nil {
		return err
	}
	if t.storesOnReturn(t.camera.Model) {
		return errors.New("the camera would write its EEPROM on the way back, so the earlier values are not shown")
	}
	t.after = t.afters()
	return t.restore(ctx, t.befores())
}

// showAfter has the camera show the changes again, if it does not.
func (t *tuner) showAfter(ctx context.Context) error {
	if t.after == nil {
		return nil
	}
	err := t.restore(ctx, t.after)
	if err == nil {
		t.after = nil
	}
	return err
}

// putBack gives one setting its earlier value, together with those that follow it.
func (t *tuner) putBack(ctx context.Context, s *schema.Setting) error {
	if err := t.showAfter(ctx); err != nil {
		return err
	}
	target := keep.Values{s: t.trials[s].before}
	for _, follower := range t.followers(target) {
		if trial, begun := t.trials[follower]; begun && (!trial.chosen || !follower.Exists(t.now().State)) {
			target[follower] = trial.before
		}
	}
	return t.restore(ctx, target)
}

// recheck reads the camera anew. If it has lost changes, as it does with its
// power, they are set aside as if the person had asked for the earlier values.
func (t *tuner) recheck(ctx context.Context, also ...*schema.Setting) error {
	changes, afters, trials := t.changes(), t.afters(), maps.Clone(t.trials)
	clear(t.fresh)
	if err := t.release(ctx); err != nil {
		return err
	}
	if err := t.fetch(ctx, slices.Concat(t.tried(), also)...); err != nil {
		return err
	}
	now := t.now()
	isLost := func(s *schema.Setting) bool {
		return !afters[s].IsZero() && !now.Same(s, now[s], afters[s]) && (!trials[s].unconfirmed || now.Same(s, now[s], trials[s].before))
	}
	if t.after == nil && slices.ContainsFunc(changes, isLost) {
		t.after = afters
	}
	return nil
}
