package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/review"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

func newShowCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show [PATH | PLAN-FILE | BACKUP]",
		Short: "Print each camera's settings, and where they come from",
		Long: `Show prints the settings that each camera gets once its profiles are merged in, with the
file and line of each. It also prints a saved plan or a backup. It opens no port.`,
		Example: "  camform show\n  camform show site --camera left\n  camform show hall.plan\n  camform show left.backup",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if path := pathOf(args); engine.IsPlanFile(path) {
				return a.showSaved(cmd, path)
			}
			return a.showConfiguration(pathOf(args))
		},
	}
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) showConfiguration(path string) error {
	opts, err := a.configOptions()
	if err != nil {
		return err
	}
	opts.NoUnits = true
	cfg, err := config.Load(path, opts)
	if err != nil {
		return err
	}
	if len(cfg.Cameras) == 0 {
		return fmt.Errorf("%s declares no camera, so there is nothing to show", describePath(path))
	}
	return a.view().Show(view.Configuration(cfg))
}

func (a *app) showSaved(cmd *cobra.Command, path string) error {
	for _, flag := range []string{"var", "var-file", "unit"} {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("--%s cannot change what %s holds; only --camera selects from it", flag, path)
		}
	}
	if engine.IsBackupFile(path) {
		backup, err := engine.ReadBackup(path)
		if err == nil {
			backup.Cameras, err = review.Selected(a.settings.cameras, backup.Cameras, func(c engine.CameraBackup) string { return c.Name })
		}
		if err != nil {
			return err
		}
		return a.view().Show(view.SavedBackup(backup))
	}
	plan, err := engine.ReadPlan(path)
	if err == nil {
		plan.Cameras, err = review.Selected(a.settings.cameras, plan.Cameras, func(c engine.CameraPlan) string { return c.Name })
	}
	if err != nil {
		return err
	}
	return a.view().Show(view.SavedPlan(plan))
}
