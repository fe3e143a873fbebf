package config

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// placeholder is the serial number of a camera that is only being checked.
const placeholder = "0"

var scientificForm = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)

// unitScope is what unit.serial stands for in one camera.
type unitScope struct {
	serial    string
	pretended bool
}

func (u unitScope) in(scope *hcl.EvalContext) *hcl.EvalContext {
	return withSerial(scope, cty.StringVal(u.serial))
}

func withSerial(scope *hcl.EvalContext, serial cty.Value) *hcl.EvalContext {
	return with(scope, "unit", cty.ObjectVal(map[string]cty.Value{"serial": serial}))
}

func (e *evaluation) evalUnit(d *draft) {
	a := d.body.attributes["unit"]
	switch value := e.value(a, d.scope); {
	case value.IsNull():
	case !value.IsKnown():
		d.unitFailed = true
	case value.Type() != cty.String:
		d.unitFailed = true
		e.errorf(a.at, "unit must be text", `Write the serial number in quotes, as in unit = "00123". A number would lose its leading zeros.`)
	default:
		d.Unit = tidy(value.AsString())
		e.checkUnit(d.Unit, a.at)
	}
}

func (r *report) checkUnit(unit string, at hcl.Range) {
	switch {
	case scientificForm.MatchString(unit):
		r.errorf(at, fmt.Sprintf("the unit %q has lost its digits", unit),
			"A spreadsheet took the serial number for a number. Format its column as text and enter it again.")
	case unit != "" && !isName(unit):
		r.errorf(at, fmt.Sprintf("the unit cannot be %q", unit), "A serial number has at most %d characters, none of them a control character.", maxName)
	}
}

func (e *evaluation) unitOf(d *draft) unitScope {
	if d.Unit == "" && (e.opts.NoUnits || !d.selected || d.unitFailed) {
		return unitScope{serial: placeholder, pretended: true}
	}
	return unitScope{serial: d.Unit}
}

// lateValue evaluates an attribute that uses unit.serial. Under the placeholder
// it is unknown, without an error, if it needs a real serial number, as a
// look-up in a table does.
func (e *evaluation) lateValue(a *attribute, scope *hcl.EvalContext, unit unitScope) cty.Value {
	if unit.serial == "" {
		e.errorf(a.at, "unit.serial has no value", `Give the camera unit = "SERIAL", pass --unit, or use camform line, which asks for it.`)
		return cty.DynamicVal
	}
	if unit.pretended {
		value, diags := evaluate(a, unit.in(scope))
		if !diags.HasErrors() && value.IsKnown() {
			return value
		}
		if _, diags := evaluate(a, withSerial(scope, cty.DynamicVal)); !diags.HasErrors() {
			return cty.DynamicVal
		}
	}
	return e.value(a, unit.in(scope))
}

// settle evaluates the entries that waited for the unit.
func (e *evaluation) settle(entries []entry, scope *hcl.EvalContext, unit unitScope) []Setting {
	settings := make([]Setting, 0, len(entries))
	for _, entry := range entries {
		if entry.late != nil {
			e.setValue(&entry, e.lateValue(entry.late, scope, unit))
		}
		if !entry.null {
			settings = append(settings, entry.Setting)
		}
	}
	return slices.Clip(settings)
}
