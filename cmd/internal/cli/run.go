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
discards settings. Without ACTION it lists the camera's actions.

A factory adjustment goes in stages, and ends by storing its result. Without a terminal it
reads lines: SETTING=VALUE tries a value, "ok" goes on, and "fail" or the end gives up.`,
		Example:           "  camform run left\n  camform run left lens.one_push_focus\n  camform run board adjust.agc_minimum",
		Args:              cobra.RangeArgs(1, 3),
		ValidArgsFunction: a.completeRun,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 3 {
				a.settings.path = args[2]
			}
			cfg, err := a.loadCamera(cmd, args[0])
			if err != nil {
				return err
			}
			camera := cfg.Cameras[0]
			if len(args) == 1 {
				return a.view().Show(view.Actions(camera.Name, view.Listing{Model: camera.Model, Settings: actionsOf(camera.Model)}))
			}
			return a.runAction(cmd.Context(), camera, cfg.Policy, args[1])
		},
	}
	a.addApproveFlag(cmd)
	a.addOneCameraFlags(cmd)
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
	// Progress would be drawn over a stage, so it rests meanwhile.
	stop, ask := func() {}, a.operator()
	a.options.Command, a.options.Ask = "run", func(ctx context.Context, stage engine.Stage) error {
		stop()
		defer func() { stop = a.watch(1) }()
		return ask(ctx, stage)
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop = a.watch(1)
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

func (a *app) completeRun(cmd *cobra.Command, args []string, partial string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 1 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return a.completeCameraAnd(actionsOf)(cmd, args, partial)
}
