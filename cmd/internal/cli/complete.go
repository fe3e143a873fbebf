package cli

import (
	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// complete registers the shell completion of a flag.
func complete(cmd *cobra.Command, flag string, choices cobra.CompletionFunc) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, choices))
}

func (a *app) completeModels(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	names := schema.Names()
	models, _ := a.userModels() // completion has nowhere to report an error
	for _, m := range models {
		names = append(names, m.Name)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// cameras returns those of a configuration, or none if it has errors.
func (a *app) cameras(path string) []config.Camera {
	opts, _ := a.configOptions()
	opts.Cameras, opts.Unit, opts.NoUnits = nil, "", true
	cfg, err := config.Load(path, opts)
	if err != nil {
		return nil
	}
	return cfg.Cameras
}

func (a *app) cameraNames(path string) []string {
	var names []string
	for _, camera := range a.cameras(path) {
		names = append(names, camera.Name)
	}
	return names
}

func settingChoices(settings []*schema.Setting) []string {
	choices := make([]string, len(settings))
	for i, s := range settings {
		choices[i] = cobra.CompletionWithDesc(s.Path, view.Printable(s.Description))
	}
	return choices
}

func completePorts(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	ports, _ := drivers.Ports()
	devices := make([]string, len(ports))
	for i, port := range ports {
		devices[i] = port.Device
	}
	return devices, cobra.ShellCompDirectiveDefault
}

// completeCameraAnd completes a camera, and after it some settings or actions of its model.
func (a *app) completeCameraAnd(choices func(*schema.Model) []*schema.Setting) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			return a.cameraNames(a.settings.path), cobra.ShellCompDirectiveNoFileComp
		}
		for _, camera := range a.cameras(a.settings.path) {
			if camera.Name == args[0] {
				return settingChoices(choices(camera.Model)), cobra.ShellCompDirectiveNoFileComp
			}
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
}
