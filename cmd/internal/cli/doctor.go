package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema/textfile"
)

type doctorFlags struct{ model, report string }

func newDoctorCommand(a *app) *cobra.Command {
	var f doctorFlags
	cmd := &cobra.Command{
		Use:   "doctor [CAMERA or PORT]",
		Short: "Find out why a camera does not answer, and check it against its model",
		Long: `Doctor walks the way to a camera and stops at the first thing that is wrong, with its cure:
the device, your rights, the lock, a Telnet port, echo, latency, the baud rate, another family
of cameras, another unit. It reads a camera that answers twice, and lists the values that the
model calls illegal, and those that move although the model calls them steady.

With no argument it checks every camera of the configuration. It changes no setting.
The exit code is 1 if anything is wrong.`,
		Example: `  camform doctor left
  camform doctor /dev/ttyUSB0 --report first-contact.txt
  camform doctor tcp://10.0.0.5:4001 --model kp-fd30`,
		Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, start string) ([]string, cobra.ShellCompDirective) {
			ports, directive := completePorts(cmd, args, start)
			return append(a.cameraNames(a.settings.path), ports...), directive
		},
		RunE: func(cmd *cobra.Command, args []string) error { return a.doctor(cmd.Context(), args, f) },
	}
	a.addConfigPathFlag(cmd, "the configuration's folder or `file`")
	a.addVarFlags(cmd)
	a.addUnitFlag(cmd)
	a.addTimeoutFlag(cmd)
	a.addModelFlag(cmd, &f.model)
	cmd.Flags().Lookup("model").Usage = "the `model` of the camera on a PORT (default: detect it)"
	cmd.Flags().StringVar(&f.report, "report", "", "write the findings and the wire trace to a `file`: text, or JSON if it ends in .json")
	return cmd
}

// portLike matches what no camera's name starts like: a path, a COM port or an address.
var portLike = regexp.MustCompile(`(?i)^(COM\d+:?$|[^["]*[/\\:])`)

// patients returns the cameras to check, or nil for a port whose camera is to be detected.
func (a *app) patients(args []string, model string) (*config.Config, error) {
	switch {
	case len(args) == 0 || !portLike.MatchString(args[0]) || slices.Contains(a.cameraNames(a.settings.path), args[0]):
		if model != "" {
			return nil, errors.New("--model goes with a port, such as COM3 or /dev/ttyUSB0; a camera of the configuration has its own model")
		}
		return a.configuredPatients(args)
	case model == "" && a.settings.unit != "":
		return nil, errors.New("with a port, --unit needs --model too")
	case model == "":
		return nil, nil
	}
	m, err := a.findModel(model)
	return &config.Config{Cameras: []config.Camera{{Name: "camera", Model: m, Port: args[0], Unit: a.settings.unit}}}, err
}

// configuredPatients loads cameras, even those of a line whose settings wait for a serial number.
func (a *app) configuredPatients(names []string) (*config.Config, error) {
	opts, err := a.configOptions()
	if err != nil {
		return nil, err
	}
	opts.Cameras, opts.NoUnits = names, true
	cfg, err := config.Load(a.settings.path, opts)
	if err != nil {
		return nil, err
	}
	if a.uses(inConfiguration, cfg.Inputs...); len(cfg.Cameras) == 0 {
		return nil, fmt.Errorf(`%s declares no camera: name a port, as in "camform doctor COM3", or a configuration with --config`, describePath(a.settings.path))
	}
	return cfg, nil
}

func (a *app) doctor(ctx context.Context, args []string, f doctorFlags) error {
	cfg, err := a.patients(args, f.model)
	if err == nil && f.report != "" {
		a.uses(inConfiguration, slices.Concat(a.settings.modelFiles, a.settings.varFiles)...)
		err = a.claimOutput("--report", f.report)
	}
	if err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	result := view.Diagnoses(a.diagnose(ctx, e, cfg, args))
	if err := ctx.Err(); err != nil {
		return errors.New("interrupted before the checks were done")
	}
	if err := errors.Join(a.view().Show(result.WithoutTraces()), a.saveDoctorReport(result, f.report)); err != nil || result.Healthy {
		return err
	}
	return exitFailed
}

func (a *app) diagnose(ctx context.Context, e *engine.Engine, cfg *config.Config, args []string) []engine.Diagnosis {
	if cfg == nil {
		defer a.watch(1)()
		return []engine.Diagnosis{e.DiagnosePort(ctx, args[0])}
	}
	defer a.watch(len(cfg.Cameras))()
	return e.Diagnose(ctx, cfg)
}

func (a *app) saveDoctorReport(result view.Doctor, path string) (err error) {
	if path == "" {
		return nil
	}
	report := result.TextReport()
	if strings.EqualFold(filepath.Ext(path), ".json") {
		if report, err = result.JSONReport(); err != nil {
			return err
		}
	}
	if err = textfile.Write(path, report); err == nil {
		a.view().Story().Printf("Wrote %s.", path)
	}
	return err
}
