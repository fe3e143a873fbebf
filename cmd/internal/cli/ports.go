package cli

import (
	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"

	"github.com/camform/camform/drivers"
)

func newPortsCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "ports",
		Short:   "List this computer's serial ports, without opening them",
		Example: "  camform ports",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			ports, err := drivers.Ports()
			if err != nil {
				return err
			}
			return a.view().Show(view.Ports(ports))
		},
	}
}
