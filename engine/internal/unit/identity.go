package unit

// A serial number is only a claim, which the camera's fingerprint can refute.
// What a unit's fingerprint should be is taken from its runs, since a released
// camform, which may share the ledger, writes nothing else about it.

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Sighting is what a run says of its unit's fingerprint. It is kept in the run's notes.
type Sighting string

// The sightings. A run of a released camform has none, and sightingOf works it out.
const (
	// Unseen says nothing: the run did not get that far, or was refused.
	Unseen Sighting = "unseen"
	// Seen says that the run left the unit with the run's fingerprint.
	Seen Sighting = "seen"
	// Replaced is Seen for a camera that the run did not find as it was on record.
	Replaced Sighting = "replaced"
	// Unknown says that the run may have changed the fingerprint, to what is not known.
	Unknown Sighting = "unknown"
)

// sightingOf returns what a run says of a unit of a model.
func sightingOf(m *schema.Model, run ledger.Run) Sighting {
	if run.Model != m.Name && run.Model != m.Base {
		var notes struct{ Camera config.Camera }
		if json.Unmarshal(run.Connection, &notes) != nil || notes.Camera.Model == nil || notes.Camera.Model.Base != m.Base {
			return Unseen // another model's unit with the same number
		}
	}
	var notes struct{ Sighting Sighting }
	switch _ = json.Unmarshal(run.Connection, &notes); {
	case notes.Sighting != "":
		return notes.Sighting
	case WroteCalibration(m, run): // a released camform recorded the fingerprint from before the run
		return Unknown
	case run.Fingerprint != "" && (run.Outcome == ledger.Pass || slices.ContainsFunc(run.Changes, WasSent)):
		return Seen
	}
	return Unseen
}

// WasSent reports whether a change of a run may have reached the camera.
func WasSent(c ledger.Change) bool { return c.Outcome != "not_applied" }

// WroteCalibration reports whether a run may have changed calibration.
func WroteCalibration(m *schema.Model, run ledger.Run) bool {
	return slices.ContainsFunc(run.Changes, func(c ledger.Change) bool {
		s := m.Setting(c.Setting)
		return s != nil && s.Access == schema.Calibration && WasSent(c)
	})
}

// LeftBy returns the fingerprint that a run left its camera with, or "" if that is not known.
func LeftBy(m *schema.Model, run ledger.Run) string {
	if s := sightingOf(m, run); s == Seen || s == Replaced {
		return run.Fingerprint
	}
	return ""
}

// Fingerprint returns the fingerprint that a unit was last left with, or "" if that is not known.
func Fingerprint(ctx context.Context, book *store.Ledger, m *schema.Model, serial string) (string, error) {
	if serial == "" || !slices.ContainsFunc(m.Zones, func(z *schema.Zone) bool { return len(z.Fingerprint) > 0 }) {
		return "", nil
	}
	for run, err := range book.Sightings(ctx, serial) {
		if err != nil || sightingOf(m, run) != Unseen {
			return LeftBy(m, run), err
		}
	}
	return "", nil
}

// WithFingerprint returns the serial number of a unit that was last left with a
// fingerprint, other than except, or "". It searches all runs.
func WithFingerprint(ctx context.Context, book *store.Ledger, m *schema.Model, fingerprint, except string) (string, error) {
	serials, err := book.UnitsSeenWith(ctx, fingerprint)
	for _, serial := range serials {
		if left, err := Fingerprint(ctx, book, m, serial); err != nil || left == fingerprint && serial != except {
			return serial, err
		}
	}
	return "", err
}

// RecalibratedSince reports whether camform has changed the calibration of a run's
// unit since that run, without ever finding another camera under its number.
func RecalibratedSince(ctx context.Context, book *store.Ledger, m *schema.Model, past ledger.Run) (recalibrated bool, _ error) {
	for run, err := range book.Sightings(ctx, past.Unit) {
		if err != nil || run.ID <= past.ID {
			return recalibrated, err
		}
		sighting := sightingOf(m, run)
		if sighting == Replaced {
			return false, nil
		}
		recalibrated = recalibrated || sighting == Unknown || sighting == Seen && WroteCalibration(m, run)
	}
	return recalibrated, nil
}

// FingerprintInDoubt reports whether calibration was written and may not be stored.
// A KP-FD30's or an SS-11RM's fingerprint is read live, so a power cycle may then change it.
func (r *Record) FingerprintInDoubt() bool {
	for _, z := range r.model.Zones {
		for _, address := range z.Fingerprint {
			if r.now.memos[schema.Cell{Area: z.StoredArea(0), Address: address}].doubt != 0 {
				return true
			}
		}
	}
	return false
}
