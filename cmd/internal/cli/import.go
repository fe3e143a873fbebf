package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema/textfile"
)

type importFlags struct {
	model, out string
	force      bool
	camera     config.Camera
	capture    engine.CaptureOptions
}

func newImportCommand(a *app) *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import --model MODEL --port PORT",
		Short: "Write a camera's state as a configuration",
		Long: `Import reads a camera and prints, as HCL, what differs from the factory defaults.
It changes no setting. A setting whose live and stored values differ is commented out,
unless --live takes the live one.`,
		Example: "  camform import --model stc-hd133dv --port /dev/ttyUSB0 --name left --out left.hcl",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.importCamera(cmd.Context(), f) },
	}
	a.addModelFlag(cmd, &f.model)
	flags := cmd.Flags()
	flags.StringVar(&f.camera.Port, "port", "", "the camera's `port`")
	flags.StringVar(&f.camera.Name, "name", "camera", "the `name` of the camera block")
	flags.IntVar(&f.camera.Baud, "baud", 0, "the baud `rate` (default: try the model's)")
	flags.StringVar(&f.camera.Unit, "unit", "", "the camera's `serial` number")
	flags.BoolVar(&f.capture.All, "all", false, "take every setting and bank")
	flags.BoolVar(&f.capture.Live, "live", false, "take the live value where the stored one differs")
	flags.BoolVar(&f.capture.Calibration, "calibration", false, "take the unit's calibration too")
	flags.StringVar(&f.out, "out", "", "write a `file` instead of standard output")
	flags.BoolVar(&f.force, "force", false, "replace the file if it exists")
	complete(cmd, "port", completePorts)
	return cmd
}

func (a *app) checkImport(f importFlags) error {
	if f.camera.Port == "" {
		return errors.New(`say where the camera is, with --port; "camform ports" lists the serial ports`)
	}
	if f.out == "" {
		return nil
	}
	if _, err := os.Lstat(f.out); err == nil && !f.force {
		return fmt.Errorf("%s exists: choose another name, or replace it with --force", f.out)
	}
	a.uses("the file of --out", f.out)
	return a.checkOutput("--out", f.out)
}

func (a *app) importCamera(ctx context.Context, f importFlags) (err error) {
	if f.camera.Model, err = a.requiredModel(f.model); err != nil {
		return err
	}
	if err := a.checkImport(f); err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop := a.watch(1)
	captured, err := e.Import(ctx, f.camera, f.capture)
	stop()
	if err != nil {
		return err
	}
	result := imported{view.Saying("Wrote %s.", f.out), f.camera.Model.Name, f.out, string(captured.HCL)}
	if f.out != "" {
		if err := textfile.Write(f.out, captured.HCL); err != nil {
			return err
		}
		if len(captured.Unstored) > 0 {
			a.console.Err.Printf("Some live and stored values differ, and are commented out. --live takes the live ones.")
		}
	}
	return a.view().Show(result)
}

// imported is the result of an import.
type imported struct {
	view.Header
	Model string `json:"model"`
	File  string `json:"file,omitempty"`
	HCL   string `json:"hcl"`
}

// Print shows the configuration itself, unless it went to a file.
func (i imported) Print(out *view.Stream) error {
	if i.File != "" {
		return i.Header.Print(out)
	}
	_, err := io.WriteString(out, i.HCL)
	return err
}
