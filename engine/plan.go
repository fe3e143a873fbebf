package engine

import (
	"cmp"
	"context"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
)

// overhead is about what an apply takes besides the wire: the start of the
// process and the ledger's writes to disk.
const overhead = 30 * time.Millisecond

// difference is how a camera differs from its declarations.
type difference struct {
	plan *planner.Plan
	// time is about how long an apply takes, with its reads.
	time time.Duration
	// mostWorn is the highest count of writes among the cells to store.
	mostWorn int64
	// seen are the cells that the plan relies on.
	seen []seenCell
}

// Plan reads the cameras and returns how they differ from cfg. It changes no
// setting, and holds no port when it returns.
func (e *Engine) Plan(ctx context.Context, cfg *config.Config) *Plan {
	return e.sideBySide(e.tasks(cfg), func(_ int, t task) CameraPlan { return e.propose(ctx, t) })
}

func (e *Engine) propose(ctx context.Context, t task) CameraPlan {
	var found evidence
	reader, err := e.openReader(ctx, t)
	if err == nil {
		found, err = e.preview(ctx, t, reader, false)
	}
	return t.proposal(found, cmp.Or(err, reader.Close()))
}

// preview runs the stages of an apply up to its plan.
func (e *Engine) preview(ctx context.Context, t task, reader *connection.Reader, fingerprint bool) (found evidence, err error) {
	found.identity, err = e.identify(ctx, t, reader, fingerprint)
	if err == nil {
		err = reader.FetchDeclared(ctx, &t.Camera)
	}
	if err == nil {
		found.difference, err = e.plan(ctx, t, reader, found.identity)
	}
	if err != nil {
		return found, err
	}
	found.difference.seen = seenCells(&t.Camera, reader.Memory())
	// The camera may be swapped between this plan and its apply.
	if when := e.opts.Fingerprint; when == FingerprintAlways || when == FingerprintPlans && found.hasWrites() {
		found.identity.fingerprint, err = reader.Fingerprint(ctx)
	}
	return found, err
}

// plan works out the difference from what was read, and checks it against the policy.
func (e *Engine) plan(ctx context.Context, t task, reader *connection.Reader, who identity) (d difference, err error) {
	if d.plan, err = t.diff(reader, who); err != nil {
		return d, err
	}
	d.time = overhead + reader.Costs().Connect + reader.ReadTime() + d.plan.Time
	d.mostWorn, err = e.checkWear(ctx, t, d.plan.Stores)
	return d, err
}

func (t task) diff(reader *connection.Reader, who identity) (*planner.Plan, error) {
	return planner.Build(planner.Input{
		Camera: &t.Camera, Memory: reader.Memory(), Record: who.record, Costs: reader.Costs(), Resend: t.Resend, FixedRate: reader.FixedRate(),
		Trial: t.trial,
	})
}
