package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/line"
)

func newLineCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "line [PATH]",
		Short: "Provision one unit after another, by scanned serial number",
		Long: `Line reads a serial number from standard input, applies and verifies that unit without asking,
takes it through its steps, shows PASS or FAIL, and waits for the next. Several cameras take one scan
each, and are programmed side by side. Every attempt goes on record: see "camform history".

The end of the input, or Ctrl-C, ends it. It exits with 0 if every unit passed, else with 1.
With --json it prints one line for each unit.`,
		Example: `  camform line examples/line --station line3 --operator kim
  camform line --json < serials.txt`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.line(cmd.Context(), pathOf(args)) },
	}
	a.addVarFlags(cmd)
	a.addCameraFlag(cmd)
	a.addRecordFlags(cmd)
	cmd.Flags().BoolVar(&a.options.Resend, "resend", false, "store each value again where the stored one cannot be read")
	cmd.Flags().Bool("auto-approve", false, "has no effect: a scan is the approval")
	return cmd
}

func (a *app) line(ctx context.Context, path string) error {
	opts, err := a.configOptions()
	if err != nil {
		return err
	}
	fixture, err := line.NewFixture(path, opts)
	if err != nil {
		return err
	}
	a.uses(inConfiguration, fixture.Inputs()...)
	station := &line.Station{Fixture: fixture, Parallel: a.options.Parallel, Console: a.console, View: a.view()}
	if terminal, ok := a.terminal(); ok {
		station.Tune = terminal.Stage
	}
	a.options.Command = line.Command
	a.options.Ask, a.options.Progress, a.options.Notice = station.Ask, station.Report, station.Notice
	if station.Engine, err = a.openEngine(ctx); err != nil {
		return err
	}
	tally, err := station.Run(ctx, a.stdin)
	if err == nil && tally.Failed > 0 {
		return exitFailed
	}
	return err
}
