package schema

import (
	"math/bits"
	"slices"
	"time"
)

// Access is the class of a setting, which says who may write it and when.
type Access string

// The access classes.
const (
	// Plain is free to declare.
	Plain Access = "setting"
	// Calibration is per-unit factory data.
	Calibration Access = "calibration"
	// Link changes the connection, and is written last.
	Link Access = "link"
	// Action does something once and is never state.
	Action Access = "action"
)

// Setting is some bits of some cells of one zone, and their meaning.
type Setting struct {
	// Path is "group.name" or "group[key].name".
	Path        string
	Description string
	// Unit says what a plain number counts.
	Unit   string
	Access Access
	Zone   *Zone
	// Fields holds the low part first, or one field for each character of a text.
	Fields []Field
	// Default is the factory value, or nil where none is published.
	Default Pattern

	// WriteOnly marks a setting that cannot be read.
	WriteOnly bool
	// LiveOnly marks a setting that is never stored.
	LiveOnly bool
	// Overwritten marks a write-only setting whose live bits belong to the
	// camera's controller, except while that is held.
	Overwritten bool
	// Restart marks a setting that takes effect once stored and power-cycled.
	Restart bool
	// Baud marks the setting whose value is the serial rate.
	Baud bool
	// Run says how an action is run. It is nil for every other class.
	Run *Run

	model    *Model
	domain   *domain // numbers, names and quantities; nil for a text
	variants []variant
	charset  *charset
	when     condition // it has an effect
	onlyWhen condition // its bits have this meaning
	moves    condition // the camera changes it by itself
	modes    []*Setting
	rules    []*rule
	warnings []*warning
	// adapterNeeds is the mode in which alone an adapter passes the setting on.
	adapterNeeds condition
}

// Field is a run of adjacent bits of one cell.
type Field struct {
	Address int
	Mask    uint16
}

// Pattern is the bits of a setting: one value for each of its fields.
type Pattern []uint16

// Get returns the field's value in a cell.
func (f Field) Get(cell uint16) uint16 { return cell & f.Mask >> bits.TrailingZeros16(f.Mask) }

// Put returns the cell with the field set to value.
func (f Field) Put(cell, value uint16) uint16 {
	return cell&^f.Mask | value<<bits.TrailingZeros16(f.Mask)&f.Mask
}

// RunKind is the way in which an action is started and ended.
type RunKind string

// The kinds of action.
const (
	// RunSend writes its cell once, with every bit clear.
	RunSend RunKind = "send"
	// RunTrigger sets its bits, which the camera clears when it is done.
	RunTrigger RunKind = "trigger"
	// RunPulse sets its bits for a while and clears them again.
	RunPulse RunKind = "pulse"
	// RunCommand has the driver send a command of its own.
	RunCommand RunKind = "command"
	// RunHold is the bit that Model.Hold names. Only apply sets it.
	RunHold RunKind = "hold"
)

// Run describes an action.
type Run struct {
	Kind    RunKind
	Command string
	// Time is the length of a pulse, or the longest wait for the camera.
	Time time.Duration
	// Results and Failures put the camera's answers into words.
	Results, Failures map[string]string
	// Stores marks an action that writes EEPROM, and Discards one that loses settings.
	Stores, Discards bool
	// Readings are the numbers that the action measures, in the order of the camera's answer.
	Readings []Reading
}

// Reading describes one number that an action measures.
type Reading struct {
	Name string
	// Unit is that of a quantity, such as "V", or "" for a plain number.
	Unit string
}

// Mask returns the setting's bits in one cell.
func (s *Setting) Mask(address int) uint16 {
	var mask uint16
	for _, f := range s.Fields {
		if f.Address == address {
			mask |= f.Mask
		}
	}
	return mask
}

// Addresses returns the setting's cells, low part first.
func (s *Setting) Addresses() []int {
	var addresses []int
	for _, f := range s.Fields {
		if !slices.Contains(addresses, f.Address) {
			addresses = append(addresses, f.Address)
		}
	}
	return addresses
}

// Read returns the setting's bits in an area, if all its cells are known.
func (s *Setting) Read(memory Memory, area Area) (Pattern, bool) {
	p := make(Pattern, len(s.Fields))
	for i, f := range s.Fields {
		cell, ok := memory[Cell{area, f.Address}]
		if !ok {
			return nil, false
		}
		p[i] = f.Get(cell)
	}
	return p, true
}

// Write puts p into an area. An unknown cell starts as zero.
func (s *Setting) Write(memory Memory, area Area, p Pattern) {
	for i, f := range s.Fields {
		cell := Cell{area, f.Address}
		memory[cell] = f.Put(memory[cell], p[i])
	}
}

// IsText reports whether the setting is a string of characters.
func (s *Setting) IsText() bool { return s.charset != nil }

// Transient reports whether the setting is neither readable nor stored, so
// that every apply sends it.
func (s *Setting) Transient() bool { return s.WriteOnly && s.LiveOnly }

// IsControl reports whether the setting is a bit that camform sets for a
// while, and so must be found clear.
func (s *Setting) IsControl() bool {
	return s.Run != nil && (s.Run.Kind == RunHold || s.Run.Kind == RunPulse)
}

func (s *Setting) width() int {
	n := 0
	for _, f := range s.Fields {
		n += bits.OnesCount16(f.Mask)
	}
	return n
}

func (s *Setting) join(p Pattern) int {
	raw, shift := 0, 0
	for i, f := range s.Fields {
		raw |= int(p[i]) << shift
		shift += bits.OnesCount16(f.Mask)
	}
	return raw
}

func (s *Setting) split(raw int) Pattern {
	p := make(Pattern, len(s.Fields))
	for i, f := range s.Fields {
		n := bits.OnesCount16(f.Mask)
		p[i] = uint16(raw & (1<<n - 1))
		raw >>= n
	}
	return p
}
