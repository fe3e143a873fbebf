package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/report"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

func newAuditCommand(a *app) *cobra.Command {
	var reports []string
	cmd := &cobra.Command{
		Use:   "audit [PATH]",
		Short: "Report what has drifted, without changing a setting",
		Long: `Audit reads the cameras and tells live drift, stored drift, unverified and unreachable cameras apart.

It exits with 1 if a camera could not be checked, else with 2 if a setting differs,
else with 3 if a setting cannot be read, else with 0.`,
		Example: `  camform audit examples/site
  camform audit --report audit.html --report junit.xml --report camform.prom`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.audit(cmd.Context(), pathOf(args), reports) },
	}
	a.addConfigFlags(cmd)
	cmd.Flags().StringArrayVar(&reports, "report", nil, "also write a .html, .json, .xml (JUnit), .csv or .prom `file` (repeatable)")
	return cmd
}

func (a *app) audit(ctx context.Context, path string, reports []string) error {
	if err := report.CheckPaths(reports); err != nil {
		return err
	}
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	started := time.Now()
	var plan *engine.Plan
	if e, err := a.openEngine(ctx); err != nil {
		plan = allFailed(cfg, err)
	} else {
		stop := a.watch(len(cfg.Cameras))
		plan = e.Audit(ctx, cfg)
		stop()
	}
	audit := report.NewAudit(cfg, plan, started, time.Since(started))
	err = audit.Save(reports)
	if !a.view.JSON {
		audit.Print(a.view.Out)
	}
	if err = errors.Join(err, a.view.Document(audit)); err != nil {
		return err
	}
	switch count := audit.Summary; {
	case count[report.Unreachable]+count[report.Failed] > 0:
		return exitFailed
	case count[report.LiveDrift]+count[report.StoredDrift] > 0:
		return exitDifferent
	case count[report.Unverified] > 0:
		return exitUnverified
	}
	return nil
}

// allFailed keeps the reports of an earlier night from standing in for this one's.
func allFailed(cfg *config.Config, err error) *engine.Plan {
	plan := &engine.Plan{FormatVersion: engine.FormatVersion}
	for _, c := range cfg.Cameras {
		plan.Cameras = append(plan.Cameras, engine.CameraPlan{
			Name: c.Name, Model: c.Model.Name, Port: c.Port, Unit: c.Unit, Endurance: c.Model.Endurance,
			Status: engine.Failed, Err: err, Error: err.Error(), Changes: []engine.Change{},
		})
	}
	return plan
}
