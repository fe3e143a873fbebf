package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/config"
)

func newValidateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [PATH]",
		Short: "Check a configuration, without opening a port",
		Long: `Validate reports every error of a configuration that can be found without a camera.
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
	if err != nil {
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
	return a.view().Show(struct {
		view.Header
		Valid   bool     `json:"valid"`
		Cameras []camera `json:"cameras"`
	}{view.Saying("The configuration is valid: %s.", view.Count(len(cameras), "camera")), true, cameras})
}
