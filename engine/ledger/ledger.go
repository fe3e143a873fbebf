// Package ledger is the reading side of what camform remembers between runs:
// how often each EEPROM cell of each unit was written, and what every run did.
// It lives in a SQLite file, or in a PostgreSQL database that several stations
// share. Engine.Ledger returns it, and only the engine writes it.
//
// Text is kept as given, with two exceptions: a NUL or a byte that is not UTF-8
// is spelled \xNN, and a serial number or a name of over 512 bytes is
// shortened to its start and a hash.
package ledger

import (
	"context"
	"iter"
)

// Reader reads a ledger. It is safe for concurrent use.
type Reader interface {
	// History yields runs, the last begun first, and ends after an error. It
	// holds one page of runs, and the loop's body may use the ledger.
	History(ctx context.Context, f Filter) iter.Seq2[Run, error]
	// Journal returns a run's entries in order. They were recorded before
	// sending, so a run that failed may not have sent them all.
	Journal(ctx context.Context, run int64) ([]Entry, error)
	// Wear returns the units that were ever stored to, the one with the highest
	// share of its endurance used first. An empty serial selects all units, and
	// a zero limit is no limit.
	Wear(ctx context.Context, serial string, limit int) ([]UnitWear, error)
}
