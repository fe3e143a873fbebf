package engine

import (
	"context"
	"iter"

	"github.com/camform/camform/engine/ledger"
)

// Attempts yields the runs that have a serial number, for working out yield: those
// of one number together, the earliest first. It holds little memory however many
// there are. Without details it is faster, and leaves out what Attempt marks as such.
func (e *Engine) Attempts(ctx context.Context, f ledger.Filter, details bool) iter.Seq2[ledger.Attempt, error] {
	return e.ledger.Attempts(ctx, f, details)
}

// CheckLedger proves that runs can be recorded, and steps too if it is asked to.
// It creates the ledger if there is none, and records nothing.
func (e *Engine) CheckLedger(ctx context.Context, steps bool) error {
	return e.ledger.CheckWritable(ctx, steps)
}

// LedgerWarnings says what is unsafe about the place of the ledger.
func (e *Engine) LedgerWarnings() []string { return e.ledger.Warnings() }
