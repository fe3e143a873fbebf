package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
)

func newDetectCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "detect PORT",
		Short: "Find the model and baud rate of the camera on a port",
		Long: `Detect tries each protocol and baud rate on the one port that it is given, with reads only.
It names every model of the family that answers, since the wire cannot tell them apart.`,
		Example:           "  camform detect /dev/ttyUSB0\n  camform detect COM12",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completePorts,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.detect(cmd.Context(), args[0]) },
	}
	a.addTimeoutFlag(cmd)
	return cmd
}

func (a *app) detect(ctx context.Context, port string) error {
	opts := drivers.Options{Port: port, Label: "detect", Timeout: a.options.Timeout}
	var err error
	if opts.StateDir, err = a.stateDir(); err != nil {
		return err
	}
	if opts.Trace, err = a.openTrace(); err != nil {
		return err
	}
	outliveTerminal()
	stop := a.watch(1)
	a.progress.Report(engine.Progress{Camera: port, Phase: engine.Reading})
	found, err := drivers.Detect(ctx, opts)
	stop()
	if err != nil {
		return err
	}
	rate := ""
	if found.Baud > 0 {
		rate = fmt.Sprintf(" at %d baud", found.Baud)
	}
	return a.view().Show(struct {
		view.Header
		Port   string   `json:"port"`
		Model  string   `json:"model"`
		Models []string `json:"models"`
		Baud   int      `json:"baud,omitempty"`
	}{view.Saying("%s: %s%s", port, strings.Join(found.Models, " or "), rate), port, found.Models[0], found.Models, found.Baud})
}
