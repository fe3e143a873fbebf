package eval

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
)

// Clue is what an error knows of the data behind it, so that the caller can
// name a table's row.
type Clue struct {
	// Missed says that a collection lacks what was looked up in it. Key is what
	// was looked up, unless that was a position.
	Missed bool
	Key    string
	// Elements are those that a for expression was at.
	Elements []cty.Value
}

// ClueOf returns the clue of an error. Changing it changes the error's.
func ClueOf(d *hcl.Diagnostic) *Clue {
	if clue, ok := d.Extra.(*Clue); ok {
		return clue
	}
	clue := &Clue{}
	d.Extra = clue
	return clue
}

func missed(diags hcl.Diagnostics, key string) hcl.Diagnostics {
	clue := ClueOf(diags[0])
	clue.Missed, clue.Key = true, key
	return diags
}

// loop guards a for expression.
func (m *Meter) loop(e *hclsyntax.ForExpr) hclsyntax.Expression {
	e.CollExpr, e.CondExpr = m.iterated(e.CollExpr), m.inLoop(e, e.CondExpr, cty.DynamicPseudoType)
	e.KeyExpr, e.ValExpr = m.inLoop(e, e.KeyExpr, cty.String), m.inLoop(e, e.ValExpr, cty.DynamicPseudoType)
	return m.charged(e, 1, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := e.Value(ctx)
		isDuplicate := func(d *hcl.Diagnostic) bool { return d.Summary == "Duplicate object key" }
		if slices.ContainsFunc(diags, isDuplicate) {
			if better := duplicateKeys(e, ctx); len(better) > 0 {
				diags = slices.Concat(better, slices.DeleteFunc(diags, isDuplicate))
			}
		}
		return v, diags
	})
}

// inLoop guards a part of a for expression, and tells its errors the element.
func (m *Meter) inLoop(loop *hclsyntax.ForExpr, part hclsyntax.Expression, t cty.Type) hclsyntax.Expression {
	if part == nil {
		return nil
	}
	guarded := m.kept(part, t, loopSteps)
	return m.charged(guarded, 0, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := guarded.Value(ctx)
		for _, d := range diags {
			if clue := ClueOf(d); d != m.spent && len(clue.Elements) < syntax.MaxDepth {
				clue.Elements = append(clue.Elements, ctx.Variables[loop.ValVar])
			}
		}
		return v, diags
	})
}

// duplicateKeys goes through the loop again, to find the elements that share a
// key. HCL names only the key, and advises grouping, which is hardly ever meant.
func duplicateKeys(e *hclsyntax.ForExpr, ctx *hcl.EvalContext) (diags hcl.Diagnostics) {
	element := &hclsyntax.ScopeTraversalExpr{Traversal: hcl.Traversal{hcl.TraverseRoot{Name: e.ValVar}}}
	pairs := *e
	pairs.KeyExpr, pairs.ValExpr = nil, &hclsyntax.TupleConsExpr{Exprs: []hclsyntax.Expression{e.KeyExpr, element}}
	list, _ := pairs.Value(ctx)
	if length(list) == 0 {
		return nil
	}
	elements := map[string][]cty.Value{}
	var keys []string
	for _, pair := range list.AsValueSlice() {
		parts := pair.AsValueSlice()
		if key := text(parts[0]); parts[0].IsKnown() {
			if elements[key] = append(elements[key], parts[1]); len(elements[key]) == 2 {
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		d := syntax.Errorf(e.KeyExpr.Range(), "the key "+quote(key)+" occurs more than once", "Each row or element needs a key of its own.")
		if key == "" {
			d.Summary = "the key is empty more than once"
		}
		ClueOf(d).Elements = elements[key][:min(len(elements[key]), syntax.MaxDepth)]
		diags = append(diags, d)
	}
	return diags
}

// ListedKeys returns the keys of a guarded expression in the order in which
// they are written, where its value is a set or a map and so has lost that order.
// It costs nothing of the budget, and returns nil where it cannot tell.
func (m *Meter) ListedKeys(expr hclsyntax.Expression, ctx *hcl.EvalContext) (keys []string) {
	defer func(before Meter) { *m = before }(*m)
	for n, ok := expr.(*node); ok; n, ok = expr.(*node) {
		expr = n.Expression
	}
	switch e := expr.(type) {
	case *hclsyntax.FunctionCallExpr:
		if len(e.Args) == 1 && (e.Name == "toset" || e.Name == "tomap") {
			return m.ListedKeys(e.Args[0], ctx)
		}
	case *hclsyntax.ObjectConsExpr:
		list := &hclsyntax.TupleConsExpr{}
		for _, item := range e.Items {
			list.Exprs = append(list.Exprs, item.KeyExpr)
		}
		expr = list
	case *hclsyntax.ForExpr:
		if list := *e; e.KeyExpr != nil {
			list.KeyExpr, list.ValExpr, list.Group = nil, e.KeyExpr, false
			expr = &list
		}
	}
	value, diags := expr.Value(ctx)
	if diags.HasErrors() || value.Type().IsSetType() {
		return nil
	}
	if value, err := m.Convert(value, cty.List(cty.String)); err == nil && length(value) > 0 {
		for _, key := range value.AsValueSlice() {
			keys = append(keys, text(key))
		}
	}
	return keys
}
