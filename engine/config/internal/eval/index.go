package eval

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// maxColumns is the size up to which an object may be a row of a table.
const maxColumns = 100

// traversal guards e, which takes steps from the value of source.
func (m *Meter) traversal(e, source hclsyntax.Expression, steps hcl.Traversal) hclsyntax.Expression {
	return m.charged(e, 1+len(steps), func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := source.Value(ctx)
		for _, step := range steps {
			if diags.HasErrors() {
				break
			}
			switch step := step.(type) {
			case hcl.TraverseIndex:
				v, diags = m.element(v, step.Key, step.SrcRange)
			case hcl.TraverseAttr:
				v, diags = m.attribute(v, step)
			}
		}
		return v, diags
	})
}

// attribute finds a column of a row in any letter case, or says which there are.
func (m *Meter) attribute(v cty.Value, step hcl.TraverseAttr) (cty.Value, hcl.Diagnostics) {
	found, diags := step.TraversalStep(v)
	if !diags.HasErrors() || !v.Type().IsObjectType() || length(v) == 0 || length(v) > maxColumns {
		return found, diags
	}
	_ = m.spend(length(v)) // the next expression finds the budget spent
	names := slices.Sorted(maps.Keys(v.Type().AttributeTypes()))
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, step.Name) }); i >= 0 {
		return v.GetAttr(names[i]), nil
	}
	for i, name := range names {
		names[i] = quote(name)
	}
	diags[0].Detail += " It has " + strings.Join(names, ", ") + "."
	return found, diags
}

func (m *Meter) index(e *hclsyntax.IndexExpr) hclsyntax.Expression {
	e.Collection, e.Key = m.Guard(e.Collection), m.Guard(e.Key)
	return m.charged(e, loopSteps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		collection, diags := e.Collection.Value(ctx)
		key, keyDiags := e.Key.Value(ctx)
		if diags = append(diags, keyDiags...); diags.HasErrors() {
			return cty.DynamicVal, diags
		}
		return m.element(collection, key, e.BracketRange)
	})
}

// element converts the key itself, since HCL would expand a huge number.
func (m *Meter) element(collection, key cty.Value, at hcl.Range) (cty.Value, hcl.Diagnostics) {
	if !collection.IsKnown() {
		return cty.DynamicVal, nil
	}
	keyType := cty.String
	if t := collection.Type(); t.IsListType() || t.IsTupleType() {
		keyType = cty.Number
	}
	key, err := m.Convert(key, keyType)
	if err != nil {
		return cty.DynamicVal, m.Diagnose(err, at)
	}
	v, diags := hcl.Index(collection, key, &at)
	if diags.HasErrors() && text(key) != "" {
		diags[0].Detail += " The key is " + quote(text(key)) + "."
	}
	return v, diags
}
