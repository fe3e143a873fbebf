package ledger

import (
	"encoding/json"
	"time"
)

// The outcomes of a run.
const (
	Pass       = "pass"
	Fail       = "fail"
	Unfinished = "unfinished" // under way, or what a killed process leaves
)

// A Run is one attempt on one camera. Its times are kept to the microsecond.
type Run struct {
	ID          int64     `json:"id"`
	Command     string    `json:"command"`
	Camera      string    `json:"camera"`
	Model       string    `json:"model"`
	Unit        string    `json:"unit"` // the serial number; may be empty
	Port        string    `json:"port"`
	Station     string    `json:"station"`
	Operator    string    `json:"operator"`
	Started     time.Time `json:"started"`
	Finished    time.Time `json:"finished,omitzero"`
	Outcome     string    `json:"outcome"`
	Reason      string    `json:"reason"`
	Version     string    `json:"version"`
	ConfigHash  string    `json:"config_hash"`
	GitCommit   string    `json:"git_commit"`
	Fingerprint string    `json:"fingerprint"`
	Changes     []Change  `json:"changes"`
	// Steps are those of a production line, and Warnings what it noticed about the unit.
	Steps    []Step   `json:"steps,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Cause is a short name for why the run failed, the same for all that failed alike.
	// It is the step's name if one failed, and may be empty in a run of an older camform.
	Cause string `json:"cause,omitempty"`
	// Connection is how undo reaches the camera again. The ledger does not look into it.
	Connection json.RawMessage `json:"-"`
}

// A Change is what a run did, or meant to do, to one setting.
type Change struct {
	Setting string          `json:"setting"`
	Target  string          `json:"target"`
	Bank    string          `json:"bank,omitempty"`
	From    json.RawMessage `json:"from"`
	To      json.RawMessage `json:"to"`
	Outcome string          `json:"outcome"`
	Before  []uint16        `json:"before,omitzero"` // the bit pattern that undo puts back; nil if unknown
}

// Skipped is the outcome of a step that follows a failure.
const Skipped = "skipped"

// A Step is what became of one step of a production line.
type Step struct {
	Name string `json:"name"`
	// Outcome is Pass, Fail or Skipped.
	Outcome  string    `json:"outcome"`
	Readings []Reading `json:"readings,omitempty"`
	// Min and Max are the limits of the reading that Limited names.
	Limited string   `json:"reading,omitempty"`
	Min     *float64 `json:"min,omitempty"`
	Max     *float64 `json:"max,omitempty"`
}

// A Reading is a number that an action has measured.
type Reading struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
}

// An Entry is one write to one cell, live or stored.
type Entry struct {
	Cell
	Stored   bool   `json:"stored"`
	Old      uint16 `json:"old"`
	OldKnown bool   `json:"old_known"`
	New      uint16 `json:"new"`
}

// A Filter selects runs. A zero field selects all.
type Filter struct {
	ID       int64
	Unit     string
	Station  string
	Outcome  string
	Camera   string
	Command  string
	Operator string
	Model    string
	Since    time.Time // started at or after
	Until    time.Time // started before
	Changed  bool      // has a change whose outcome is not "not_applied"
	Limit    int
}

// An Attempt is the part of a Run that yield is worked out from.
type Attempt struct {
	Run                  int64
	Unit, Model, Outcome string
	// Cause is empty only for a pass. For a run of an older camform it is the start of the reason.
	Cause string
	// The rest are details. Took is 0 for an unfinished run, and attempts may share the memory of their readings.
	Station string
	Started time.Time
	Took    time.Duration
	Steps   []Step
}
