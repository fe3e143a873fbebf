package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/camform/camform/engine"
)

func newUndoCommand(a *app) *cobra.Command {
	var selection engine.Selection
	cmd := &cobra.Command{
		Use:   "undo [RUN]",
		Short: "Reverse a run",
		Long: `Undo plans giving the settings that a run changed their earlier values, asks, and applies
that. RUN is a number from "camform history"; by default this station's last change.`,
		Example:           "  camform undo\n  camform undo 42 --auto-approve",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			var run int64
			if len(args) > 0 {
				var err error
				if run, err = strconv.ParseInt(args[0], 10, 64); err != nil || run < 1 {
					return fmt.Errorf(`%q is not the number of a run: "camform history" lists them`, args[0])
				}
			}
			return a.putBack(cmd, &selection, func(ctx context.Context, e *engine.Engine) (*engine.Plan, error) {
				return e.PlanUndo(ctx, run, selection)
			})
		},
	}
	a.addPutBackFlags(cmd, &selection)
	return cmd
}
