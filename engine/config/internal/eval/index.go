package eval

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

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
				if t := v.Type(); t.IsObjectType() && !t.HasAttribute(step.Name) {
					_ = m.spend(min(length(v), maxColumns)) // if that was too much, the next expression says so
				}
				v, diags = m.column(v, step)
			}
		}
		return v, diags
	})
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
	if !diags.HasErrors() {
		return v, diags
	}
	if cell, ok := m.Folder.cell(collection, text(key)); ok {
		return cell, nil
	}
	if key.Type() == cty.String && !key.IsNull() && key.IsKnown() && length(collection) > 0 {
		diags[0].Summary, diags[0].Detail = "there is nothing under the key "+quote(text(key)), "Look for a misspelling."+keysOf(collection)
		if text(key) == "" {
			diags[0].Summary, diags[0].Detail = "the key is empty", "It may come from an empty cell of a table."+keysOf(collection)
		}
	}
	return v, missed(diags, text(key))
}

// keysOf returns a sentence, to follow another, that lists the keys of a small map.
func keysOf(v cty.Value) string {
	if t := v.Type(); !t.IsObjectType() && !t.IsMapType() || length(v) > maxKeysListed {
		return ""
	}
	var keys []string
	for _, key := range slices.Sorted(maps.Keys(v.AsValueMap())) {
		keys = append(keys, quote(key))
	}
	return " The keys are " + strings.Join(keys, ", ") + "."
}
