package tune

// This file holds what a tuner does besides trying values: keep, store and run.

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

// rewrite works out the configuration with the changes in it.
func (t *tuner) rewrite(ctx context.Context, request keep.Request) (*keep.Rewrite, error) {
	// The changes can be kept with the cable out: they are then the values that were last seen.
	if err := errors.Join(t.showAfter(ctx), t.fetch(ctx, t.changes()...)); err != nil && !isLineFailure(err) {
		return nil, err
	}
	request.Live = t.wanted()
	request.Settings = slices.DeleteFunc(t.changes(), func(s *schema.Setting) bool { return request.Live[s].IsZero() })
	return keep.Prepare(t.source, request)
}

// keep writes the changes into the files. They are then what later changes are compared with.
func (t *tuner) keep(ctx context.Context, request keep.Request) ([]keep.Change, error) {
	rewrite, err := t.rewrite(ctx, request)
	if err == nil {
		err = rewrite.Save()
	}
	if err != nil {
		return nil, err
	}
	t.camera.Settings = rewrite.Config.Cameras[0].Settings
	t.declared = keep.Declared(&t.camera, t.live)
	t.kept, t.after = append(t.kept, rewrite.Changes...), nil
	clear(t.trials)
	return rewrite.Changes, nil
}

// plan returns the plan that the configuration would have if the changes were kept.
func (t *tuner) plan(ctx context.Context) (*engine.Plan, error) {
	// No file is written, so an expression need not be spared.
	rewrite, err := t.rewrite(ctx, keep.Request{Force: true})
	if err == nil {
		err = t.release(ctx)
	}
	if err != nil {
		return nil, err
	}
	// The connection stays as it was opened, whatever the file says by now.
	camera := t.camera
	camera.Settings, camera.LiveOnly = rewrite.Config.Cameras[0].Settings, rewrite.Config.Cameras[0].LiveOnly
	rewrite.Config.Cameras[0] = camera
	plan := t.session.Plan(ctx, rewrite.Config)
	return plan, plan.Cameras[0].Err
}

// apply carries out a plan. The changes then need no putting back, but they are still not in the file.
func (t *tuner) apply(ctx context.Context, plan *engine.Plan) (engine.CameraPlan, error) {
	changes, wanted := t.changes(), t.wanted()
	result := t.session.Apply(ctx, plan).Cameras[0]
	if result.Err != nil {
		_ = t.recheck(ctx) // a failure here has the same cause
		return result, result.Err
	}
	clear(t.fresh)
	clear(t.trials)
	for _, s := range changes {
		t.trials[s] = trial{before: wanted[s], chosen: true, stored: true}
	}
	return result, nil
}

// run runs an action. What it changes in its own group, as a one-push focus
// changes lens.focus, counts as changed by the person.
func (t *tuner) run(ctx context.Context, action *schema.Setting) (result engine.ActionResult, err error) {
	var group []*schema.Setting
	if !action.Run.Discards && !action.IsAdjustment() && len(action.Run.Readings) == 0 {
		group = slices.DeleteFunc(slices.Clone(t.camera.Model.Settings), func(s *schema.Setting) bool {
			return s.WriteOnly || groupOf(s) != groupOf(action)
		})
	}
	if err := errors.Join(t.showAfter(ctx), t.release(ctx), t.fetch(ctx, group...)); err != nil {
		return result, err
	}
	earlier := t.now()
	result, err = t.session.Run(ctx, action.Path)
	switch err = t.survive(err); {
	case action.Run.Discards && err == nil:
		t.board = newBoard()
		t.declared = keep.Declared(&t.camera, nil)
		return result, nil
	case action.Run.Discards, action.IsAdjustment():
		return result, errors.Join(err, t.recheck(context.WithoutCancel(ctx)))
	}
	maps.DeleteFunc(t.fresh, func(s *schema.Setting, _ bool) bool { return slices.Contains(group, s) })
	if err == nil {
		err = t.fetch(ctx, group...)
	}
	for _, s := range group {
		if t.live[s] != earlier[s] && !moves(s, earlier) {
			if _, begun := t.trials[s]; !begun {
				t.trials[s] = trial{before: earlier[s]}
			}
			t.begin(true, s)
		}
	}
	return result, err
}
