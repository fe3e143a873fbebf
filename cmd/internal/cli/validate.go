package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/config"
)

func newValidateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [PATH]",
		Short: "Check a configuration, without opening a port",
		Long: `Validate reports every error of a configuration that can be found without a camera.
It also warns of what is valid but probably not meant; warnings leave the exit code at 0.
PATH is a file or a folder of *.hcl files, by default the current folder.`,
		Example: "  camform validate\n  camform validate site --var-file plant2.vars",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return a.validate(pathOf(args)) },
	}
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) validate(path string) error {
	opts, err := a.configOptions()
	if err != nil {
		return err
	}
	opts.NoUnits = true
	cfg, err := config.Load(path, opts)
	if invalid, ok := errors.AsType[*config.Error](err); ok {
		return &config.Error{Diagnostics: slices.Concat(invalid.Diagnostics, invalid.Warnings)}
	} else if err != nil {
		return err
	}
	if len(cfg.Cameras) == 0 {
		if files, _ := config.Files(path); len(files) == 0 {
			return fmt.Errorf(`%s has no *.hcl file: start with "camform init --model MODEL"`, describePath(path))
		}
	}
	type camera struct {
		Name  string `json:"name"`
		Model string `json:"model"`
	}
	cameras := make([]camera, len(cfg.Cameras))
	for i, c := range cfg.Cameras {
		cameras[i] = camera{c.Name, c.Model.Name}
	}
	summary := view.Count(len(cameras), "camera")
	if len(cfg.Warnings) > 0 {
		summary += ", with " + view.Count(len(cfg.Warnings), "warning")
	}
	for _, warning := range cfg.Warnings {
		fmt.Fprintf(a.console.Err, "%s\n\n", warning.Text(a.console.Err.Color()))
	}
	return a.view().Show(struct {
		view.Header
		Valid       bool                `json:"valid"`
		Cameras     []camera            `json:"cameras"`
		Diagnostics []config.Diagnostic `json:"diagnostics"`
	}{view.Saying("The configuration is valid: %s.", summary), true, cameras, append([]config.Diagnostic{}, cfg.Warnings...)})
}
