package engine

// This file decides whether the camera on a port is the unit that it is said to be.

import (
	"context"
	"fmt"
	"slices"

	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// identity is who the camera on a port is.
type identity struct {
	// fingerprint is "" unless it was read, and expected is the one on record, if any.
	fingerprint, expected string
	// stranger says that this is not the unit as camform left it. knownAs is the
	// unit that has this fingerprint on record, if one was found.
	stranger bool
	knownAs  string
	record   *unit.Record
}

// parting is how a run leaves the camera's identity.
type parting struct {
	// fingerprint is "" unless it was read after the last write.
	fingerprint string
	// calibration is a hash of all calibration, if the run wrote any.
	calibration string
}

// identifies reports whether a run that may write needs the camera's fingerprint.
func (e *Engine) identifies(t task) bool {
	if t.approved != nil {
		return t.Camera.Unit != "" || t.approved.Fingerprint != ""
	}
	return t.Camera.Unit != "" || t.scan != nil || e.opts.Fingerprint == FingerprintAlways
}

// identify checks the camera's serial number against the ledger, and fetches the
// unit's record. It reads the fingerprint if it is asked to, or has one to compare.
func (e *Engine) identify(ctx context.Context, t task, reader *connection.Reader, always bool) (who identity, err error) {
	c := &t.Camera
	if who.expected, err = unit.Fingerprint(ctx, e.ledger, c.Model, c.Unit); err == nil && (always || who.expected != "") {
		who.fingerprint, err = reader.Fingerprint(ctx)
	}
	if err == nil && t.approved != nil && t.approved.Fingerprint != "" && who.fingerprint != t.approved.Fingerprint {
		err = stale("the camera on %s was swapped for another unit", c.Port)
	}
	if err == nil {
		who.record, err = unit.Load(ctx, e.ledger, c, e.keys(t))
	}
	if err == nil && who.expected != "" && who.fingerprint != who.expected {
		who.knownAs, err = unit.WithFingerprint(ctx, e.ledger, c.Model, who.fingerprint, c.Unit)
		// Calibration that was tuned live on this port, under no number, does not make a stranger.
		who.stranger = who.knownAs != "" || !who.record.FingerprintInDoubt()
	}
	if err == nil && (who.stranger || t.IgnoreRecords) {
		who.record.Distrust()
	}
	return who, err
}

// describe says in what way the camera is not its unit, or returns "".
func (who identity) describe(t task) string {
	switch c := t.Camera; {
	case !who.stranger:
		return ""
	case who.knownAs != "":
		return fmt.Sprintf("The camera on %s is not unit %s: its fingerprint is on record as that of unit %s.", c.Port, c.Unit, who.knownAs)
	default:
		return fmt.Sprintf("The camera on %s is not unit %s as camform left it: its fingerprint differs from the record.", c.Port, c.Unit)
	}
}

// admission lets a run go on to its writes.
type admission struct {
	granted bool
	// recalibrates says that the run writes calibration, or may change it otherwise.
	recalibrates bool
	warnings     []string
}

// admit refuses a run that could harm another unit.
func (e *Engine) admit(ctx context.Context, t task, who identity, calibration bool) (admission, error) {
	admitted := admission{granted: true, recalibrates: calibration}
	switch c := t.Camera; {
	case t.sameCamera(who) != "" && t.scan.failSameCamera:
		return admission{}, fmt.Errorf("%w: it has the fingerprint of the previous unit, %s, so nothing was written", errSameCamera, t.scan.PreviousUnit)
	case t.Replaced || e.opts.Replaced:
	case who.knownAs != "":
		return admission{}, otherUnit("%s Nothing was written. Check the cables and the ports; if this camera really is to be unit %s, use --replaced", who.describe(t), c.Unit)
	case who.stranger && calibration:
		return admission{}, otherUnit("%s Nothing was written, since calibration belongs to one unit. If this camera really is unit %s, use --replaced", who.describe(t), c.Unit)
	case calibration && c.Unit != "" && who.fingerprint != "" && who.expected == "":
		// New units may share a fingerprint, so this proves nothing and only earns a warning.
		other, err := unit.WithFingerprint(ctx, e.ledger, c.Model, who.fingerprint, c.Unit)
		if err != nil {
			return admission{}, err
		}
		if other != "" {
			admitted.warnings = []string{fmt.Sprintf("This camera has the fingerprint that is on record for unit %s. Check that it is unit %s.", other, c.Unit)}
		}
	}
	return admitted, nil
}

type otherUnitError struct{ text string }

func otherUnit(format string, args ...any) error { return otherUnitError{fmt.Sprintf(format, args...)} }
func (e otherUnitError) Error() string           { return e.text }
func (otherUnitError) Unwrap() error             { return ErrOtherUnit }

// part reads the fingerprint as a finished run leaves it, and all calibration if
// the run wrote any. Cells that no write has touched are not read again.
func part(ctx context.Context, reader *connection.Reader, found evidence) (left parting, err error) {
	ctx, who, calibration := context.WithoutCancel(ctx), found.identity, found.admission.recalibrates
	if calibration {
		left.calibration, err = reader.Calibration(ctx)
	}
	if err == nil && (calibration || who.fingerprint != "") {
		left.fingerprint, err = reader.Fingerprint(ctx)
	}
	return left, err
}

// sighting returns what a run can say of its unit's fingerprint, so far.
func (found evidence) sighting() unit.Sighting {
	who := found.identity
	switch {
	case !found.admission.granted:
		return unit.Unseen
	case found.admission.recalibrates && found.left.fingerprint == "":
		return unit.Unknown
	case who.fingerprint == "" && found.left.fingerprint == "":
		return unit.Unseen
	case who.record.FingerprintInDoubt() && who.fingerprint == who.expected && !found.admission.recalibrates:
		return unit.Unseen // the doubt is about another camera that was on this port
	case who.record.FingerprintInDoubt():
		return unit.Unknown
	case who.stranger:
		return unit.Replaced
	}
	return unit.Seen
}

func writesCalibration(plan *planner.Plan) bool {
	return slices.ContainsFunc(plan.Changes, func(c *planner.Change) bool { return c.Setting.Access == schema.Calibration })
}
