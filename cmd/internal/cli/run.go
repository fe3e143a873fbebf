package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

func newRunCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run CAMERA [ACTION [PATH]]",
		Short: "Run an action, such as one-push focus",
		Long: `Run has one camera of the configuration do something once. It asks first if the action
discards settings. Without ACTION it lists the camera's actions.`,
		Example:           "  camform run left\n  camform run left lens.one_push_focus",
		Args:              cobra.RangeArgs(1, 3),
		ValidArgsFunction: a.completeRun,
		RunE: func(cmd *cobra.Command, args []string) error {
			a.settings.cameras = args[:1]
			cfg, err := a.loadConfig(pathOf(args[min(2, len(args)):]))
			if err != nil {
				return err
			}
			camera := cfg.Cameras[0]
			if len(cfg.Cameras) > 1 {
				return fmt.Errorf("%q selects %d cameras, and run takes one, such as %s", args[0], len(cfg.Cameras), camera.Name)
			}
			if len(args) == 1 {
				return a.view().Show(view.Actions(camera.Name, view.Listing{Model: camera.Model, Settings: actionsOf(camera.Model)}))
			}
			return a.runAction(cmd.Context(), camera, cfg.Policy, args[1])
		},
	}
	a.addApproveFlag(cmd)
	a.addVarFlags(cmd)
	a.addUnitFlag(cmd)
	a.addReplacedFlag(cmd)
	a.addRecordFlags(cmd)
	return cmd
}

// actionsOf leaves out the hold, which only apply sets.
func actionsOf(m *schema.Model) []*schema.Setting {
	return slices.DeleteFunc(slices.Clone(m.Actions), func(s *schema.Setting) bool { return s == m.Hold })
}

func (a *app) runAction(ctx context.Context, camera config.Camera, policy config.Policy, name string) error {
	action, err := engine.FindAction(camera.Model, name)
	if err != nil {
		return err
	}
	if action.Run.Discards {
		if err := a.confirm(ctx, fmt.Sprintf("%s discards settings of camera %q. Run it?", action.Path, camera.Name)); err != nil {
			return fmt.Errorf("%s discards settings; %w", action.Path, err)
		}
	}
	a.options.Command = "run"
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop := a.watch(1)
	result, err := e.RunAction(ctx, camera, policy, action.Path)
	stop()
	if err != nil {
		return fmt.Errorf("camera %q: %w", camera.Name, err)
	}
	a.console.Err.Warnings(result.Warnings...)
	return a.view().Show(struct {
		view.Header
		Camera   string           `json:"camera"`
		Action   string           `json:"action"`
		Result   string           `json:"result"`
		Readings []ledger.Reading `json:"readings,omitempty"`
		Warnings []string         `json:"warnings,omitempty"`
	}{view.Saying("%s on camera %q: %s", action.Path, camera.Name, cmp.Or(result.Text, "done")), camera.Name, action.Path, result.Text, result.Readings, result.Warnings})
}

func (a *app) completeRun(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	switch len(args) {
	case 0:
		return a.cameraNames("."), cobra.ShellCompDirectiveNoFileComp
	case 1:
		var actions []*schema.Setting
		for _, camera := range a.cameras(".") {
			if camera.Name == args[0] {
				actions = actionsOf(camera.Model)
			}
		}
		return settingChoices(actions), cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}
