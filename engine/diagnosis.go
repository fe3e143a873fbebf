package engine

import (
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Diagnosis is what Diagnose found on the way to one camera.
type Diagnosis struct {
	Name string `json:"name"`
	// Model is "" for a port on which no camera was found.
	Model string `json:"model,omitempty"`
	Port  string `json:"port"`
	Unit  string `json:"unit,omitempty"`
	// Baud is the rate at which the camera answered, where camform sets it.
	Baud int `json:"baud,omitempty"`
	// RoundTrip is how many seconds an exchange takes beyond the time of its bytes.
	RoundTrip float64 `json:"round_trip_seconds,omitempty"`
	// Checks are in the order of the way, and end at the first that failed.
	Checks []Check `json:"checks"`
	// Illegal are the values that the model rules out, and Moving those that
	// changed between two reads although the model calls them steady.
	Illegal []OddValue `json:"illegal,omitempty"`
	Moving  []OddValue `json:"moving,omitempty"`
	// Trace has the wire bytes, as Options.Trace gets them.
	Trace string `json:"trace,omitempty"`
}

// Healthy reports whether no check failed.
func (d Diagnosis) Healthy() bool {
	return !slices.ContainsFunc(d.Checks, func(c Check) bool { return c.Outcome == CheckFailed })
}

// Check is one thing that was looked at.
type Check struct {
	// Name is configuration, device, rights, lock, telnet, echo, answer, latency, baud, family, unit or values.
	Name    string       `json:"name"`
	Outcome CheckOutcome `json:"outcome"`
	// Detail says what was found and, if that is wrong, the cure.
	Detail string `json:"detail"`
}

// CheckOutcome is how a Check ended.
type CheckOutcome string

// The outcomes of a Check.
const (
	CheckPassed CheckOutcome = "ok"
	// CheckWarning is for something that works, but could work better.
	CheckWarning CheckOutcome = "warning"
	// CheckSkipped is for something that cannot be checked on this camera.
	CheckSkipped CheckOutcome = "skipped"
	CheckFailed  CheckOutcome = "failed"
)

// OddValue is a value that does not fit the camera's model.
type OddValue struct {
	Setting string        `json:"setting"`
	Target  config.Target `json:"target"`
	Bank    string        `json:"bank,omitempty"`
	Value   schema.Value  `json:"value"`
	// Then is what the second read found, for a value that moved.
	Then schema.Value `json:"then,omitzero"`
}
