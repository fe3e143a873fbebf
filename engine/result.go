package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// FormatVersion is the version of the JSON forms and files of this package.
const FormatVersion = 1

// Status sums up one camera.
type Status string

// The statuses.
const (
	// InSync means that everything declared was read and found right.
	InSync Status = "in_sync"
	// Changes means that something differs.
	Changes Status = "changes"
	// Applied means that everything was written and read back.
	Applied Status = "applied"
	// Unverified is InSync or Applied, except that some settings cannot be read.
	Unverified Status = "unverified"
	// Failed means that CameraPlan.Err says what went wrong.
	Failed Status = "error"
)

// Outcome says what became of one change.
type Outcome string

// The outcomes.
const (
	OutcomePlanned    Outcome = "planned"
	OutcomeApplied    Outcome = "applied"
	OutcomeNotApplied Outcome = "not_applied"
	OutcomeUnknown    Outcome = "unknown"
)

// The failures of the engine itself, for errors.Is. Those of a camera or its
// port are in package drivers, and a passed limit is a *ledger.LimitError.
var (
	// ErrStale means that a camera is no longer as its plan found it.
	ErrStale = errors.New("the plan is stale")
	// ErrNotTaken means that a camera acknowledges a write but does not keep it.
	ErrNotTaken = errors.New("the camera does not keep what is written")
)

// Plan is the state of some cameras against their configuration, before or
// after an apply. It is plain data, and its JSON form is that of --json.
type Plan struct {
	FormatVersion int          `json:"format_version"`
	Cameras       []CameraPlan `json:"cameras"`

	policy    config.Policy
	gitCommit func() string
}

// CameraPlan is one camera's part of a Plan.
type CameraPlan struct {
	Name   string `json:"name"`
	Model  string `json:"model"`
	Port   string `json:"port"`
	Unit   string `json:"unit,omitempty"`
	Status Status `json:"status"`
	// Err is set if Status is Failed, and Error is its text.
	Err   error  `json:"-"`
	Error string `json:"error,omitempty"`

	Changes []Change `json:"changes"`
	// Sends are neither readable nor stored. Every apply sends them, and they
	// are not changes.
	Sends []Change `json:"sends,omitempty"`
	// Unverified lists the declared settings that cannot be read.
	Unverified []string `json:"unverified,omitempty"`
	// Declared lists every declared setting once. Only an audit fills it.
	Declared []string `json:"declared,omitempty"`
	Warnings []string `json:"warnings,omitempty"`

	// Frames is the number of write frames, and Seconds about how long an apply
	// takes with its reads.
	Frames  int     `json:"frames"`
	Seconds float64 `json:"seconds"`
	// Stores is the number of EEPROM writes: planned, or after an apply, counted.
	Stores int `json:"eeprom_writes"`
	// MostWorn is the highest count of writes, before the apply, among the cells
	// to store. In an audit it is the highest of the unit.
	MostWorn         int64 `json:"most_worn"`
	Endurance        int64 `json:"endurance"`
	EnduranceAssumed bool  `json:"endurance_assumed,omitempty"`

	// Fingerprint is a hash of the per-unit data, if that was read. A different
	// one shows a swap; an equal one proves nothing.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Run is the apply's number in the ledger, and Reverses that of the run that it undoes.
	Run      int64 `json:"run,omitempty"`
	Reverses int64 `json:"reverses,omitempty"`

	basis *basis
}

// Change is one setting that differs in one place.
type Change struct {
	Setting string        `json:"setting"`
	Target  config.Target `json:"target"`
	// Bank is set for a stored setting that has banks.
	Bank string `json:"bank,omitempty"`
	// From is zero where the value cannot be read. Assumed is then what it is
	// taken to be, if anything: the live value, or the ledger's record.
	From    schema.Value `json:"from"`
	Assumed schema.Value `json:"assumed,omitzero"`
	To      schema.Value `json:"to"`
	Outcome Outcome      `json:"outcome"`
}

// basis is what Apply needs to make a camera's plan again.
type basis struct {
	Camera config.Camera `json:"camera"`
	Resend bool          `json:"resend,omitempty"`
	Seen   []seenCell    `json:"seen"`
}

// seenCell is a cell that a plan relied on. Bits outside Mask move by themselves.
type seenCell struct {
	Zone    string `json:"zone"`
	Stored  bool   `json:"stored,omitempty"`
	Bank    int    `json:"bank,omitempty"`
	Address int    `json:"address"`
	Mask    uint16 `json:"mask"`
	Value   uint16 `json:"value"`
}

// HasWork reports whether an apply would send anything.
func (c *CameraPlan) HasWork() bool { return c.Status != Failed && len(c.Changes)+len(c.Sends) > 0 }

// HasWork reports whether an apply would send anything to any camera.
func (p *Plan) HasWork() bool {
	return slices.ContainsFunc(p.Cameras, func(c CameraPlan) bool { return c.HasWork() })
}

// Err joins the errors of the cameras that failed, or returns nil.
func (p *Plan) Err() error {
	var errs []error
	for _, c := range p.Cameras {
		if c.Err != nil {
			errs = append(errs, fmt.Errorf("camera %q: %w", c.Name, c.Err))
		}
	}
	return errors.Join(errs...)
}

func newCameraPlan(camera *config.Camera) CameraPlan {
	c := CameraPlan{Name: camera.Name, Port: camera.Port, Unit: camera.Unit, Changes: []Change{}}
	if m := camera.Model; m != nil {
		c.Model, c.Endurance, c.EnduranceAssumed = m.Name, m.Endurance, m.EnduranceAssumed
	}
	return c
}

// fail keeps the first error: later ones follow from it.
func (c *CameraPlan) fail(err error) {
	if err != nil && c.Err == nil {
		c.Status, c.Err, c.Error = Failed, err, err.Error()
	}
}

// giveUp marks the changes and sends with a chosen outcome as not applied.
func (c *CameraPlan) giveUp(chosen func(Outcome) bool) {
	for _, changes := range [][]Change{c.Changes, c.Sends} {
		for i := range changes {
			if chosen(changes[i].Outcome) {
				changes[i].Outcome = OutcomeNotApplied
			}
		}
	}
}

// settle sets the status of a camera that has not failed.
func (c *CameraPlan) settle(applied bool) {
	switch {
	case c.Status == Failed:
	case len(c.Changes) > 0 && !applied:
		c.Status = Changes
	case len(c.Unverified) > 0:
		c.Status = Unverified
	case len(c.Changes) > 0:
		c.Status = Applied
	default:
		c.Status = InSync
	}
}

func changesOf(m *schema.Model, planned []planner.Change) []Change {
	changes := make([]Change, len(planned))
	for i, p := range planned {
		c := Change{Setting: p.Setting.Path, To: p.To, Outcome: OutcomePlanned}
		c.Target, c.Bank = placeOf(m, p.Setting, p.Area)
		if p.Basis == planner.Read {
			c.From = p.From
		} else {
			c.Assumed = p.From
		}
		changes[i] = c
	}
	return changes
}

// placeOf names an area as users see it.
func placeOf(m *schema.Model, s *schema.Setting, area schema.Area) (target config.Target, bank string) {
	switch {
	case !area.Stored:
		return config.Live, ""
	case s.Zone.Banked && s != m.Selector:
		return config.Stored, m.Banks[area.Bank]
	}
	return config.Stored, ""
}
