package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
)

type backupFlags struct {
	out     string
	partial bool
}

func newBackupCommand(a *app) *cobra.Command {
	var f backupFlags
	cmd := &cobra.Command{
		Use:   "backup [PATH] --out FILE",
		Short: "Copy all the readable memory of cameras to a file",
		Long: `Backup reads every cell that can be read, live and stored, of every bank, for restore.
It writes no file if a camera fails. With --partial it saves the cameras that answered,
names the rest, and still exits with 1.`,
		Example: "  camform backup --camera left --out left.backup\n  camform backup site --partial --out site.backup",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.backup(cmd.Context(), pathOf(args), f) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the `file` to write")
	cmd.Flags().BoolVar(&f.partial, "partial", false, "save the cameras that answer, even if others do not")
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) backup(ctx context.Context, path string, f backupFlags) error {
	if f.out == "" {
		return errors.New("say where the backup goes, with --out FILE")
	}
	cfg, err := a.loadConfig(path)
	if err != nil {
		return err
	}
	if err := a.claimOutput("--out", f.out); err != nil {
		return err
	}
	e, err := a.openEngine(ctx)
	if err != nil {
		return err
	}
	read := e.Backup
	if f.partial {
		read = e.PartialBackup
	}
	stop := a.watch(len(cfg.Cameras))
	backup, err := read(ctx, cfg)
	stop()
	if err != nil {
		return err
	}
	if err := backup.Save(f.out); err != nil {
		return err
	}
	a.console.Err.Missing(backup)
	if err := a.view().Show(view.Backup(backup, f.out)); err != nil || len(backup.Missing) == 0 {
		return err
	}
	return exitFailed
}
