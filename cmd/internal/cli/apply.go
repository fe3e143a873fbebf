package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

func newApplyCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "apply [PATH | PLAN-FILE]",
		Short: "Write what differs to cameras, and read it back",
		Long: `Apply shows a plan, asks, writes the difference and verifies it. With no terminal it
needs --auto-approve. A file from "plan --out" counts as approved, and is refused if
its camera has changed or been swapped since.`,
		Example: "  camform apply\n  camform apply site --camera left --auto-approve\n  camform apply hall.plan",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if path := pathOf(args); engine.IsPlanFile(path) {
				return a.applySaved(cmd, path)
			}
			return a.apply(cmd.Context(), pathOf(args))
		},
	}
	a.addApproveFlag(cmd)
	a.addResendFlag(cmd)
	a.addReplacedFlag(cmd)
	a.addConfigFlags(cmd)
	a.addRecordFlags(cmd)
	return cmd
}

func (a *app) apply(ctx context.Context, path string) error {
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	if a.approved {
		return a.converge(ctx, e, cfg)
	}
	stop := a.watch(len(cfg.Cameras))
	plan := e.Plan(ctx, cfg)
	stop()
	return a.confirmAndApply(ctx, e, plan)
}

// converge needs no second reading, since nothing waits between plan and apply.
func (a *app) converge(ctx context.Context, e *engine.Engine, cfg *config.Config) error {
	planned := a.view().Story().PlanPrinter(len(cfg.Cameras), a.options.Parallel).InOrder(cfg.Cameras, &a.progress)
	stop := a.watch(len(cfg.Cameras))
	result := e.Converge(ctx, cfg, planned)
	stop()
	return a.finishApply(result)
}

func (a *app) applySaved(cmd *cobra.Command, path string) error {
	plan, err := engine.ReadPlan(path)
	if err != nil {
		return err
	}
	a.uses("the plan to apply", path)
	for _, flag := range []string{"var", "var-file", "model-file", "camera", "unit", "resend"} {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("--%s cannot change a saved plan: give it to plan, and save the plan again", flag)
		}
	}
	e, err := a.openEngine(cmd.Context())
	if err != nil {
		return err
	}
	a.showPlan(plan)
	return a.carryOut(cmd.Context(), e, plan)
}

// confirmAndApply shows a fresh plan, and carries it out once it is approved.
func (a *app) confirmAndApply(ctx context.Context, e *engine.Engine, plan *engine.Plan) error {
	if !plan.HasWork() {
		a.showPlan(plan)
		return a.finish(recordIdle(ctx, e, plan), nil)
	}
	if a.approved || !a.canAsk() {
		a.showPlan(plan)
	} else {
		a.view().Dialogue().Plan(plan, a.options.Parallel)
		a.console.Err.Failures(plan)
	}
	if err := a.confirm(ctx, "Apply these changes?"); err != nil {
		return a.finish(plan, err)
	}
	return a.carryOut(ctx, e, plan)
}

// recordIdle applies those cameras of a plan without work that must still go on
// record: the ones that failed, which are not opened again, and other units.
func recordIdle(ctx context.Context, e *engine.Engine, plan *engine.Plan) *engine.Plan {
	var places []int
	var cameras []engine.CameraPlan
	for i, c := range plan.Cameras {
		if c.Status == engine.Failed || c.OtherUnit != "" {
			places, cameras = append(places, i), append(cameras, c)
		}
	}
	for i, result := range e.Apply(ctx, &engine.Plan{Cameras: cameras}).Cameras {
		if cameras[i].Status != engine.Failed {
			plan.Cameras[places[i]] = result
		}
	}
	return plan
}

func (a *app) carryOut(ctx context.Context, e *engine.Engine, plan *engine.Plan) error {
	stop := a.watch(len(plan.Cameras))
	result := e.Apply(ctx, plan)
	stop()
	return a.finishApply(result)
}

func (a *app) finishApply(result *engine.Plan) error {
	a.view().Story().Applied(result)
	return a.finish(result, nil)
}
