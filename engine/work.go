package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/schema"
)

// work is one run in which several plans are carried out in turn on an open
// camera, as in tuning, in an adjustment and in the steps of a line.
type work struct {
	engine *Engine
	task   task
	conn   connection.Conn
	run    *run
	// found has the changes of all plans so far, from the first value to the latest.
	found evidence
	// asFound are the settings whose live value was known to be the stored one, with that value.
	asFound map[*schema.Setting]schema.Pattern
	// pinsGave are the values that an SS-11RM's pins were last seen to give.
	pinsGave map[*schema.Setting]schema.Pattern
}

// liveOnly returns the task of giving the camera some live values.
func (w *work) liveOnly(settings []config.Setting) task {
	t := w.task
	t.Camera.Settings, t.Camera.LiveOnly = settings, true
	return t
}

// plan runs the stages of an apply from its reads to its plan.
func (w *work) plan(ctx context.Context, t task, trial planner.Trial) (next evidence, err error) {
	next.identity, t.trial = w.found.identity, trial
	if err = t.Camera.Validate(); err == nil {
		err = w.conn.FetchDeclared(ctx, &t.Camera)
	}
	if given := planner.PinsGive(t.Camera.Model, w.conn.Memory()); len(given) > 0 {
		w.pinsGave = given
	}
	if t.trial.PinsGave = w.pinsGave; err == nil {
		next.difference, err = w.engine.plan(ctx, t, w.conn.Reader, next.identity)
	}
	return next, err
}

// write carries out a plan, in a run that has begun.
func (w *work) write(ctx context.Context, next evidence) (_ evidence, err error) {
	if !next.hasWrites() {
		return next, nil
	}
	plan := next.difference.plan
	w.noteAsFound(plan)
	if next.written, err = writer.Write(ctx, w.conn, w.run.journal, plan); err == nil {
		next.written, err = writer.Verify(ctx, w.conn, plan, next.written)
	}
	if w.add(next); err == nil {
		w.noteReturns(plan)
	}
	return next, err
}

// apply is plan and write.
func (w *work) apply(ctx context.Context, t task, trial planner.Trial) (evidence, error) {
	next, err := w.plan(ctx, t, trial)
	if err != nil {
		return next, err
	}
	return w.write(ctx, next)
}

// noteAsFound keeps the values that a plan is about to take out of step with the stored ones.
func (w *work) noteAsFound(plan *planner.Plan) {
	if w.asFound == nil {
		w.asFound = map[*schema.Setting]schema.Pattern{}
	}
	for _, c := range plan.Changes {
		s := c.Setting
		if c.Area.Stored {
			clear(w.asFound) // a commit stores everything
			return
		}
		if c.Basis == planner.Read && len(w.found.identity.record.Doubts(s, s.Zone.StoredArea(0))) == 0 {
			w.asFound[s] = c.Before
		}
	}
}

// noteReturns ends the doubt about values that are back as they were found, so
// that trying a value and putting it back costs no EEPROM write later.
func (w *work) noteReturns(plan *planner.Plan) {
	for _, c := range plan.Changes {
		if now, known := c.Setting.Read(w.conn.Memory(), c.Area); known && slices.Equal(now, w.asFound[c.Setting]) {
			w.found.identity.record.PutBack(c.Setting)
		}
	}
}

// add merges what became of a plan into the run. A value that is back where the run found it is no change.
func (w *work) add(next evidence) {
	total := planner.Plan{}
	if plan := w.found.difference.plan; plan != nil {
		total = *plan
	}
	total.Changes = slices.Clone(total.Changes)
	outcomes := map[*planner.Change]writer.Outcome{}
	maps.Copy(outcomes, w.found.written.Outcomes)
	for _, change := range next.difference.plan.Changes {
		merged, outcome := *change, next.written.Outcomes[change]
		i := slices.IndexFunc(total.Changes, func(c *planner.Change) bool { return c.Setting == change.Setting && c.Area == change.Area })
		if i >= 0 && outcome == writer.NotApplied {
			continue
		}
		if i >= 0 {
			first := total.Changes[i]
			merged.Basis, merged.Before, merged.From, merged.TypedFrom = first.Basis, first.Before, first.From, first.TypedFrom
			total.Changes = slices.Delete(total.Changes, i, i+1)
			delete(outcomes, first)
		}
		if outcome != writer.Applied || merged.Basis != planner.Read || merged.From != merged.To {
			total.Changes, outcomes[&merged] = append(total.Changes, &merged), outcome
		}
	}
	w.found.difference.plan, w.found.written.Outcomes = &total, outcomes
	w.found.written.Warnings = append(w.found.written.Warnings, next.written.Warnings...)
}

// checkStillThere makes sure, after a wait for a person, that the camera has not been swapped.
func (w *work) checkStillThere(ctx context.Context, fingerprint string) error {
	w.conn.Gate.Forget()
	now, err := w.conn.Fingerprint(ctx)
	if err == nil && now != fingerprint {
		err = otherUnit("the camera on %s was swapped while it was being worked on", w.task.Camera.Port)
	}
	return err
}
