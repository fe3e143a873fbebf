package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/tune"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

func newTuneCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune CAMERA",
		Short: "Try values with the arrow keys, and keep the ones you like",
		Long: `Tune lists a camera's settings on a full screen. The arrow keys change a value in the running
camera, Space compares before and after, k keeps the changes in the configuration, and s stores
them through a plan. ? lists all keys. No EEPROM is written unless you confirm it, and on
leaving it offers to put back what was not kept.`,
		Example:           "  camform tune left\n  camform tune left --config site",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeCameraAnd(func(*schema.Model) []*schema.Setting { return nil }),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.tune(cmd, args[0]) },
	}
	a.addOneCameraFlags(cmd)
	a.addReplacedFlag(cmd)
	a.addRecordFlags(cmd)
	return cmd
}

// addOneCameraFlags adds the flags of a command whose first argument is a camera.
func (a *app) addOneCameraFlags(cmd *cobra.Command) {
	a.addConfigPathFlag(cmd, "the `PATH` of the configuration")
	a.addVarFlags(cmd)
	a.addUnitFlag(cmd)
	a.addTimeoutFlag(cmd)
}

// loadCamera evaluates the configuration, with exactly one camera selected.
func (a *app) loadCamera(cmd *cobra.Command, name string) (*config.Config, error) {
	a.settings.cameras = []string{name}
	cfg, err := a.loadConfig(a.settings.path)
	if err == nil && len(cfg.Cameras) > 1 {
		err = fmt.Errorf("%q selects %d cameras, and %s takes one, such as %s", name, len(cfg.Cameras), cmd.Name(), cfg.Cameras[0].Name)
	}
	return cfg, err
}

// source says how to load again what loadCamera has.
func (a *app) source() keep.Source {
	opts, _ := a.configOptions() // loadCamera has reported any error
	return keep.Source{Path: a.settings.path, Options: opts}
}

// withCamera opens the one camera of a configuration for some work, and closes it again.
func (a *app) withCamera(cmd *cobra.Command, cfg *config.Config, work func(context.Context, *engine.Session) error) error {
	ctx, camera := cmd.Context(), cfg.Cameras[0]
	a.options.Command = cmd.Name()
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	session, err := e.Connect(ctx, camera, cfg.Policy)
	if err == nil {
		err = work(ctx, session)
		if closing := session.Close(); err == nil {
			err = closing
		}
	}
	if err != nil {
		return fmt.Errorf("camera %q: %w", camera.Name, view.InOneLine(err))
	}
	return nil
}

func (a *app) tune(cmd *cobra.Command, name string) error {
	cfg, err := a.loadCamera(cmd, name)
	if err != nil {
		return err
	}
	terminal, ok := a.terminal()
	if !ok {
		return errors.New("tune needs a terminal that can show a full screen. Without one, use camform get, set and keep")
	}
	camera := cfg.Cameras[0]
	bench := &tune.Bench{Terminal: terminal, Camera: camera, Source: a.source(), Search: func(words []string) []*schema.Setting { return search(camera.Model, words) }}
	var advice string // it waits until the screen is gone
	a.options.Ask, a.options.Notice = bench.Ask, func(text string) { advice = text }
	result := tuned{Header: view.Versioned(), Camera: camera.Name}
	err = a.withCamera(cmd, cfg, func(ctx context.Context, session *engine.Session) (err error) {
		result.Outcome, err = bench.Run(ctx, session)
		return err
	})
	if advice != "" {
		a.console.Err.Printf("Note: %s", advice)
	}
	if result.Kept == nil { // the camera could not be opened
		return err
	}
	if err != nil {
		result.Error = err.Error()
	}
	return errors.Join(err, a.view().Show(result))
}

// tuned is what has become of the changes, when tune has ended.
type tuned struct {
	view.Header
	Camera string `json:"camera"`
	tune.Outcome
	Error string `json:"error,omitempty"`
}

// Print implements view.Result.
func (t tuned) Print(out *view.Stream) error {
	if len(t.Kept) > 0 {
		printKept(out, t.Kept)
	}
	if len(t.PutBack) > 0 {
		out.Printf("Put back: %s.", strings.Join(t.PutBack, ", "))
	}
	if len(t.Left) > 0 {
		out.Printf("Left on the camera, and not in the configuration:")
	}
	for _, s := range t.Left {
		out.Printf("  %s = %s", s.Path, s.Value.HCL())
	}
	return nil
}
