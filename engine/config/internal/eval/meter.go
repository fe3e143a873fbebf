// Package eval evaluates HCL expressions within a budget of time and memory.
// The budget counts steps, so what is refused does not depend on the machine.
package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
)

// A step is about the cost of visiting one value.
const (
	maxSteps     = 2_000_000
	bytesPerStep = 16
	errorSteps   = 50
	callSteps    = 16
	// go-cty walks a function's arguments several times, and slowly.
	argumentSteps = 6
	// cameraSteps is what each camera adds to the budget.
	cameraSteps = 400
	loopSteps   = 5
	// A set is sorted at every visit, and a fraction has 512 bits to print.
	setSteps      = 12
	fractionSteps = 150

	maxExponent = 340 // binary; about 1e100
)

var (
	errSpent  = errors.New("the budget is spent")
	errNumber = errors.New("a number must be finite and between 1e-100 and 1e100 in size; look for a division by zero")
)

// Meter is the budget of the expressions that it guards. It is not safe for
// concurrent use.
type Meter struct {
	// Folder, if set, knows the columns of tables.
	Folder *Folder

	steps     int
	spent     *hcl.Diagnostic
	foundNone bool
}

// Begin starts on an expression.
func (m *Meter) Begin() { m.foundNone = false }

// FoundNone reports whether the function one has met an empty list since Begin,
// outside try and can. That is a look-up that has missed without an error.
func (m *Meter) FoundNone() bool { return m.foundNone }

// Reset restores the whole budget.
func (m *Meter) Reset() { *m = Meter{Folder: m.Folder} }

// AddCamera gives back what one more camera may need, so that the budget
// bounds the work between cameras and not their number.
func (m *Meter) AddCamera() {
	if m.steps <= maxSteps {
		m.steps = max(0, m.steps-cameraSteps)
	}
}

// Spent returns the error with which evaluation stopped, if it did.
func (m *Meter) Spent() *hcl.Diagnostic { return m.spent }

func (m *Meter) spend(steps int) error {
	if m.steps = min(m.steps+min(steps, maxSteps+1), maxSteps+1); m.steps > maxSteps {
		return errSpent
	}
	return nil
}

// Diagnose places an error of the meter.
func (m *Meter) Diagnose(err error, at hcl.Range) hcl.Diagnostics {
	if !errors.Is(err, errSpent) {
		return unusable(at, err.Error())
	}
	if m.spent == nil {
		m.spent = syntax.Errorf(at, "the configuration expands too far",
			"Evaluation is limited to %d steps. Look for nested for expressions, values that double, "+
				"and work on a whole table for every camera, which a local does once.", maxSteps)
	}
	return hcl.Diagnostics{m.spent}
}

// weigh charges for a value as if none of its parts were shared.
func (m *Meter) weigh(v cty.Value, depth, each int) error {
	if err := m.spend(each); err != nil || v.IsNull() || !v.IsKnown() {
		return err
	}
	switch t := v.Type(); {
	case t == cty.String:
		return m.spend(len(v.AsString()) / bytesPerStep)
	case t == cty.Number:
		return m.weighNumber(v.AsBigFloat())
	case !v.CanIterateElements():
		return nil
	case depth > syntax.MaxDepth:
		return fmt.Errorf("a value may be nested at most %d levels deep", syntax.MaxDepth)
	case t.IsSetType():
		each *= setSteps
	}
	for it := v.ElementIterator(); it.Next(); {
		key, element := it.Element()
		if err := cmp.Or(m.spend(len(text(key))/bytesPerStep), m.weigh(element, depth+1, each)); err != nil {
			return err
		}
	}
	return nil
}

func (m *Meter) weighNumber(n *big.Float) error {
	if exponent := n.MantExp(nil); n.IsInf() || exponent > maxExponent || exponent < -maxExponent {
		return errNumber
	}
	if _, accuracy := n.Int64(); accuracy != big.Exact {
		return m.spend(fractionSteps)
	}
	return nil
}

// Recover turns a panic of the HCL libraries, which some odd values cause, into
// an error. It is to be deferred.
func Recover(at hcl.Range, diags *hcl.Diagnostics) {
	if cause := recover(); cause != nil {
		*diags = append(*diags, syntax.Errorf(at, "this cannot be evaluated", "Its values do not fit together: %v.", cause))
	}
}
