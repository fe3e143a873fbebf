package engine

import (
	"cmp"
	"context"
	"runtime"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Audit reports the drift of cameras from cfg. It has only the reading half of
// their drivers. Unlike a Plan it lists only what is known to differ, and it
// cannot be applied.
func (e *Engine) Audit(ctx context.Context, cfg *config.Config) *Plan {
	var fleet planner.Fleet
	// Cameras that have answered together compare in turns, or they would all hold their working memory at once.
	turns := make(chan struct{}, runtime.GOMAXPROCS(0))
	return e.sideBySide(e.tasks(cfg), func(_ int, t task) CameraPlan {
		var found evidence
		var err error
		found.difference.mostWorn, err = e.ledger.MostWorn(ctx, e.keys(t).Unit)
		t.refusal = cmp.Or(t.refusal, err)
		reader, err := e.openReader(ctx, t)
		if err == nil {
			found.identity, err = e.identify(ctx, t, reader, false)
		}
		if err == nil {
			err = reader.FetchAll(ctx, func(memory schema.Memory) []schema.Cell { return fleet.Needs(&t.Camera, memory) })
		}
		if err == nil {
			turns <- struct{}{}
			found.difference.plan, err = planner.Compare(planner.Input{
				Camera: &t.Camera, Memory: reader.Memory(), Record: found.identity.record, Resend: t.Resend, FixedRate: reader.FixedRate(),
			})
			<-turns
		}
		return t.judgeAudit(found, cmp.Or(err, reader.Close()))
	})
}

// FailedPlan returns a Plan in which every camera of cfg has failed for one
// cause. It lets a program report on cameras when no Engine could be opened.
func FailedPlan(cfg *config.Config, cause error) *Plan {
	plan := &Plan{FormatVersion: FormatVersion}
	for _, camera := range cfg.Cameras {
		plan.Cameras = append(plan.Cameras, task{terms: terms{Camera: camera}}.judge(evidence{}, cause))
	}
	return plan
}
