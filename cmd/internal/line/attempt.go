package line

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
)

// result is what became of one unit, and its line of JSON.
type result struct {
	view.Header
	Unit    string        `json:"unit"`
	Outcome string        `json:"outcome"`
	Reason  string        `json:"reason,omitempty"`
	Camera  string        `json:"camera"`
	Model   string        `json:"model"`
	Status  engine.Status `json:"status"`
	// Warnings are about the scan, and Notes about the settings.
	Warnings    []string        `json:"warnings"`
	Notes       []string        `json:"notes,omitempty"`
	Unverified  []string        `json:"unverified,omitempty"`
	Changes     []engine.Change `json:"changes"`
	Steps       []ledger.Step   `json:"steps,omitempty"`
	Stores      int             `json:"eeprom_writes"`
	Fingerprint string          `json:"fingerprint,omitempty"`
	Run         int64           `json:"run,omitempty"`
	// Started is the load's last scan, and Seconds the cycle time from there.
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	Tally
	Yield float64 `json:"yield"`

	// onlySteps says that the camera declares no setting.
	onlySteps bool
}

func (r *result) passed() bool { return r.Outcome == ledger.Pass }

// attempt is the work on one scanned unit.
type attempt struct {
	slot
	result
	// cause is the short name of its failure.
	cause string
	// answers are those that a script has written behind its scan.
	answers []string
	turn    *turn
	// unrecorded is its failure, if the ledger did not take that.
	unrecorded *failure
}

// sighting is the last unit whose fingerprint a camera gave.
type sighting struct{ serial, fingerprint string }

// newLoad returns an attempt for each scan.
func (f *Fixture) newLoad(scans []scan) []*attempt {
	started := time.Now()
	var load []*attempt
	for i, slot := range f.load(scans) {
		load = append(load, &attempt{slot: slot, answers: scans[i].answers, turn: newTurn(slot.camera), result: result{
			Header: view.Versioned(), Unit: slot.camera.Unit, Camera: slot.camera.Name, Model: slot.camera.Model.Name,
			Warnings: scans[i].oddities(), Started: started, onlySteps: len(slot.camera.Settings) == 0,
		}})
	}
	return load
}

// lookUp warns of a number that any station has scanned before.
func (a *attempt) lookUp(ctx context.Context, book ledger.Reader) {
	if a.refusal != nil {
		return
	}
	for run, err := range book.History(ctx, ledger.Filter{Unit: a.Unit, Command: Command, Limit: 1}) {
		switch {
		case ctx.Err() != nil: // the engine reports the interruption
		case err != nil:
			a.refusal = &refusal{fmt.Errorf("nothing was written, since the ledger cannot be read: %w", err), "no ledger", noLedger}
		default:
			a.Warnings = append(a.Warnings, fmt.Sprintf("%s was already scanned, last on %s at station %s (run %d: %s).",
				a.Unit, run.Started.Local().Format(time.DateTime), run.Station, run.ID, run.Outcome))
		}
	}
}

const noLedger = "The station cannot keep its records: call the engineer."

// program takes the unit through its settings and steps, or puts its refusal on record.
func (a *attempt) program(ctx context.Context, e *engine.Engine, previous *sighting) {
	scan := engine.Scan{Warnings: a.Warnings, PreviousUnit: previous.serial, PreviousFingerprint: previous.fingerprint}
	if a.refusal != nil {
		scan.Refusal, scan.Cause = a.refusal.reason, a.refusal.cause
	}
	cfg := *a.cfg
	cfg.Cameras = []config.Camera{a.camera}
	done, run := e.Provision(ctx, &cfg, scan)

	a.Outcome, a.Status, a.Reason, a.cause = ledger.Pass, done.Status, done.Error, run.Cause
	if done.Status == engine.Failed {
		a.Outcome = ledger.Fail
	}
	a.Changes, a.Steps, a.Stores, a.Fingerprint, a.Run = done.Changes, run.Steps, done.Stores, done.Fingerprint, done.Run
	a.Warnings = append([]string{}, run.Warnings...)
	a.Unverified, a.Notes = done.Unverified, slices.DeleteFunc(done.Warnings, func(w string) bool { return w == done.OtherUnit })
	a.Seconds = time.Since(a.Started).Round(time.Millisecond).Seconds()
	if done.Run == 0 {
		scan.Refusal, scan.Cause = fmt.Errorf("scanned at %s, and put on record later: %s", a.Started.Format(time.RFC3339), a.Reason), "no ledger"
		a.unrecorded, a.refusal = &failure{&cfg, scan}, &refusal{plain: noLedger}
		a.Warnings = append(a.Warnings, "This attempt is not on record yet, since the ledger cannot be written.")
	}
	// A camera that was refused as the previous unit is still that unit.
	if a.Fingerprint != "" && (a.cause != sameCamera || failedStep(a.Steps)) {
		*previous = sighting{a.Unit, a.Fingerprint}
	}
}
