package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

func newKeepCommand(a *app) *cobra.Command {
	var request keep.Request
	cmd := &cobra.Command{
		Use:   "keep CAMERA [SETTING...]",
		Short: "Write a camera's live values into the configuration",
		Long: `Keep reads the named settings, or else the declared ones, and writes those that differ into
the camera's own block. It changes only the values, and nothing in the camera. A group or a
glob names several settings.`,
		Example:           "  camform keep left\n  camform keep left image.contrast color --profile",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: a.completeCameraAnd(settingsOf),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.keep(cmd, args[0], args[1:], request) },
	}
	cmd.Flags().BoolVar(&request.Profile, "profile", false, "write each value where it is declared, also in a profile")
	cmd.Flags().BoolVar(&request.Force, "force", false, "overwrite an expression, or write into a block with for_each")
	a.addOneCameraFlags(cmd)
	return cmd
}

func (a *app) keep(cmd *cobra.Command, name string, patterns []string, request keep.Request) error {
	cfg, err := a.loadCamera(cmd, name)
	if err != nil {
		return err
	}
	camera := &cfg.Cameras[0]
	named, err := selectSettings(camera.Model, patterns)
	if err != nil {
		return err
	}
	var states map[*schema.Setting]engine.SettingState
	err = a.withCamera(cmd, cfg, func(ctx context.Context, session *engine.Session) (err error) {
		a.console.Err.Warnings(session.Warnings()...)
		states, err = readForKeep(ctx, session, camera, named)
		return err
	})
	if err != nil {
		return err
	}
	request.Live = liveValues(camera, named, states)
	result := kept{Header: view.Versioned(), Camera: camera.Name}
	if request.Settings, result.Warnings, err = keepable(camera, patterns, named, states, request.Live); err != nil {
		return err
	}
	rewrite, err := keep.Prepare(a.source(), request)
	if _, refused := errors.AsType[*keep.NeedsForceError](err); refused {
		return fmt.Errorf("nothing was written:\n%w\nChange that by hand, or write there all the same with --force", err)
	} else if err == nil {
		err = rewrite.Save()
	}
	if err != nil {
		return err
	}
	result.Changes = rewrite.Changes
	a.console.Err.Warnings(result.Warnings...)
	return a.view().Show(result)
}

// readForKeep reads the named settings or else the declared ones, with their modes and the bank in use.
func readForKeep(ctx context.Context, session *engine.Session, camera *config.Camera, named []*schema.Setting) (map[*schema.Setting]engine.SettingState, error) {
	m, settings := camera.Model, slices.Clone(named)
	for i := 0; i < len(camera.Settings) && len(named) == 0; i++ {
		settings = append(settings, m.Setting(camera.Settings[i].Path))
	}
	for _, s := range settings {
		settings = append(settings, s.Modes()...)
	}
	if m.Selector != nil {
		settings = append(settings, m.Selector)
	}
	if len(settings) == 0 {
		return nil, nil
	}
	read, err := session.Get(ctx, keep.Paths(settings)...)
	states := map[*schema.Setting]engine.SettingState{}
	for _, state := range read {
		states[m.Setting(state.Setting)] = state
	}
	return states, err
}

// liveValues returns what was read, in the terms of the configuration as it will be. An HD133's
// exposure times are read by its stored frame rate, and are declared by the one that it is to store.
func liveValues(camera *config.Camera, named []*schema.Setting, states map[*schema.Setting]engine.SettingState) keep.Values {
	live, asRead := keep.Values{}, keep.Values{}
	for s, state := range states {
		if live[s], asRead[s] = state.Live, state.Live; s.Restart && !state.Stored.IsZero() {
			asRead[s] = state.Stored
		}
	}
	declared := keep.Declared(camera, live)
	for s := range states {
		if isKept := slices.Contains(named, s) || len(named) == 0 && !declared[s].IsZero(); s.Restart && !isKept {
			live[s] = cmp.Or(declared[s], asRead[s])
		}
	}
	for s, value := range live {
		if p, err := s.Encode(value, asRead.State); err == nil && !value.IsZero() && len(s.Modes()) > 0 {
			live[s] = s.Decode(p, live.State)
		}
	}
	return live
}

// keepable returns the settings to keep, and warnings about those that are passed over.
// What a person names exactly is never passed over in silence: it is kept, or it is an error.
func keepable(camera *config.Camera, patterns []string, named []*schema.Setting, states map[*schema.Setting]engine.SettingState, live keep.Values) (settings []*schema.Setting, warnings []string, err error) {
	declared := keep.Declared(camera, live)
	if len(named) == 0 {
		named = slices.DeleteFunc(slices.Clone(camera.Model.Settings), func(s *schema.Setting) bool { return declared[s].IsZero() })
	}
	var reasons []string
	passed := map[string][]string{}
	for _, s := range named {
		exact := slices.ContainsFunc(patterns, func(pattern string) bool { return tidyPath(pattern) == s.Path })
		var reason string
		switch {
		case s.WriteOnly:
			reason = "cannot be read from the camera"
		case live[s].IsZero() && !exact:
			continue
		case live[s].IsZero():
			reason = "does not exist in the camera's present mode"
		case states[s].Moves && !exact:
			reason = "is moved by the camera in this mode"
		case s.Access == schema.Calibration && !camera.AllowCalibration:
			reason = `is calibration, which needs allow = ["calibration"]`
		default:
			settings = append(settings, s)
			continue
		}
		if exact {
			return nil, nil, fmt.Errorf("camera %q: %s cannot be kept, since it %s", camera.Name, s.Path, reason)
		}
		if passed[reason] = append(passed[reason], s.Path); len(passed[reason]) == 1 {
			reasons = append(reasons, reason)
		}
	}
	for _, reason := range reasons {
		warnings = append(warnings, fmt.Sprintf("Passed over what %s: %s.", reason, view.Some(passed[reason])))
	}
	if len(settings) == 0 && len(warnings) > 0 {
		return nil, nil, fmt.Errorf("camera %q: nothing can be kept. %s In camform tune, k also keeps values that were only sent", camera.Name, strings.Join(warnings, " "))
	}
	return settings, warnings, nil
}

// kept is the result of keep.
type kept struct {
	view.Header
	Camera   string        `json:"camera"`
	Changes  []keep.Change `json:"changes"`
	Warnings []string      `json:"warnings,omitempty"`
}

// Print implements view.Result.
func (k kept) Print(out *view.Stream) error {
	if len(k.Changes) == 0 {
		out.Printf("Nothing to keep: no value that was read differs from the configuration. To keep one that is not declared, name it.")
		return nil
	}
	printKept(out, k.Changes)
	out.Printf(`Keep stores nothing in the camera: "camform apply" does.`)
	return nil
}

func printKept(out *view.Stream, changes []keep.Change) {
	out.Printf("Kept %s in the configuration:", view.Count(len(changes), "value"))
	for _, change := range changes {
		out.Printf("  %s", change)
	}
}
