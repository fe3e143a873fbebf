// Package planner works out what to write. It does no input or output: it gets
// the declarations and what was read, and returns data. Start with Build.
package planner

import (
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Input is all that a plan depends on.
type Input struct {
	// Camera has passed its Validate.
	Camera *config.Camera
	// Memory holds at least the cells that Needs names.
	Memory schema.Memory
	Record Record
	Costs  drivers.Costs
	// Resend stores whatever cannot be read as stored, whatever the Record says.
	Resend bool
	// FixedRate says that the connection cannot follow a change of baud rate.
	FixedRate bool
	Trial     Trial
}

// Record is what the ledger remembers of stored state that cannot be read.
type Record interface {
	// Recall returns what was last stored in s, unless that is unknown or in doubt.
	Recall(s *schema.Setting, area schema.Area) (schema.Pattern, bool)
	// Doubts returns the addresses at which s may be stored otherwise than it reads.
	Doubts(s *schema.Setting, area schema.Area) []int
	// Adjusting reports whether an adjustment has begun and not ended.
	Adjusting() bool
}

// Plan is the difference between a camera and its declarations, and the way to close it.
type Plan struct {
	Changes []*Change
	// Sends are neither readable nor stored, so every apply sends them.
	Sends []*Change
	// Unverified are the declared settings that no read can prove to hold.
	Unverified []string
	// Advice is about the declarations, and Consequences about applying them.
	Advice, Consequences []string
	// LiveBank is the bank in use afterward, if that was read.
	LiveBank *int
	Steps    []Step
	Proof    Proof

	// Frames, Time and Stores are what the steps cost if nothing goes wrong.
	Frames int
	Time   time.Duration
	Stores []schema.Cell
}

// Basis says how the present value of a setting is known.
type Basis int

// The bases.
const (
	Unknown Basis = iota
	Read
	// Assumed is a stored value taken to equal the live one.
	Assumed
	// Recorded is what the ledger last stored.
	Recorded
)

// Change is one setting that differs in one area.
type Change struct {
	Setting  *schema.Setting
	Area     schema.Area
	Basis    Basis
	Before   schema.Pattern // nil if Unknown
	From, To schema.Value
	// TypedFrom and TypedTo are From and To in the manner of the declaration, as 1/250s is for 3.99ms.
	TypedFrom, TypedTo schema.Value
	// Repair marks a change that nobody declared, but that the declared ones need.
	Repair bool
}

// Op is the kind of a step.
type Op int

// The kinds of step.
const (
	// Write makes its goals hold, and reads them back.
	Write Op = iota
	// Reload replaces the live cells by the stored ones, with the controller held, which reaches its goals.
	Reload
	// Commit stores all live cells into Bank, which reaches its goals.
	Commit
)

// Step is a part of an apply. It ends before the next begins.
type Step struct {
	Op    Op
	Goals []Goal
	Bank  int
	// ReadBack are live goals that prove a Commit, when they are read after a reload.
	ReadBack []Goal
	// Wear are EEPROM cells that it writes besides those of stored frames.
	Wear []schema.Cell
	// Always marks a step that returns the camera to its normal mode or bank,
	// and so runs after a failure too.
	Always bool
}

// Goal is a value that a setting must have in an area.
type Goal struct {
	Setting *schema.Setting
	Area    schema.Area
	Pattern schema.Pattern
	// Forced are addresses to write whatever they read as.
	Forced []int
	// Stores says that reaching the goal stores a value that no read can show there.
	Stores bool
	// NeedsHold says that the live value is the camera's own, unless its controller is held.
	NeedsHold bool
	// Changes are the changes and sends of the plan that this goal brings about.
	Changes []*Change
}

// WholeEEPROM is the cell under which a write of all stored cells is counted.
func WholeEEPROM(bank int) schema.Cell {
	return schema.Cell{Area: schema.Area{Zone: "eeprom", Stored: true, Bank: bank}}
}

// planner holds the work on one Input.
type planner struct {
	Input
	*desired
	plan *Plan
	// before is the memory that writes will meet, and after what they leave.
	before, after schema.Memory
	// leftovers is the change that clears what a broken-off adjustment has left, if one has.
	leftovers *Change
}

// Build plans one camera.
func Build(in Input) (*Plan, error) {
	p, err := compare(in)
	if err != nil {
		return nil, err
	}
	if len(p.plan.Changes)+len(p.plan.Sends) == 0 {
		return p.plan, nil
	}
	p.storing.order(p)
	p.takeDetours()
	if err := p.countSideStore(); err != nil {
		return nil, err
	}
	p.prove()
	p.estimate()
	if slices.ContainsFunc(p.plan.Stores, func(cell schema.Cell) bool { return cell.Bank == unknownBank }) {
		return nil, fmt.Errorf("the bank to store in is unknown: declare %s", p.model.Selector.Path)
	}
	return p.plan, nil
}

// Compare is the first half of Build, for an audit. Its plan says what differs, and has no steps or costs.
func Compare(in Input) (*Plan, error) {
	p, err := compare(in)
	if err != nil {
		return nil, err
	}
	return p.plan, nil
}

func compare(in Input) (*planner, error) {
	p := &planner{Input: in, desired: resolve(in.Camera, in.Memory, in.Trial), plan: &Plan{}}
	if p.err != nil {
		return nil, p.err
	}
	p.recall()
	if err := p.encode(); err != nil {
		return nil, err
	}
	p.storing.prepare(p)
	if err := p.guard(); err != nil {
		return nil, err
	}
	if len(p.selectorCells) > 0 && p.liveBank != unknownBank {
		p.plan.LiveBank = new(p.liveBank)
	}
	p.dropMoving()
	p.diff()
	p.planLeftovers()
	p.listUnverified()
	p.advise()
	return p, nil
}

func (p *planner) warn(format string, args ...any) {
	p.plan.Advice = appendOnce(p.plan.Advice, fmt.Sprintf(format, args...))
}

func (p *planner) foretell(format string, args ...any) {
	p.plan.Consequences = appendOnce(p.plan.Consequences, fmt.Sprintf(format, args...))
}

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}
