package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// addModelFlag adds --model, which requiredModel reads.
func (a *app) addModelFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "model", "", "the camera's `model`, from \"camform schema\"")
	complete(cmd, "model", a.completeModels)
}

func (a *app) requiredModel(name string) (*schema.Model, error) {
	if name == "" {
		return nil, fmt.Errorf("say which camera it is, with --model: %s", strings.Join(schema.Names(), ", "))
	}
	return a.findModel(name)
}

// allModels returns the built-in models, and then the users'.
func (a *app) allModels() ([]*schema.Model, error) {
	var models []*schema.Model
	for _, name := range schema.Names() {
		m, err := schema.Builtin(name)
		if err != nil {
			return nil, err
		}
		models = append(models, m)
	}
	users, err := a.userModels()
	return append(models, users...), err
}

// userModels returns the models of --model-file, and those of the current
// folder if they load.
func (a *app) userModels() ([]*schema.Model, error) {
	files := a.settings.modelFiles
	if models, err := config.LoadModels(append([]string{"."}, files...)...); err == nil || len(files) == 0 {
		return models, nil
	}
	return config.LoadModels(files...)
}

// findModel returns a built-in model or a user's.
func (a *app) findModel(name string) (*schema.Model, error) {
	name = strings.TrimSpace(name)
	builtin, unknown := schema.Builtin(name)
	if unknown == nil && len(a.settings.modelFiles) == 0 {
		return builtin, nil
	}
	models, err := a.userModels()
	if err != nil {
		return nil, err
	}
	for _, m := range models {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
	}
	if unknown != nil {
		unknown = fmt.Errorf("%w\nA model of your own is given with --model-file", unknown)
	}
	return builtin, unknown
}
