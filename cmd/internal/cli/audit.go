package cli

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/report"
	"github.com/camform/camform/engine"
)

type auditFlags struct {
	reports []string
	site    string
}

func newAuditCommand(a *app) *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit [PATH]",
		Short: "Report what has drifted, without changing a setting",
		Long: `Audit reads the cameras and tells live drift, stored drift, unverified and unreachable cameras apart.

It exits with 1 if a camera could not be checked, else with 2 if a setting differs or a camera
is another unit, else with 3 if a setting cannot be verified, else with 0.`,
		Example: `  camform audit examples/site
  camform audit --site north --report audit.html --report junit.xml --report camform.prom`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.audit(cmd.Context(), pathOf(args), f) },
	}
	a.addConfigFlags(cmd)
	cmd.Flags().StringArrayVar(&f.reports, "report", nil, "also write a .html, .json, .xml (JUnit), .csv or .prom `file` (repeatable)")
	cmd.Flags().StringVar(&f.site, "site", "", "the site's `name`, which every report then carries")
	return cmd
}

func (a *app) audit(ctx context.Context, path string, f auditFlags) error {
	if err := report.CheckPaths(f.reports); err != nil {
		return err
	}
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	for _, path := range f.reports {
		if err := a.claimOutput("--report", path); err != nil {
			return err
		}
	}
	started := time.Now()
	var plan *engine.Plan
	var commit string
	if e, err := a.openEngine(ctx); err != nil {
		plan = engine.FailedPlan(cfg, err) // the reports are still written, so that last night's do not pass for today's
	} else {
		stop := a.watch(len(cfg.Cameras))
		plan = e.Audit(ctx, cfg)
		stop()
		commit = e.GitCommit(cfg)
	}
	audit := report.NewAudit(cfg, plan, started, time.Since(started))
	audit.Site, audit.Commit = strings.TrimSpace(f.site), commit
	if err := errors.Join(audit.Save(f.reports), a.view().Show(audit)); err != nil {
		return err
	}
	switch count := audit.Summary; {
	case count[report.Unreachable]+count[report.Failed] > 0:
		return exitFailed
	case count[report.OtherUnit]+count[report.LiveDrift]+count[report.StoredDrift] > 0:
		return exitDifferent
	case count[report.Unverified] > 0:
		return exitUnverified
	}
	return nil
}
