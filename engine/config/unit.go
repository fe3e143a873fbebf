package config

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema"
)

// placeholder is the serial number of a camera that is only being checked.
const placeholder = "0"

var (
	scientificForm = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)
	// errorForm is what a spreadsheet shows for a formula that has failed, or for a
	// column that is too narrow. Most translations end in ! or ? as the English ones do.
	errorForm = regexp.MustCompile(`^(?i:#[\pL¡¿][\pL/0_. -]*[!?]|#(N/[A-Z]|N\.?[ABDV]\.?|Н/Д|YOK|SAKNAS|PUUTTUU|I/T|HIÁNYZIK|NEDOSTUPNÝ|GETTING_DATA)|#{3,}|Err:\d{3})$`)
)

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
	case errorForm.MatchString(unit):
		r.errorf(at, fmt.Sprintf("the unit %q is a spreadsheet's error", unit), "The formula in that cell has failed. Enter the serial number, and save the table again.")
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
	value, diags := e.evaluate(a, unit.in(scope))
	// A line has a long life, in which rows for new units are added.
	for _, path := range e.filesOf[a] {
		e.bySerial[path] = true
	}
	// The null that one gives for no row would leave a setting or a limit out without a word.
	if !diags.HasErrors() && value.IsKnown() && (!value.IsNull() || !e.meter.FoundNone()) {
		return value
	}
	if unit.pretended {
		if _, diags := e.evaluate(a, withSerial(scope, cty.DynamicVal)); !diags.HasErrors() {
			return cty.DynamicVal
		}
	} else if missing := e.missingRow(a, unit.serial, diags); missing != nil {
		e.errorf(a.at, missing.Error(), "Check the number, or add its row to the file.")
		e.missing = cmp.Or(e.missing, missing)
		return cty.DynamicVal
	}
	return e.value(a, unit.in(scope))
}

// withUnit evaluates an entry that waited for the unit.
func (e *evaluation) withUnit(waiting entry, d *draft, unit unitScope) entry {
	if unit.pretended {
		d.PerUnit = append(d.PerUnit, e.asWritten(waiting, d.scope))
	}
	e.setValue(&waiting, e.lateValue(waiting.late, d.scope, unit))
	return waiting
}

// asWritten returns an entry that waits for the unit. Its value is the text of its
// expression and what that refers to, so that a changed variable or local shows.
func (e *evaluation) asWritten(waiting entry, scope *hcl.EvalContext) Setting {
	at := waiting.late.expr.Range()
	file := e.parsed[slices.IndexFunc(e.parsed, func(f *syntax.File) bool { return f.Name == at.Filename })]
	var inputs []string
	for _, reference := range waiting.late.references {
		if value, diags := reference.TraverseAbs(scope); reference.RootName() != "unit" && !diags.HasErrors() {
			name := string(reference.SourceRange().SliceBytes(file.Text))
			inputs = append(inputs, name+" = "+e.brief(name, value))
		}
	}
	text := string(at.SliceBytes(file.Text))
	if slices.Sort(inputs); len(inputs) > 0 {
		text += " with " + strings.Join(slices.Compact(inputs), ", ")
	}
	waiting.Value = schema.Text(text)
	return waiting.Setting
}

// brief returns a single value as it is written, and a list or a table as a
// hash. That of a variable or a local is worked out once for all cameras.
func (e *evaluation) brief(name string, value cty.Value) string {
	if single, ok := schema.ValueOf(value); ok || value.IsNull() {
		return single.HCL()
	}
	if e.hashes[name] == "" || strings.HasPrefix(name, "each") {
		sum := sha256.Sum256([]byte(value.GoString()))
		e.hashes[name] = fmt.Sprintf("(content %x)", sum[:4])
	}
	return e.hashes[name]
}
