package cli

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

func newVersionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Show camform's version",
		Example: "  camform version --json",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			version, platform := engine.Version(), runtime.GOOS+"/"+runtime.GOARCH
			return a.view().Show(struct {
				view.Header
				Version  string `json:"version"`
				Platform string `json:"platform"`
			}{view.Saying("camform %s %s", version, platform), version, platform})
		},
	}
}
