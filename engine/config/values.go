package config

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/eval"
)

// homes says where each name can be used.
var homes = map[string]string{
	"var":     "A variable's value is a constant, which cannot use other values.",
	"local":   "A variable's value is a constant, which cannot use other values.",
	"profile": "A variable's value is a constant. Give the profile's name as a string.",
	"path":    "A variable's value is a constant. A path is relative to the configuration's folder.",
	"each":    "It exists in a camera block with for_each.",
	"unit":    "unit.serial exists in settings, in a step's prompt and limits, and in a camera's port.",
}

func with(scope *hcl.EvalContext, name string, value cty.Value) *hcl.EvalContext {
	child := scope.NewChild()
	child.Variables = map[string]cty.Value{name: value}
	return child
}

// value evaluates an attribute. One that is missing is null.
func (e *evaluation) value(a *attribute, scope *hcl.EvalContext) cty.Value {
	if a == nil {
		return cty.NullVal(cty.DynamicPseudoType)
	}
	if e.full() || !e.checkReferences(a, scope) {
		return cty.DynamicVal
	}
	value, diags := e.evaluate(a, scope)
	e.nameRows(a, diags)
	if spent := e.meter.Spent(); spent != nil {
		diags = hcl.Diagnostics{spent} // try may have hidden it, and the others follow from it
	}
	if e.add(diags...); diags.HasErrors() {
		return cty.DynamicVal
	}
	if !value.IsKnown() {
		e.unknown(a)
	}
	return value
}

func (e *evaluation) evaluate(a *attribute, scope *hcl.EvalContext) (_ cty.Value, diags hcl.Diagnostics) {
	e.folder.Opened = nil
	e.meter.Begin()
	defer e.noteFiles(a)
	defer eval.Recover(a.at, &diags)
	return a.expr.Value(scope)
}

// unknown makes sure that an unknown value never passes without an error.
func (e *evaluation) unknown(a *attribute) {
	if !e.failed() {
		e.errorf(a.at, "this has no value", "Look for a null in an operation or a function call.")
	}
}

// checkReferences reports names that do not exist, more helpfully than HCL.
func (e *evaluation) checkReferences(a *attribute, scope *hcl.EvalContext) bool {
	ok := true
	for _, reference := range a.references {
		root, name, at := reference.RootName(), member(reference), reference.SourceRange()
		var object cty.Value
		for s := scope; s != nil && object == cty.NilVal; s = s.Parent() {
			object = s.Variables[root]
		}
		switch {
		case e.full():
		case homes[root] == "":
			e.errorf(at, root+" is not defined", "%s", e.suggest(root, slices.Sorted(maps.Keys(homes)),
				fmt.Sprintf("If it is text, write it in quotes: %q. The other words are true, false and null.", root)))
		case object == cty.NilVal:
			e.errorf(at, root+" cannot be used here", "%s", homes[root])
		case name == "" && root == "local" && e.scope.Variables["local"] == cty.NilVal:
			e.errorf(at, "a local must name the locals that it uses", "Write local.NAME.")
		case name != "" && !object.Type().HasAttribute(name):
			options := map[string][]string{
				"var": e.variables.names, "local": e.locals.names, "profile": e.profiles.names,
				"each": {"key", "value"}, "unit": {"serial"}, "path": {"module", "root"},
			}[root]
			e.errorf(at, fmt.Sprintf("there is no %s.%s", root, name), "%s", e.suggest(name, options, oneOf(options)))
		default:
			continue
		}
		ok = false
	}
	return ok
}

// member returns the name in root.name or root["name"], or "".
func member(reference hcl.Traversal) string {
	if len(reference) > 1 {
		switch step := reference[1].(type) {
		case hcl.TraverseAttr:
			return step.Name
		case hcl.TraverseIndex:
			if step.Key.Type() == cty.String {
				return step.Key.AsString()
			}
		}
	}
	return ""
}

// as converts an attribute's value. It reports false for null and for errors.
func (e *evaluation) as(t cty.Type, value cty.Value, a *attribute) (cty.Value, bool) {
	if value.IsNull() || !value.IsKnown() {
		return value, false
	}
	value, err := e.meter.Convert(value, t)
	if err != nil {
		e.add(e.meter.Diagnose(err, a.at)...)
		return value, false
	}
	if !value.IsWhollyKnown() {
		e.unknown(a)
		return value, false
	}
	return value, true
}

// text returns "" for null and for errors.
func (e *evaluation) text(a *attribute, scope *hcl.EvalContext) string {
	value, ok := e.as(cty.String, e.value(a, scope), a)
	if !ok {
		return ""
	}
	return tidy(value.AsString())
}

// filled evaluates an attribute for which an empty cell of a table means null.
func (e *evaluation) filled(t cty.Type, a *attribute, scope *hcl.EvalContext) (cty.Value, bool) {
	value := e.value(a, scope)
	if value.RawEquals(cty.StringVal("")) {
		return value, false
	}
	return e.as(t, value, a)
}

func (e *evaluation) number(a *attribute, scope *hcl.EvalContext) (float64, bool) {
	value, ok := e.filled(cty.Number, a, scope)
	if !ok {
		return 0, false
	}
	number, _ := value.AsBigFloat().Float64()
	return number, true
}
