package engine

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/writer"
)

// Converge plans each camera and applies that plan at once, over one
// connection. If planned is not nil, it is called with each camera's plan
// before the first write; calls never overlap.
func (e *Engine) Converge(ctx context.Context, cfg *config.Config, planned func(CameraPlan)) *Plan {
	// Every attempt goes on record, so a new ledger is made while the cameras are read.
	var preparing sync.WaitGroup
	defer preparing.Wait()
	preparing.Go(func() { _ = e.ledger.Prepare(context.WithoutCancel(ctx)) }) // the first write reports the same error
	return e.sideBySide(e.tasks(cfg), func(_ int, t task) CameraPlan { return e.apply(ctx, t, planned) })
}

// Apply carries out a plan from Plan, ReadPlan, PlanRestore or PlanUndo, and
// returns what became of it. It plans each camera again, and refuses one with
// ErrStale unless that finds the same unit, the same cells and the same changes.
//
// A Plan may be put together from the cameras of others. Each keeps the policy
// under which it was planned.
func (e *Engine) Apply(ctx context.Context, plan *Plan) *Plan {
	result := e.sideBySide(approvedTasks(plan), func(_ int, t task) CameraPlan { return e.apply(ctx, t, nil) })
	for i, c := range plan.Cameras {
		if c.basis == nil {
			c.fail(errors.New("this is not a plan that can be applied"))
			result.Cameras[i] = c
		}
	}
	return result
}

func approvedTasks(plan *Plan) []task {
	tasks := make([]task, len(plan.Cameras))
	for i := range plan.Cameras {
		if approved := &plan.Cameras[i]; approved.basis != nil {
			tasks[i] = task{terms: approved.basis.terms, approved: approved, refusal: approved.Err}
		}
	}
	return tasks
}

// apply is the whole way of one camera. Each stage runs only if all before it
// have succeeded. The last two always run, so that every attempt is on record.
func (e *Engine) apply(ctx context.Context, t task, show func(CameraPlan)) CameraPlan {
	var found evidence
	run := e.newRun(t)

	conn, err := e.open(ctx, t)
	if err == nil {
		found.identity, err = e.identify(ctx, t, conn.Reader, e.identifies(t))
	}
	if err == nil {
		err = conn.FetchDeclared(ctx, &t.Camera)
	}
	if err == nil {
		found.difference, err = e.plan(ctx, t, conn.Reader, found.identity)
	}
	if err == nil && t.approved != nil {
		err = t.approved.compare(t.judge(found, nil), conn.Memory())
	}
	if err == nil {
		found.admission, err = e.admit(ctx, t, found.identity, writesCalibration(found.difference.plan) || t.stepsRecalibrate())
	}
	if err == nil && show != nil {
		e.report(func() { show(t.judge(found, nil)) })
	}
	if err == nil && (found.hasWrites() || found.identity.stranger || len(t.steps()) > 0) {
		err = run.begin(ctx, found)
	}
	if err == nil && found.hasWrites() {
		e.progress(t.Camera.Name, Writing, found.difference.plan.Time)
		found.written, err = writer.Write(ctx, conn, run.journal, found.difference.plan)
	}
	if err == nil {
		found.left, err = part(ctx, conn.Reader, found)
	}
	if err == nil && found.hasWrites() {
		found.written, err = writer.Verify(ctx, conn, found.difference.plan, found.written)
	}
	if err == nil && len(t.steps()) > 0 {
		found, err = (&work{engine: e, task: t, conn: conn, run: run, found: found}).takeSteps(ctx)
	}
	err = cmp.Or(err, conn.Close())
	return run.finish(ctx, found, err)
}
