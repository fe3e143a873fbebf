package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
)

// Scan is what a production line knows of a unit before its camera is opened.
type Scan struct {
	// Warnings go on record with the run.
	Warnings []string
	// Refusal, if set, fails the unit with the port closed. Cause is then its short name, for the yield.
	Refusal error
	Cause   string
	// PreviousUnit was the last at this place, and was left with PreviousFingerprint.
	PreviousUnit, PreviousFingerprint string
}

// Provision takes one unit of a production line, the one camera of cfg, through
// its settings and its steps. It returns the result, and the run as it went on record.
//
// A scan may have been made before for another camera. So whatever the ledger
// has under this serial number, the unit is sent all that cannot be read.
func (e *Engine) Provision(ctx context.Context, cfg *config.Config, scan Scan) (CameraPlan, ledger.Run) {
	if len(cfg.Cameras) != 1 {
		return task{}.judge(evidence{}, fmt.Errorf("a unit is one camera, not %d", len(cfg.Cameras))), ledger.Run{}
	}
	tasks := e.tasks(cfg)
	t := &tasks[0]
	t.IgnoreRecords, t.Replaced, t.refusal = true, true, scan.Refusal
	t.scan = &scanned{Scan: scan, failSameCamera: cfg.Line.FailSameCamera}
	result := e.sideBySide(tasks, func(_ int, t task) CameraPlan { return e.apply(ctx, t, nil) }).Cameras[0]
	return result, t.scan.row
}

// scanned is a Scan with the line's rule for it, and takes the run's row.
type scanned struct {
	Scan
	failSameCamera bool
	row            ledger.Run
}

var errSameCamera = errors.New("the camera was not swapped")

// sameCamera returns a warning if the camera seems to be the previous unit's, or "".
func (t task) sameCamera(who identity) string {
	if s := t.scan; s != nil && who.fingerprint != "" && who.fingerprint == s.PreviousFingerprint && t.Camera.Unit != s.PreviousUnit {
		return fmt.Sprintf("%s has the same fingerprint as the previous unit, %s: check that the camera was swapped.", t.Camera.Unit, s.PreviousUnit)
	}
	return ""
}

// causes are the short names of failures. The first that fits counts.
var causes = []struct {
	kind error
	name string
}{
	{context.Canceled, "interrupted"},
	{errSameCamera, "same camera"},
	{ErrOtherUnit, "other unit"},
	{drivers.ErrPort, "no port"},
	{drivers.ErrRestarted, "restarted"},
	{drivers.ErrWrongModel, "wrong model"},
	{drivers.ErrSilent, "no answer"},
	{drivers.ErrGarbled, "garbled answer"},
	{drivers.ErrRefused, "refused"},
	{drivers.ErrUnconfirmed, "unconfirmed write"},
	{errChangedInSteps, "changed in the steps"},
	{ErrNotTaken, "write not kept"},
}

// causeOf returns the short name of a failure, or "" if it has none.
func (t task) causeOf(err error) string {
	if step, ok := errors.AsType[*stepError](err); ok && !errors.Is(err, context.Canceled) {
		return step.name
	}
	if t.scan != nil && t.scan.Refusal != nil {
		return t.scan.Cause
	}
	if _, ok := errors.AsType[*ledger.LimitError](err); ok {
		return "EEPROM limit"
	}
	for _, cause := range causes {
		if errors.Is(err, cause.kind) {
			return cause.name
		}
	}
	return ""
}
