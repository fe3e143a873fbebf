package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/camform/camform/cmd/internal/view"

	"github.com/spf13/cobra"

	"github.com/camform/camform/engine"
)

type planFlags struct {
	out          string
	detailedExit bool
}

func newPlanCommand(a *app) *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan [PATH]",
		Short: "Show how cameras differ from the configuration",
		Long: `Plan reads the cameras and shows what an apply would write, with its frames, time and
EEPROM cost. It changes no setting.`,
		Example: "  camform plan\n  camform plan site --camera 'hall-*' --out hall.plan",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.plan(cmd.Context(), pathOf(args), f) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "save the plan to a `file`, for apply")
	cmd.Flags().BoolVar(&f.detailedExit, "detailed-exitcode", false, "exit with 2 if something differs")
	a.addResendFlag(cmd)
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) addResendFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.options.Resend, "resend", false, "send what cannot be read, even if the ledger has it as stored")
}

func (a *app) plan(ctx context.Context, path string, f planFlags) error {
	if engine.IsPlanFile(path) {
		return fmt.Errorf("%s is not a configuration; a saved plan goes to apply, and a backup to restore", path)
	}
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	if f.out == "" {
		a.options.Fingerprint = engine.FingerprintNever
	} else if err := a.claimOutput("--out", f.out); err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop := a.watch(len(cfg.Cameras))
	plan := e.Plan(ctx, cfg)
	stop()
	a.showPlan(plan)
	if f.out != "" {
		if err := a.savePlan(plan, f.out); err != nil {
			return a.finish(plan, err)
		}
	}
	if err := a.finish(plan, nil); err != nil {
		return err
	}
	if f.detailedExit && slices.ContainsFunc(plan.Cameras, func(c engine.CameraPlan) bool { return c.Status == engine.Changes }) {
		return exitDifferent
	}
	return nil
}

func (a *app) showPlan(plan *engine.Plan) { a.view().Story().Plan(plan, a.options.Parallel) }

func (a *app) savePlan(plan *engine.Plan, path string) error {
	if plan.Err() != nil {
		return fmt.Errorf("%s was not written, since a camera failed", path)
	}
	err := plan.Save(path)
	if err == nil {
		a.view().Story().Printf("Saved the plan. To carry it out: camform apply %s", path)
	}
	return err
}

// finish ends a command with a plan or its result: it reports the cameras that
// failed, and writes the document. err is what else went wrong, if anything.
func (a *app) finish(plan *engine.Plan, err error) error {
	a.console.Err.Failures(plan)
	if unwritten := a.view().Show(view.Finished(plan, err)); unwritten != nil {
		return unwritten
	}
	if err == nil && plan.Err() != nil {
		return exitFailed
	}
	return err
}
