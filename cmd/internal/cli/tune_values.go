package cli

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/dialogue"
	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

func settingsOf(m *schema.Model) []*schema.Setting { return m.Settings }

func newGetCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "get CAMERA [SETTING...]",
		Short: "Read a camera's values, live and stored",
		Long: `Get reads the values that a camera has now, and those that it starts with. A group or a glob
names several settings, and none names all. It changes nothing.`,
		Example:           "  camform get left image.contrast\n  camform get left exposure 'color.*_gain'",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: a.completeCameraAnd(settingsOf),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.get(cmd, args[0], args[1:]) },
	}
	a.addOneCameraFlags(cmd)
	return cmd
}

func (a *app) get(cmd *cobra.Command, name string, patterns []string) error {
	cfg, err := a.loadCamera(cmd, name)
	if err != nil {
		return err
	}
	camera := cfg.Cameras[0]
	settings, err := selectSettings(camera.Model, patterns)
	if err != nil {
		return err
	}
	var states []engine.SettingState
	err = a.withCamera(cmd, cfg, func(ctx context.Context, session *engine.Session) (err error) {
		a.console.Err.Warnings(session.Warnings()...)
		states, err = session.Get(ctx, keep.Paths(settings)...)
		return err
	})
	if err != nil {
		return err
	}
	live := keep.Values{}
	for _, state := range states {
		live[camera.Model.Setting(state.Setting)] = state.Live
	}
	declared := keep.Declared(&camera, live)
	spell := func(s *schema.Setting, value schema.Value) schema.Value { return live.Spell(s, value, declared[s]) }
	return a.view().Show(view.States(camera.Name, camera.Model, states, spell))
}

// tidyPath spells a path as the models do. A key may be in quotes, as in a configuration.
func tidyPath(path string) string {
	return strings.ToLower(strings.ReplaceAll(strings.TrimSpace(path), `"`, ""))
}

var wildcards = strings.NewReplacer(`\*`, ".*", `\?`, ".")

// selectSettings returns the settings that paths, groups and globs name. Brackets
// stand for themselves, as in blemish[1].*, and a group includes all its keys.
func selectSettings(m *schema.Model, patterns []string) ([]*schema.Setting, error) {
	var selected []*schema.Setting
	for _, pattern := range patterns {
		glob, err := regexp.Compile("^" + wildcards.Replace(regexp.QuoteMeta(tidyPath(pattern))) + "$")
		found := slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
			group, _, name := view.SplitPath(s.Path)
			return err != nil || !slices.ContainsFunc([]string{s.Path, group, group + "." + name, strings.TrimSuffix(s.Path, "."+name)}, glob.MatchString)
		})
		if len(found) == 0 {
			return nil, noSuchSetting(m, pattern)
		}
		selected = append(selected, slices.DeleteFunc(found, func(s *schema.Setting) bool { return slices.Contains(selected, s) })...)
	}
	return selected, nil
}

func noSuchSetting(m *schema.Model, name string) error {
	path := tidyPath(name)
	if s := m.Setting(path); s != nil && s != m.Hold {
		return fmt.Errorf("%s is an action, and has no value: camform run CAMERA %[1]s runs it", s.Path)
	}
	options := keep.Paths(m.Settings)
	for _, s := range m.Settings {
		group, _, last := view.SplitPath(s.Path)
		if last == path {
			return fmt.Errorf("the %s has no setting %q. Did you mean %q?", m.Name, name, s.Path)
		}
		options = append(options, group)
	}
	if near := schema.Nearest(path, options); near != "" && near != path {
		return fmt.Errorf("the %s has no setting %q. Did you mean %q?", m.Name, name, near)
	}
	return fmt.Errorf(`the %s has no setting %q; "camform schema %[1]s" lists them`, m.Name, name)
}

func newSetCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "set CAMERA SETTING=VALUE...",
		Short: "Change live values, without storing them",
		Long: `Set changes values in the running camera and reads them back, with the checks of an apply.
It never writes EEPROM, so a power cycle undoes it. "camform keep" writes the values into the
configuration, and an apply then stores them.`,
		Example: "  camform set left image.contrast=150\n  camform set left exposure.mode=fixed exposure.time=1/240s",
		Args:    cobra.MinimumNArgs(2),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, partial string) ([]string, cobra.ShellCompDirective) {
			choices, directive := a.completeCameraAnd(settingsOf)(cmd, args, partial)
			for i := 0; i < len(choices) && len(args) > 0; i++ {
				choices[i], directive = strings.Replace(choices[i], "\t", "=\t", 1), directive|cobra.ShellCompDirectiveNoSpace
			}
			return choices, directive
		},
		RunE: func(cmd *cobra.Command, args []string) error { return a.set(cmd, args[0], args[1:]) },
	}
	a.addOneCameraFlags(cmd)
	a.addReplacedFlag(cmd)
	a.addRecordFlags(cmd)
	return cmd
}

func (a *app) set(cmd *cobra.Command, name string, assignments []string) error {
	cfg, err := a.loadCamera(cmd, name)
	if err != nil {
		return err
	}
	settings, err := parseAssignments(cfg.Cameras[0].Model, assignments)
	if err != nil {
		return err
	}
	var plan engine.Plan
	err = a.withCamera(cmd, cfg, func(ctx context.Context, session *engine.Session) error {
		plan.Cameras = append(plan.Cameras, session.Set(ctx, engine.SetOptions{}, settings...))
		return checkTaken(ctx, session, cfg.Cameras[0].Model, settings, &plan.Cameras[0])
	})
	if len(plan.Cameras) == 0 {
		return err
	}
	result := &plan.Cameras[0]
	if result.Err != nil {
		result.Error, err = view.InOneLine(result.Err).Error(), nil
	} else if err != nil {
		result.Status, result.Err, result.Error, err = engine.Failed, err, errors.Unwrap(err).Error(), nil
	}
	a.view().Story().Set(result)
	return a.finish(&plan, err)
}

// checkTaken fails for a value that was passed over because the camera moves it.
// To an apply that is only unverified, since it can still store the value.
func checkTaken(ctx context.Context, session *engine.Session, m *schema.Model, settings []config.Setting, result *engine.CameraPlan) error {
	for _, asked := range settings {
		s := m.Setting(asked.Path)
		if result.Err != nil || s.WriteOnly || !slices.Contains(result.Unverified, s.Path) {
			continue
		}
		states, err := session.Live(ctx, s.Path)
		if err != nil {
			return err
		}
		if state := states[0]; state.Moves || !(keep.Values{}).Same(s, state.Live, asked.Value) {
			return fmt.Errorf("%s was not set, since the camera moves it by itself in this mode", s.Path)
		}
	}
	return nil
}

// parseAssignments refuses what no mode of the camera would take, before the port is opened.
func parseAssignments(m *schema.Model, assignments []string) ([]config.Setting, error) {
	var settings []config.Setting
	for _, assignment := range assignments {
		name, text, ok := strings.Cut(assignment, "=")
		s := m.Setting(tidyPath(name))
		switch {
		case !ok:
			return nil, fmt.Errorf("set takes SETTING=VALUE without spaces around the =, not %q", assignment)
		case s == nil || s.Run != nil:
			return nil, noSuchSetting(m, name)
		case slices.ContainsFunc(settings, func(other config.Setting) bool { return other.Path == s.Path }):
			return nil, fmt.Errorf("%s is given twice", s.Path)
		}
		value := dialogue.ParseValue(text)
		if _, err := s.Encode(value, nil); err != nil {
			return nil, err
		}
		settings = append(settings, config.Setting{Path: s.Path, Value: value})
	}
	return settings, nil
}
