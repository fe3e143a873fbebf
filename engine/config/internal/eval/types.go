package eval

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// TypeConstraint reads a variable's type, and the defaults of its optional attributes.
func (m *Meter) TypeConstraint(expr hclsyntax.Expression) (_ cty.Type, _ *typeexpr.Defaults, diags hcl.Diagnostics) {
	defer Recover(expr.Range(), &diags)
	var optionals []*hclsyntax.FunctionCallExpr
	_ = hclsyntax.VisitAll(expr, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok && call.Name == "optional" && len(call.Args) == 2 {
			optionals = append(optionals, call)
		}
		return nil
	})
	for _, call := range optionals {
		call.Args[1] = m.kept(call.Args[1], cty.DynamicPseudoType, argumentSteps)
	}
	return typeexpr.TypeConstraintWithDefaults(expr)
}

// ConvertWithDefaults is Convert that first fills in optional attributes. defaults may be nil.
func (m *Meter) ConvertWithDefaults(v cty.Value, t cty.Type, defaults *typeexpr.Defaults) (cty.Value, error) {
	if defaults != nil && !v.IsNull() {
		// Filling in a list finds one type for all its elements.
		if err := m.spend(product(length(v), length(v)/pairsPerStep)); err != nil {
			return cty.DynamicVal, err
		}
		v = defaults.Apply(v)
	}
	return m.Convert(v, t)
}
