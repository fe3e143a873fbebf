package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/review"
	"github.com/camform/camform/cmd/internal/view"
)

type diffFlags struct{ markdown, detailedExit bool }

func newDiffCommand(a *app) *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Compare configurations, backups, git revisions, cameras or profiles",
		Long: `Diff shows what differs for each camera, and lists cameras that change alike together.
OLD and NEW are each a PATH, a backup, git:REVISION, camera.NAME or profile.NAME.
It compares the bits that a camera would get, so two spellings of one value are no
difference. It opens no port.`,
		Example: `  camform diff git:HEAD .
  camform diff git:origin/main site --markdown
  camform diff profile.day profile.night --config site
  camform diff monday.backup friday.backup`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			request := review.Request{Old: args[0], New: args[1]}
			if cmd.Flags().Changed("config") {
				request.Config = a.settings.path
			}
			return a.diff(request, f)
		},
	}
	cmd.Flags().BoolVar(&f.markdown, "markdown", false, "print Markdown, for a pull request")
	cmd.Flags().BoolVar(&f.detailedExit, "detailed-exitcode", false, "exit with 2 if something differs")
	a.addConfigPathFlag(cmd, "the `PATH` that git:, camera. and profile. refer to, unless the other argument is a PATH")
	a.addConfigFlags(cmd)
	return cmd
}

func (a *app) diff(request review.Request, f diffFlags) (err error) {
	if f.markdown && a.json {
		return errors.New("--markdown and --json are two forms of output: choose one")
	}
	if request.Options, err = a.configOptions(); err != nil {
		return err
	}
	diff, err := request.Compare()
	if err != nil {
		return err
	}
	if err := a.view().Show(view.Diff(diff, f.markdown)); err != nil || !f.detailedExit || !diff.Differs() {
		return err
	}
	return exitDifferent
}
