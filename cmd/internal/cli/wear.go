package cli

import (
	"errors"
	"strings"

	"github.com/camform/camform/cmd/internal/view"

	"github.com/spf13/cobra"
)

func newWearCommand(a *app) *cobra.Command {
	var unit string
	var limit int
	cmd := &cobra.Command{
		Use:   "wear",
		Short: "Show how often each unit's EEPROM was written",
		Long: `Wear lists units from the ledger, the most worn first. It counts only writes made
through camform.`,
		Example: "  camform wear --limit 10\n  camform wear --unit A10442",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if limit < 0 {
				return errors.New("--limit takes a number from 1, or 0 for all")
			}
			e, err := a.openLedger(cmd.Context())
			if err != nil {
				return err
			}
			units, err := e.Ledger().Wear(cmd.Context(), strings.TrimSpace(unit), limit)
			if err != nil {
				return err
			}
			return a.view().Show(view.Wear(units, unit != ""))
		},
	}
	cmd.Flags().StringVar(&unit, "unit", "", "only the unit with this `serial` number, cell by cell")
	cmd.Flags().IntVar(&limit, "limit", 0, "at most `N` units")
	return cmd
}
