package cli

import (
	"context"
	"errors"

	"github.com/camform/camform/cmd/internal/view"

	"github.com/spf13/cobra"
)

func newBackupCommand(a *app) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "backup [PATH] --out FILE",
		Short: "Copy all the readable memory of cameras to a file",
		Long: `Backup reads every cell that can be read, live and stored, of every bank, for restore.
It writes no file if a camera fails.`,
		Example: "  camform backup --camera left --out left.backup",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.backup(cmd.Context(), pathOf(args), out) },
	}
	cmd.Flags().StringVar(&out, "out", "", "the `file` to write")
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) backup(ctx context.Context, path, out string) error {
	if out == "" {
		return errors.New("say where the backup goes, with --out FILE")
	}
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	if err := a.claimOutput("--out", out); err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	stop := a.watch(len(cfg.Cameras))
	backup, err := e.Backup(ctx, cfg)
	stop()
	if err != nil {
		return err
	}
	if err := backup.Save(out); err != nil {
		return err
	}
	return a.view().Show(view.Backup(backup, out))
}
