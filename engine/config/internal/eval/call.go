package eval

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema"
)

// call guards a function call, and pays for it before it runs.
func (m *Meter) call(e *hclsyntax.FunctionCallExpr) hclsyntax.Expression {
	if e.Name == "try" || e.Name == "can" { // they evaluate their own arguments
		unknown := unknownFunctions(e)
		m.keepAll(e.Args, cty.DynamicPseudoType)
		return m.charged(e, errorSteps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
			if len(unknown) > 0 {
				return cty.DynamicVal, hcl.Diagnostics{unknownFunction(unknown[0])}
			}
			defer func(before bool) { m.foundNone = before }(m.foundNone)
			return e.Value(ctx)
		})
	}
	if !isFunction(e.Name) {
		return m.charged(e, errorSteps, func(*hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
			return cty.DynamicVal, hcl.Diagnostics{unknownFunction(e)}
		})
	}
	for i, arg := range e.Args {
		e.Args[i] = m.Guard(arg)
	}
	return m.charged(e, callSteps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		args, diags := m.arguments(e, ctx)
		if diags.HasErrors() {
			return cty.DynamicVal, diags
		}
		if v, ok := m.shortcut(e.Name, args); ok {
			return v, nil
		}
		if table := argument(args, 0); e.Name == "lookup" && len(args) == 2 && (table.Type().IsObjectType() || table.Type().IsMapType()) {
			return m.element(table, args[1], e.Range())
		}
		v, diags := m.invoke(e, args, ctx)
		if e.Name == "index" && diags.HasErrors() && text(argument(args, 1)) != "" {
			diags[0].Detail += " The value is " + quote(text(args[1])) + "."
			return v, missed(diags, text(args[1]))
		}
		if e.Name == "merge" && !diags.HasErrors() {
			v = m.Folder.mergeColumns(v, args)
		}
		m.foundNone = m.foundNone || e.Name == "one" && !diags.HasErrors() && v.IsKnown() && length(args[0]) == 0
		return v, diags
	})
}

func isFunction(name string) bool {
	_, known := library[name]
	return known || name == "file" || name == "csvdecode"
}

// unknownFunctions returns the calls of functions that do not exist. Inside try
// or can they would pass for a value that is missing.
func unknownFunctions(e hclsyntax.Expression) (calls []*hclsyntax.FunctionCallExpr) {
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok && !isFunction(call.Name) {
			calls = append(calls, call)
		}
		return nil
	})
	return calls
}

func unknownFunction(call *hclsyntax.FunctionCallExpr) *hcl.Diagnostic {
	advice := "The functions are " + strings.Join(Names(), ", ") + "."
	if near := schema.Nearest(call.Name, Names()); near != "" {
		advice = fmt.Sprintf("Did you mean %q?", near)
	}
	return syntax.Errorf(call.NameRange, "there is no function "+quote(call.Name), "%s", advice)
}

func (m *Meter) arguments(e *hclsyntax.FunctionCallExpr, ctx *hcl.EvalContext) (args []cty.Value, all hcl.Diagnostics) {
	for i, arg := range e.Args {
		v, diags := arg.Value(ctx)
		all = append(all, diags...)
		switch t := v.Type(); {
		case !e.ExpandFinal || i < len(e.Args)-1 || !v.IsKnown():
			args = append(args, v)
		case v.IsNull() || !t.IsListType() && !t.IsTupleType() && !t.IsSetType():
			all = append(all, unusable(arg.Range(), "only a list can be expanded with three dots")...)
		default:
			args = append(args, v.AsValueSlice()...)
		}
	}
	return args, all
}

// shortcut answers the calls that look at only the surface of a table, which
// go-cty would walk whole. Every camera of a site can then afford one.
func (m *Meter) shortcut(name string, args []cty.Value) (cty.Value, bool) {
	table, key := argument(args, 0), text(argument(args, 1))
	switch t := table.Type(); {
	case length(table) == 0 || t.IsSetType():
	case name == "length" && len(args) == 1:
		return cty.NumberIntVal(int64(length(table))), true
	case name == "lookup" && len(args) == 3 && key != "" && (t.IsObjectType() || t.IsMapType()):
		if v, diags := m.element(table, args[1], hcl.Range{}); !diags.HasErrors() {
			return v, true
		}
		return args[2], m.spent == nil
	case name == "keys" && len(args) == 1 && t.IsObjectType() && m.spend(product(length(table), loopSteps)) == nil:
		var keys []cty.Value
		for _, name := range slices.Sorted(maps.Keys(t.AttributeTypes())) {
			keys = append(keys, cty.StringVal(name))
		}
		return cty.ListVal(keys), true
	}
	return cty.NilVal, false
}

// invoke converts the arguments to the types that the function takes, and calls it.
func (m *Meter) invoke(e *hclsyntax.FunctionCallExpr, args []cty.Value, ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	direct := *e
	direct.ExpandFinal, direct.Args = false, nil
	for i, arg := range args {
		at := e.Args[min(i, len(e.Args)-1)].Range()
		arg, err := m.Convert(arg, parameterType(e.Name, i))
		if err == nil && len(args) == 1 && strings.HasPrefix(e.Name, "to") && parameterType(e.Name, 0) != cty.DynamicPseudoType {
			return arg, nil // converting was all there is to do
		}
		if err = cmp.Or(err, m.weigh(arg, 0, argumentSteps)); err != nil {
			return cty.DynamicVal, m.Diagnose(err, at)
		}
		if !arg.IsWhollyKnown() {
			return cty.DynamicVal, nil
		}
		args[i], direct.Args = arg, append(direct.Args, &hclsyntax.LiteralValueExpr{Val: arg, SrcRange: at})
	}
	if diags := checkCall(e, args); diags != nil {
		return cty.DynamicVal, diags
	}
	if err := m.prepay(e.Name, args); err != nil {
		return cty.DynamicVal, m.Diagnose(err, e.Range())
	}
	return m.weighed(e, 1, direct.Value)(ctx)
}

func parameterType(name string, i int) cty.Type {
	if name == "csvdecode" {
		return cty.String
	}
	if f, ok := library[name]; ok {
		if params := f.Params(); i < len(params) {
			return params[i].Type
		}
		if rest := f.VarParam(); rest != nil {
			return rest.Type
		}
	}
	return cty.DynamicPseudoType
}

func argument(args []cty.Value, i int) cty.Value {
	if i >= len(args) {
		return cty.NullVal(cty.DynamicPseudoType)
	}
	return args[i]
}

func text(v cty.Value) string {
	if v.IsNull() || !v.IsKnown() || v.Type() != cty.String {
		return ""
	}
	return v.AsString()
}

func length(v cty.Value) int {
	if v.IsNull() || !v.IsKnown() || !v.CanIterateElements() {
		return 0
	}
	return v.LengthInt()
}

func quote(s string) string { return fmt.Sprintf("%.60q", s) }
