package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/writer"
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
	// Unverified is InSync or Applied, except that no read can prove some settings.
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
	// ErrOtherUnit means that the camera on a port is not, or may not be, the unit that it should be.
	ErrOtherUnit = errors.New("the camera is another unit")
	// ErrNotTaken means that a camera acknowledges a write but does not keep it.
	ErrNotTaken = writer.ErrNotTaken
)

// Plan is the state of some cameras against their configuration, before or
// after an apply. It is plain data, and its JSON form is that of --json.
type Plan struct {
	FormatVersion int          `json:"format_version"`
	Cameras       []CameraPlan `json:"cameras"`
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
	// Unverified lists the declared settings that cannot be read, or of which a
	// read does not prove that they last. For those, a warning says why.
	Unverified []string `json:"unverified,omitempty"`
	// Declared lists every declared setting once. Only an audit fills it.
	Declared []string `json:"declared,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// OtherUnit is the warning that the camera is not its Unit as camform left it, or "".
	OtherUnit string `json:"other_unit,omitempty"`
	// NothingDeclared says that the camera declares no setting, so that its
	// Status means only that it answers.
	NothingDeclared bool `json:"nothing_declared,omitempty"`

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

	// typedFrom and typedTo are set if AsTyped spells either value otherwise.
	typedFrom, typedTo schema.Value
}

// AsTyped returns the change for people to read: its values are spelled as the
// configuration spells the new one, such as 1/250s for the camera's 3.99ms.
func (c Change) AsTyped() Change {
	if c.From.IsZero() {
		c.Assumed = cmp.Or(c.typedFrom, c.Assumed)
	} else {
		c.From = cmp.Or(c.typedFrom, c.From)
	}
	c.To = cmp.Or(c.typedTo, c.To)
	return c
}

// Succeeded is the one question to ask after an apply: did the camera get all
// that was declared? It is true for Unverified too, which is the best that a
// camera such as the DXC-990 can give. For a plan or an audit, it says that
// nothing is known to differ.
func (c *CameraPlan) Succeeded() bool {
	return c.Status == InSync || c.Status == Applied || c.Status == Unverified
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
