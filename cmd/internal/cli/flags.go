package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/camform/camform/engine/config"
)

// configFlags say how a configuration is evaluated.
type configFlags struct {
	vars, varFiles, modelFiles, cameras []string
	path, unit                          string
}

// addCommonFlags shows no default from the environment, where a password may be.
func (a *app) addCommonFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print one JSON document on standard output")
	flags.BoolFunc("no-color", "print no colors (or set NO_COLOR)", func(value string) (err error) {
		a.console.NoColor, err = strconv.ParseBool(value)
		return err
	})
	flags.BoolVar(&a.input, "input", true, "with --input=false, never ask")
	flags.StringVar(&a.options.StateDir, "state-dir", "", "the `folder` of the ledger and of sim:// cameras (or CAMFORM_STATE_DIR)")
	flags.StringVar(&a.options.Ledger, "ledger", "", "the ledger's postgres:// `URL` or SQLite file (or CAMFORM_LEDGER)")
	flags.StringVar(&a.traceFile, "trace", "", "append timestamped wire bytes to a `file`")
	flags.Func("parallel", "work on at most `N` cameras at a time (default 256)", func(value string) (err error) {
		if a.options.Parallel, err = strconv.Atoi(value); err != nil || a.options.Parallel < 1 {
			return errors.New("it takes a whole number from 1")
		}
		return nil
	})
	flags.StringArrayVar(&a.settings.modelFiles, "model-file", nil, "take more models from a `file` or folder (repeatable)")
}

// addVarFlags adds --var and --var-file.
func (a *app) addVarFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.settings.vars, "var", nil, "set a variable, as `NAME=VALUE` (repeatable)")
	cmd.Flags().StringArrayVar(&a.settings.varFiles, "var-file", nil, "take variables from a `file` (repeatable)")
}

// addCameraFlag adds --camera.
func (a *app) addCameraFlag(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.settings.cameras, "camera", nil, "only the cameras with this `name` or glob (repeatable)")
	complete(cmd, "camera", func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		return a.cameraNames(pathOf(args)), cobra.ShellCompDirectiveNoFileComp
	})
}

// addUnitFlag adds --unit, for a command that works on cameras.
func (a *app) addUnitFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.settings.unit, "unit", "", "the `serial` number of the one selected camera")
}

// addConfigFlags adds all the flags that configOptions reads.
func (a *app) addConfigFlags(cmd *cobra.Command) {
	a.addVarFlags(cmd)
	a.addCameraFlag(cmd)
	a.addUnitFlag(cmd)
}

// addRecordFlags adds --station and --operator, for a command that goes on record.
func (a *app) addRecordFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.options.Station, "station", "", "the station's `name` for the record (or CAMFORM_STATION; default: this computer)")
	cmd.Flags().StringVar(&a.options.Operator, "operator", "", "the operator's `name` for the record (or CAMFORM_OPERATOR; default: this user)")
}

// addReplacedFlag adds --replaced, for a command that refuses another unit.
func (a *app) addReplacedFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.options.Replaced, "replaced", false, "take the camera as its unit, even if the ledger knows it as another")
}

// addTimeoutFlag adds --timeout, for a command that opens a port.
func (a *app) addTimeoutFlag(cmd *cobra.Command) {
	cmd.Flags().Func("timeout", "the `time` that a camera may take to answer, such as 2s (default: follow the link)", func(value string) (err error) {
		timeout, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(value, " ", "")))
		if a.options.Timeout = timeout; err != nil || timeout < time.Millisecond || timeout > 10*time.Minute {
			return errors.New("it takes a time with its unit, from 1ms to 10m, such as 500ms or 2s")
		}
		return nil
	})
}

// addConfigPathFlag adds --config, for a command whose arguments cannot name the configuration.
func (a *app) addConfigPathFlag(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&a.settings.path, "config", ".", usage)
}

// configOptions returns what the flags and the environment add to a configuration.
func (a *app) configOptions() (config.Options, error) {
	f := a.settings
	opts := config.Options{
		Vars: map[string]string{}, VarFiles: f.varFiles, Environ: os.Environ(),
		ModelFiles: f.modelFiles, Cameras: f.cameras, Unit: f.unit,
	}
	for _, pair := range f.vars {
		name, value, ok := strings.Cut(pair, "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return opts, fmt.Errorf("--var takes NAME=VALUE, not %q", pair)
		}
		opts.Vars[name] = value
	}
	return opts, nil
}

// pathOf returns the optional PATH argument.
func pathOf(args []string) string {
	if len(args) == 0 {
		return "."
	}
	return args[0]
}

// tofuNames are OpenTofu's names for flags of ours.
var tofuNames = map[string]string{"parallelism": "parallel"}

// withLongFlags respells OpenTofu's -flag and -flag=VALUE with two dashes.
func withLongFlags(root *cobra.Command, args []string) []string {
	takesValue := map[string]bool{"help": false, "version": false}
	note := func(f *pflag.Flag) { takesValue[f.Name] = f.NoOptDefVal == "" }
	root.PersistentFlags().VisitAll(note)
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(note)
	}
	// The subcommand is known by now, and settles a name that two of them use.
	if cmd, _, err := root.Find(args); err == nil {
		cmd.Flags().VisitAll(note)
	}
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if !strings.HasPrefix(args[i], "-") {
			continue
		}
		given, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		if len(given) < 2 {
			continue
		}
		name := cmp.Or(tofuNames[given], given)
		args[i] = "--" + name + strings.TrimLeft(args[i], "-")[len(given):]
		if takesValue[name] && !hasValue {
			i++
		}
	}
	return args
}

func asksForJSON(args []string) bool {
	return slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
}
