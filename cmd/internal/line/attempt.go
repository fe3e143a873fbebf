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
	Stores      int             `json:"eeprom_writes"`
	Fingerprint string          `json:"fingerprint,omitempty"`
	Run         int64           `json:"run,omitempty"`
	// Started is the load's last scan, and Seconds the cycle time from there.
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	Tally
	Yield float64 `json:"yield"`
}

func (r *result) passed() bool { return r.Outcome == ledger.Pass }

// attempt is the work on one scanned unit.
type attempt struct {
	slot
	result
	// unrecorded is its failure, if the ledger did not take that.
	unrecorded *failure
}

// sighting is the last unit whose fingerprint a camera gave.
type sighting struct{ serial, fingerprint string }

// prepare looks every number up before any unit of the load is on record.
func (s *Station) prepare(ctx context.Context, scans []scan) []*attempt {
	started := time.Now()
	var attempts []*attempt
	for _, slot := range s.Fixture.load(scans) {
		a := &attempt{slot: slot, result: result{
			Header: view.Versioned(), Unit: slot.camera.Unit, Camera: slot.camera.Name, Model: slot.camera.Model.Name,
			Warnings: []string{}, Changes: []engine.Change{}, Started: started,
		}}
		if a.refusal == nil {
			a.lookUp(ctx, s.Engine.Ledger())
		}
		attempts = append(attempts, a)
	}
	return attempts
}

// lookUp warns of a number that any station has scanned before.
func (a *attempt) lookUp(ctx context.Context, book ledger.Reader) {
	for run, err := range book.History(ctx, ledger.Filter{Unit: a.Unit, Command: Command, Limit: 1}) {
		switch {
		case ctx.Err() != nil: // the engine reports the interruption
		case err != nil:
			a.refusal = fmt.Errorf("nothing was written, since the ledger cannot be read: %w", err)
		default:
			a.Warnings = append(a.Warnings, fmt.Sprintf("%s was already scanned, last on %s at station %s (run %d: %s).",
				a.Unit, run.Started.Local().Format(time.DateTime), run.Station, run.ID, run.Outcome))
		}
	}
}

// program applies and verifies the unit, or puts its refusal on record.
func (a *attempt) program(ctx context.Context, e *engine.Engine) {
	defer func() { a.Seconds = time.Since(a.Started).Round(time.Millisecond).Seconds() }()
	cfg := &config.Config{Cameras: []config.Camera{a.camera}, Policy: a.policy, Dir: a.dir}
	if a.refusal != nil {
		a.Outcome, a.Status, a.Reason = ledger.Fail, engine.Failed, a.refusal.Error()
		if err := e.RecordFailure(ctx, cfg, a.refusal); err != nil {
			a.postpone(cfg)
		}
		return
	}
	done := e.Converge(ctx, cfg, nil).Cameras[0]
	a.Outcome, a.Status, a.Reason = ledger.Pass, done.Status, done.Error
	if done.Status == engine.Failed {
		a.Outcome = ledger.Fail
	}
	a.Changes, a.Stores, a.Fingerprint, a.Run = done.Changes, done.Stores, done.Fingerprint, done.Run
	if done.OtherUnit != "" {
		a.Warnings = append(a.Warnings, done.OtherUnit)
	}
	a.Unverified, a.Notes = done.Unverified, slices.DeleteFunc(done.Warnings, func(w string) bool { return w == done.OtherUnit })
	if done.Run == 0 {
		a.postpone(cfg)
	}
}

func (a *attempt) postpone(cfg *config.Config) {
	a.Warnings = append(a.Warnings, "This attempt is not on record yet, since the ledger cannot be written.")
	a.unrecorded = &failure{cfg, fmt.Errorf("scanned at %s, and put on record later: %s", a.Started.Format(time.RFC3339), a.Reason)}
}

// compare warns of a unit that seems not to have been swapped. One without a
// fingerprint leaves previous as it is.
func (a *attempt) compare(previous *sighting) {
	if a.Fingerprint == "" {
		return
	}
	if a.Fingerprint == previous.fingerprint && a.Unit != previous.serial {
		a.Warnings = append(a.Warnings, fmt.Sprintf("%s has the same fingerprint as the previous unit, %s: check that the camera was swapped.", a.Unit, previous.serial))
	}
	*previous = sighting{a.Unit, a.Fingerprint}
}
