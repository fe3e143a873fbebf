// Package config turns HCL files into the desired state of cameras. It opens
// no port.
package config

import (
	"regexp"
	"time"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

// Config is an evaluated configuration.
type Config struct {
	Cameras []Camera
	Policy  Policy
	Line    Line
	// Warnings are about what is valid but probably not meant.
	Warnings []Diagnostic
	// Dir is the folder that it was loaded from, or "".
	Dir string
	// Inputs are all the files that it was made from, tables and variables included.
	Inputs []string
}

// Policy limits EEPROM wear. A zero field means its default.
type Policy struct {
	// MaxWear is the share of a cell's endurance that may be used; by default all.
	MaxWear float64 `json:"max_wear,omitempty"`
	// MaxStoresPerDay is how often a cell of a unit may be stored in 24 hours;
	// by default there is no limit.
	MaxStoresPerDay int64 `json:"max_stores_per_day,omitempty"`
}

// Camera is the desired state of one camera, with its profiles merged in.
type Camera struct {
	Name  string
	Model *schema.Model
	Port  string
	// Baud is the rate to use; 0 tries the model's rates.
	Baud int
	// Timeout is how long the camera may take to answer; 0 is the driver's choice.
	Timeout time.Duration
	// Unit is its serial number, or "".
	Unit string
	// LiveOnly is persist = false: no EEPROM is written.
	LiveOnly bool
	// AllowCalibration is allow = ["calibration"].
	AllowCalibration bool
	Settings         []Setting
	// Steps are what a production line does with each unit after its settings.
	Steps []Step
	// Labels say where the camera is, for reports.
	Labels map[string]string
	// AwaitsUnit says that Options.NoUnits has stood in for a serial number that some settings need.
	AwaitsUnit bool
	// PerUnit holds those settings, and such attributes of steps, as they are
	// written: each Value is the text of an expression.
	PerUnit []Setting
	// Range is its camera block, if it comes from a file. The cameras of a for_each share one.
	Range hcl.Range
}

// Target is the live or the stored copy of a setting.
type Target string

// The targets.
const (
	Live   Target = "live"
	Stored Target = "stored"
)

// Setting is one declared value.
type Setting struct {
	Path  string       `json:"setting"`
	Value schema.Value `json:"value"`
	// Bank is the name of its bank block, or "".
	Bank string `json:"bank,omitempty"`
	// Only keeps the value to one copy, as a restore or an undo needs. The
	// language has no way to say it.
	Only Target `json:"only,omitempty"`
	// Range is its whole "name = value", if it comes from a file. The bytes count
	// in the text that textfile.Read returns.
	Range hcl.Range `json:"-"`
	// Profile is the name of the profile that declares it, or "".
	Profile string `json:"-"`
}

// Line is the line block: how a production line takes its scans.
type Line struct {
	// SerialPattern, if set, is what every scan must match.
	SerialPattern *regexp.Regexp
	// FailSameCamera is same_camera = "fail".
	FailSameCamera bool
	// Order names the cameras in the order of their scans. NaturalOrder puts nest 2 before nest 10.
	Order        []string
	NaturalOrder bool
	// Listed names the cameras as they are written, with or without a line block. It differs
	// from the order of Config.Cameras where the keys of a for_each are not written in sorted order.
	Listed []string
}

// Step is one step of a production line. It has either a Prompt or an action to Run.
type Step struct {
	Name   string
	Prompt string
	// Run is the action's path.
	Run string
	// Reading names the action's reading that Min and Max limit, in that reading's unit.
	Reading  string
	Min, Max *float64
}
