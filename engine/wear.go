package engine

import (
	"context"
	"fmt"

	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// checkWear refuses stores that would pass a limit of the policy. It returns the
// highest count of writes among their cells.
func (e *Engine) checkWear(ctx context.Context, t task, stores []schema.Cell) (mostWorn int64, err error) {
	limits := t.limits()
	if len(stores) > 0 && limits.MaxWrites == 0 { // the ledger would take 0 for no limit
		return 0, fmt.Errorf("the policy's max_wear of %v allows no EEPROM write at all", t.policy.MaxWear)
	}
	return e.ledger.Check(ctx, e.keys(t).Unit, unit.LedgerCells(t.Camera.Model, stores...), limits)
}

func (t task) limits() store.Limits {
	endurance := t.Camera.Model.Endurance
	limits := store.Limits{Endurance: endurance, MaxWrites: endurance, MaxPerDay: t.policy.MaxStoresPerDay}
	if share := t.policy.MaxWear; share > 0 && share < 1 {
		limits.MaxWrites = int64(share*float64(endurance) + 1e-6)
	}
	return limits
}
