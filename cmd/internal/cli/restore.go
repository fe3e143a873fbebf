package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

func newRestoreCommand(a *app) *cobra.Command {
	var selection engine.Selection
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Put a backup back",
		Long: `Restore plans the difference between cameras and their backup, asks, and applies it.
Calibration goes back only if --unit names the unit of the backup.`,
		Example: "  camform restore left.backup\n  camform restore site.backup --camera left --port COM7 --unit A10442",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			backup, err := engine.ReadBackup(args[0])
			if err != nil {
				return err
			}
			a.uses("the backup to restore", args[0])
			a.console.Err.Partial(backup)
			return a.putBack(cmd, &selection, func(ctx context.Context, e *engine.Engine) (*engine.Plan, error) {
				return e.PlanRestore(ctx, backup, selection)
			})
		},
	}
	a.addPutBackFlags(cmd, &selection)
	return cmd
}

func (a *app) addPutBackFlags(cmd *cobra.Command, selection *engine.Selection) {
	cmd.Flags().StringArrayVar(&selection.Cameras, "camera", nil, "only the cameras with this `name` or glob (repeatable)")
	cmd.Flags().StringVar(&selection.Port, "port", "", "the `port` where the one selected camera is now")
	cmd.Flags().StringVar(&selection.Unit, "unit", "", "the `serial` number of the one selected camera")
	complete(cmd, "port", completePorts)
	a.addConfigPathFlag(cmd, "the `PATH` of the configuration whose policy must be kept")
	a.addVarFlags(cmd)
	a.addApproveFlag(cmd)
	a.addRecordFlags(cmd)
}

// putBack applies a plan that comes from the past instead of a configuration.
func (a *app) putBack(cmd *cobra.Command, selection *engine.Selection, makePlan func(context.Context, *engine.Engine) (*engine.Plan, error)) error {
	ctx := cmd.Context()
	a.options.Command = cmd.Name()
	opts, err := a.configOptions()
	if err != nil {
		return err
	}
	if selection.Policy, err = config.LoadPolicy(a.settings.path, opts); err != nil {
		a.console.Err.Warnings(fmt.Sprintf("The policy in %s cannot be read, so its limits on EEPROM writes are not checked. %s",
			describePath(a.settings.path), view.InOneLine(err)))
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop := a.watch(0)
	plan, err := makePlan(ctx, e)
	stop()
	if err != nil {
		return err
	}
	return a.confirmAndApply(ctx, e, plan)
}
