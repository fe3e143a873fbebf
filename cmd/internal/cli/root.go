// Package cli is camform's command line: flags, and the wiring between the
// engine and the view.
package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

// exitCode ends a command that has already said all there is to say.
type exitCode int

const (
	exitFailed     exitCode = 1
	exitDifferent  exitCode = 2
	exitUnverified exitCode = 3
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// app is what the commands of one process share.
type app struct {
	stdin    *os.File
	console  *view.Console
	progress view.Progress

	// options and settings hold the flags of the running command.
	options   engine.Options
	settings  configFlags
	traceFile string
	json      bool
	input     bool
	approved  bool

	// used are the files that the command reads or writes.
	used []usedFile
	// closers run in reverse when the command has ended.
	closers []func() error
}

func newApp() *app { return &app{stdin: os.Stdin, console: view.NewConsole(os.Stdout, os.Stderr)} }

// view returns the form of output that the flags ask for.
func (a *app) view() view.View {
	if a.json {
		return view.JSON(a.console)
	}
	return view.Text(a.console)
}

// Root returns the whole tree of commands, for a generator of documentation.
func Root() *cobra.Command { return newRootCommand(newApp()) }

// Main runs the command that args name, and returns its exit code.
func Main(args []string) int {
	a := newApp()
	defer a.keepWindowOpen()
	root := newRootCommand(a)
	args = withLongFlags(root, args)
	root.SetArgs(args)
	err := root.ExecuteContext(a.handleSignals())
	if err != nil && !a.json {
		a.json = asksForJSON(args) // the flags may not have been parsed
	}
	code, reported := errors.AsType[exitCode](err)
	if reported || view.ReaderGone(err) {
		err = nil
	}
	for i := len(a.closers) - 1; i >= 0; i-- {
		err = errors.Join(err, a.closers[i]())
	}
	if err == nil {
		err = a.console.Lost()
	}
	if err != nil {
		a.view().Error(err)
		code = exitFailed
	}
	return int(code)
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "camform",
		Short: "Configure industrial cameras from HCL files",
		Long: `Camform keeps serial-controlled cameras in the state that HCL files declare.
plan reads a camera and shows the difference; apply writes only that, and reads it back.`,
		Example: `  camform init --model stc-hd133dv
  camform plan
  camform apply`,
		Version:           engine.Version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		DisableAutoGenTag: true,
	}
	root.SetOut(a.console.Out)
	root.SetErr(a.console.Err)
	root.SetVersionTemplate("camform {{.Version}}\n")
	root.SetFlagErrorFunc(usageError)
	a.addCommonFlags(root)
	addGroup(root, "Write a configuration:",
		newInitCommand(a), newImportCommand(a), newValidateCommand(a), newFmtCommand(a), newSchemaCommand(a),
		newShowCommand(a), newDiffCommand(a), newLSPCommand(a))
	addGroup(root, "Tune a camera:",
		newTuneCommand(a), newGetCommand(a), newSetCommand(a), newKeepCommand(a), newRunCommand(a))
	addGroup(root, "Work on cameras:",
		newPlanCommand(a), newApplyCommand(a), newAuditCommand(a), newLineCommand(a),
		newBackupCommand(a), newRestoreCommand(a), newUndoCommand(a))
	addGroup(root, "Look around:",
		newDoctorCommand(a), newPortsCommand(a), newDetectCommand(a), newWearCommand(a), newHistoryCommand(a),
		newSimCommand(a), newVersionCommand(a))
	for _, cmd := range root.Commands() {
		if slices.Contains(opensPorts, cmd.Name()) {
			a.addTimeoutFlag(cmd)
		}
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(camform completion bash)"
	}
	return root
}

var opensPorts = []string{"import", "plan", "apply", "audit", "line", "backup", "restore", "undo"}

var ledgerURL = regexp.MustCompile(`(?i)postgres(ql)?://`)

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		if check := cmd.Args; check != nil {
			cmd.Args = func(cmd *cobra.Command, args []string) error {
				// Any other error would repeat the URL, and so its password.
				if slices.ContainsFunc(args, ledgerURL.MatchString) {
					return usageError(cmd, errors.New("a ledger's URL goes with --ledger, or in CAMFORM_LEDGER"))
				}
				return usageError(cmd, check(cmd, args))
			}
		}
		root.AddCommand(cmd)
	}
}

func usageError(cmd *cobra.Command, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w\nUsage: %s\nSee \"%s --help\"", err, cmd.UseLine(), cmd.CommandPath())
}
