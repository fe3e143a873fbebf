package writer

import (
	"context"
	"errors"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Act runs an action once, and returns its result in words, and its readings.
func Act(ctx context.Context, conn connection.Conn, journal *Journal, action *schema.Setting) (string, []ledger.Reading, error) {
	w := write{stores: ActionWear(journal.Model, action)}
	if action.Run.Discards && action.Run.Stores {
		journal.Record.LostTrack()
	}
	if err := journal.announce(ctx, w); err != nil {
		return "", nil, err
	}
	words, values, err := conn.Gate.Measure(ctx, action)
	if err == nil || errors.Is(err, drivers.ErrUnconfirmed) {
		journal.sent(w)
	}
	if err == nil && action.Run.Discards {
		journal.Record.Reloaded()
	}
	var readings []ledger.Reading
	for i, value := range values {
		readings = append(readings, ledger.Reading{Name: action.Run.Readings[i].Name, Value: value, Unit: action.Run.Readings[i].Unit})
	}
	return words, readings, err
}

// ActionWear returns the most that an action may write to EEPROM. No manual says that it is less.
func ActionWear(m *schema.Model, action *schema.Setting) []schema.Cell {
	if !action.Run.Stores {
		return nil
	}
	var cells []schema.Cell
	for bank := range max(len(m.Banks), 1) {
		cells = append(cells, planner.WholeEEPROM(bank))
	}
	return append(cells, planner.StoringOf(m).ResetWear(m)...)
}
