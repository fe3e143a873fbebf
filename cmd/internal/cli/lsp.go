package cli

import (
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/camform/camform/cmd/internal/lsp"
	"github.com/camform/camform/engine"
)

func newLSPCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Help an editor with configurations, as a language server",
		Long: `Lsp is started by an editor, and speaks the Language Server Protocol on standard input and output.
It shows the errors of "camform validate" as you type, completes names and values, explains settings,
goes to declarations and formats. It opens no port and no ledger, and writes no file.`,
		Example: "  camform lsp\n  camform lsp --var-file plant2.vars --model-file ../models",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			opts, err := a.configOptions()
			if err != nil {
				return err
			}
			if term.IsTerminal(int(a.stdin.Fd())) {
				a.console.Err.Printf(`This waits for an editor: have yours run "camform lsp" for *.hcl files. Ctrl-C ends it.`)
			}
			return lsp.Serve(cmd.Context(), a.stdin, a.console.Out,
				lsp.Options{Config: opts, Version: engine.Version(), Pause: 75 * time.Millisecond, Log: a.console.Err})
		},
	}
	a.addVarFlags(cmd)
	cmd.Flags().Bool("stdio", true, "has no effect; some editors add it")
	return cmd
}
