package engine

import (
	"context"

	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/unit"
)

// identity is who the camera on a port is.
type identity struct {
	// fingerprint is "" unless it was read.
	fingerprint string
	record      *unit.Record
}

// identifiesFirst reports whether an apply needs the camera's fingerprint.
func (e *Engine) identifiesFirst(t task) bool {
	if t.approved != nil {
		return t.approved.Fingerprint != ""
	}
	return e.opts.Fingerprint == FingerprintAlways
}

// identify fetches what the ledger remembers of the camera, and if asked reads its fingerprint.
func (e *Engine) identify(ctx context.Context, t task, reader *connection.Reader, fingerprint bool) (who identity, err error) {
	if fingerprint {
		if who.fingerprint, err = reader.Fingerprint(ctx); err != nil {
			return who, err
		}
		if t.approved != nil && who.fingerprint != t.approved.Fingerprint {
			return who, stale("the camera on %s was swapped for another unit", t.Camera.Port)
		}
	}
	who.record, err = unit.Load(ctx, e.ledger, &t.Camera, e.keys(t))
	return who, err
}
