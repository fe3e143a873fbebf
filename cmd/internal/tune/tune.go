// Package tune is the full-screen interface of camform tune, and of the stages of
// an adjustment. The screen never waits for the camera: a tuner does one job at a
// time on another goroutine, and hands back a copy of what it knows.
package tune

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Bench is one camera to tune, and the terminal to do it on.
type Bench struct {
	Terminal Terminal
	Camera   config.Camera
	// Source is where Camera was loaded from.
	Source keep.Source
	// Search returns a new list of the settings and actions that have all of some words.
	Search func(words []string) []*schema.Setting

	screen *screen
}

// Outcome says what has become of the changes.
type Outcome struct {
	Kept []keep.Change `json:"kept"`
	// PutBack are the settings that have their earlier values again.
	PutBack []string `json:"put_back"`
	// Left are the changes that the camera has, or may have, and that the configuration lacks.
	Left []config.Setting `json:"left"`
}

// Run shows the screen until the person leaves. If they cannot be asked, because
// of a signal or a closed terminal, it puts back what was not kept.
func (b *Bench) Run(ctx context.Context, session *engine.Session) (Outcome, error) {
	d := b.Terminal.desk(ctx)
	b.open(d, session)
	b.screen.warn(session.Warnings())
	err := b.Terminal.show(d, b.screen)
	b.screen.tuner.returnMayStore = b.screen.returnMayStore
	outcome, failure := b.screen.tuner.finish(context.WithoutCancel(ctx), b.screen.leave)
	return outcome, errors.Join(failure, err)
}

func (b *Bench) open(d *desk, session *engine.Session) {
	t := &tuner{board: newBoard(), session: session, source: b.Source, camera: b.Camera, kept: []keep.Change{}}
	t.declared = keep.Declared(&t.camera, nil)
	b.screen = newScreen(d, t, b.Search)
}

// Ask shows a stage of an adjustment that was started from the screen. It is for engine.Options.Ask.
func (b *Bench) Ask(ctx context.Context, stage engine.Stage) error {
	m, subject, verdict := b.screen, newStageSubject(stage), make(chan error, 1)
	defer subject.close()
	m.post(event(func() {
		m.keys = nil
		m.stage = newStageScreen(m.desk, subject, func(err error) {
			m.stage = nil
			verdict <- err
		})
		m.stage.Update(nil)
	}))
	select {
	case err := <-verdict:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// finish leaves the camera with the changes, or without them.
func (t *tuner) finish(ctx context.Context, leave bool) (Outcome, error) {
	changes, wanted, trials := t.changes(), t.wanted(), t.clone().trials
	irreversible := t.irreversible(changes)
	err := t.release(ctx)
	switch {
	case err != nil:
		err = fmt.Errorf("its controller may still be held, which the next apply or a power cycle ends: %w", err)
	case leave:
		err = t.showAfter(ctx)
	default:
		// Also without a change: a visit to another bank has dropped the unstored values of this one.
		if err = t.restore(ctx, t.befores()); err != nil {
			err = fmt.Errorf("the earlier values could not all be put back: %w", err)
		}
	}
	outcome := Outcome{Kept: t.kept, PutBack: []string{}, Left: []config.Setting{}}
	remaining := t.differences(t.befores())
	for _, s := range changes {
		switch {
		case trials[s].stored && !leave:
			outcome.Left = append(outcome.Left, config.Setting{Path: s.Path, Value: trials[s].before})
		case s.Overwritten && t.held, !s.Overwritten && (leave || !remaining[s].IsZero() || slices.Contains(irreversible, s)):
			outcome.Left = append(outcome.Left, config.Setting{Path: s.Path, Value: wanted[s]})
		default:
			outcome.PutBack = append(outcome.PutBack, s.Path)
		}
	}
	return outcome, err
}
