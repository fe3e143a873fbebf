package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
	"github.com/camform/camform/schema/textfile"
)

func newInitCommand(a *app) *cobra.Command {
	var model string
	cmd := &cobra.Command{
		Use:     "init --model MODEL [FOLDER]",
		Short:   "Write a starter configuration on a simulated camera",
		Long:    "Init writes a commented main.hcl that is ready to plan and apply. It replaces no file.",
		Example: "  camform init --model stc-hd133dv\n  camform init --model kp-fd30 line3",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return a.writeStarter(pathOf(args), model) },
	}
	a.addModelFlag(cmd, &model)
	return cmd
}

func (a *app) writeStarter(folder, model string) error {
	m, err := a.requiredModel(model)
	if err != nil {
		return err
	}
	file := filepath.Join(folder, "main.hcl")
	if _, err := os.Lstat(file); err == nil {
		return fmt.Errorf("%s exists, and init replaces no file: give it a new folder", file)
	}
	if len(a.cameras(folder)) > 0 {
		return fmt.Errorf("%s already declares a camera: give init a new folder", describePath(folder))
	}
	text := view.Starter(m)
	// A user's model goes along, unless the folder has it.
	if present, _ := config.LoadModels(folder); m.Source != "" && !slices.ContainsFunc(present, func(p *schema.Model) bool { return p.Name == m.Name }) {
		text = fmt.Appendf(text, "\n%s\n", m.Source)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	if err := textfile.Write(file, text); err != nil {
		return err
	}
	next := "camform apply"
	if folder != "." {
		next += " " + folder
	}
	if drivers.CheckPort(m, "sim://starter") != nil {
		next += " --var port=PORT"
	}
	return a.view().Show(struct {
		view.Header
		Model string `json:"model"`
		File  string `json:"file"`
	}{view.Saying("Wrote %s. Try it with: %s", file, next), m.Name, file})
}
