package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/engine"
)

func newUndoCommand(a *app) *cobra.Command {
	var selection engine.Selection
	cmd := &cobra.Command{
		Use:   "undo [RUN]",
		Short: "Reverse a run",
		Long: `Undo plans giving the settings that a run changed their earlier values, asks, and applies
that. RUN is a number from "camform history"; by default this station's last change.

An undo is a change too, so a second "camform undo" reverses the first. To go further back,
give the number that the first one names.`,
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
			return a.undo(cmd, run, &selection)
		},
	}
	a.addPutBackFlags(cmd, &selection)
	return cmd
}

func (a *app) undo(cmd *cobra.Command, run int64, selection *engine.Selection) error {
	var hint string
	err := a.putBack(cmd, selection, func(ctx context.Context, e *engine.Engine) (*engine.Plan, error) {
		plan, err := e.PlanUndo(ctx, run, *selection)
		if err == nil && plan.HasWork() {
			hint, err = furtherBack(ctx, e, plan)
		}
		return plan, err
	})
	if err == nil && hint != "" {
		a.view().Story().Printf(`Another "camform undo" would reverse this undo. %s`, hint)
	}
	return err
}

// furtherBack says how to go further back than a plan. It adds a warning to a plan that only reverses an undo.
func furtherBack(ctx context.Context, e *engine.Engine, plan *engine.Plan) (string, error) {
	const fewCameras = 4
	var commands []string
	for i := range plan.Cameras {
		c := &plan.Cameras[i]
		if !c.HasWork() {
			continue
		}
		earlier, wasUndo, err := e.RunBefore(ctx, c.Reverses)
		if err != nil {
			return "", err
		}
		advice := "The ledger has no earlier change of this camera."
		if earlier != 0 {
			advice = fmt.Sprintf("To go further back: camform undo %d", earlier)
			commands = append(commands, fmt.Sprintf("camform undo %d", earlier))
		}
		if wasUndo {
			c.Warnings = append(c.Warnings, fmt.Sprintf("Run %d was itself an undo, so repeating undo only flips between two states. %s", c.Reverses, advice))
		}
		if len(commands) > fewCameras {
			return `To go further back, give a run's number from "camform history".`, nil
		}
	}
	if len(commands) == 0 {
		return "The ledger has no earlier change to go back to.", nil
	}
	return "To go further back: " + strings.Join(commands, "; "), nil
}
