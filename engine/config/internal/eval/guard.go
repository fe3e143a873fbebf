package eval

import (
	"errors"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

type valueFunc func(*hcl.EvalContext) (cty.Value, hcl.Diagnostics)

// node is an expression that is evaluated in another way. As parentheses it
// stays visible to whatever walks the tree.
type node struct {
	hclsyntax.ParenthesesExpr
	value valueFunc
}

func (n *node) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) { return n.value(ctx) }

// charged evaluates e with value, at a price.
func (m *Meter) charged(e hclsyntax.Expression, steps int, value valueFunc) hclsyntax.Expression {
	n := &node{ParenthesesExpr: hclsyntax.ParenthesesExpr{Expression: e, SrcRange: e.Range()}}
	n.value = func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		if err := m.spend(steps); err != nil {
			return cty.DynamicVal, m.Diagnose(err, n.SrcRange)
		}
		v, diags := value(ctx)
		if len(diags) > 0 {
			_ = m.spend(errorSteps) // the next expression finds the budget spent
			return cty.DynamicVal, diags[:min(len(diags), 10)]
		}
		return v, nil
	}
	return n
}

// kept guards an expression whose value is copied or walked, as type t.
func (m *Meter) kept(e hclsyntax.Expression, t cty.Type, steps int) hclsyntax.Expression {
	if e == nil {
		return nil
	}
	e = m.Guard(e)
	return m.charged(e, steps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := e.Value(ctx)
		if diags.HasErrors() {
			return v, diags
		}
		v, err := m.Convert(v, t)
		if err != nil {
			return cty.DynamicVal, m.Diagnose(err, e.Range())
		}
		return v, nil
	})
}

func (m *Meter) keepAll(all []hclsyntax.Expression, t cty.Type) {
	for i, e := range all {
		all[i] = m.kept(e, t, 1)
	}
}

// GuardBody guards every expression of a body and of its blocks.
func (m *Meter) GuardBody(body *hclsyntax.Body) {
	for _, attribute := range body.Attributes {
		attribute.Expr = m.kept(attribute.Expr, cty.DynamicPseudoType, 1)
	}
	for _, block := range body.Blocks {
		m.GuardBody(block.Body)
	}
}

// Guard rewrites an expression so that it draws on the meter. Naming a value
// is free whatever its size; building it into another is not.
func (m *Meter) Guard(expr hclsyntax.Expression) hclsyntax.Expression {
	anyType := cty.DynamicPseudoType
	switch e := expr.(type) {
	case *hclsyntax.LiteralValueExpr:
		return e
	case *hclsyntax.ScopeTraversalExpr:
		return m.traversal(e, e.Traversal)
	case *hclsyntax.RelativeTraversalExpr:
		e.Source = m.Guard(e.Source)
		return m.traversal(e, e.Traversal)
	case *hclsyntax.ParenthesesExpr:
		e.Expression = m.Guard(e.Expression)
	case *hclsyntax.TemplateWrapExpr:
		e.Wrapped = m.Guard(e.Wrapped)
	case *hclsyntax.TemplateJoinExpr:
		e.Tuple = m.kept(e.Tuple, anyType, 1)
	case *hclsyntax.TemplateExpr:
		if e.IsStringLiteral() {
			return e.Parts[0]
		}
		m.keepAll(e.Parts, cty.String)
	case *hclsyntax.TupleConsExpr:
		m.keepAll(e.Exprs, anyType)
	case *hclsyntax.ObjectConsExpr:
		for i, item := range e.Items {
			e.Items[i] = hclsyntax.ObjectConsItem{KeyExpr: m.kept(item.KeyExpr, cty.String, 1), ValueExpr: m.kept(item.ValueExpr, anyType, 1)}
		}
	case *hclsyntax.ObjectConsKeyExpr:
		if _, isName := e.Wrapped.(*hclsyntax.ScopeTraversalExpr); !isName && hcl.ExprAsKeyword(e.Wrapped) == "" {
			e.Wrapped = m.Guard(e.Wrapped)
		}
	case *hclsyntax.ForExpr:
		e.CollExpr, e.CondExpr = m.kept(e.CollExpr, anyType, 1), m.kept(e.CondExpr, anyType, loopSteps)
		e.KeyExpr, e.ValExpr = m.kept(e.KeyExpr, cty.String, loopSteps), m.kept(e.ValExpr, anyType, loopSteps)
	case *hclsyntax.SplatExpr:
		e.Source, e.Each = m.kept(e.Source, anyType, 1), m.kept(e.Each, anyType, loopSteps)
	case *hclsyntax.UnaryOpExpr:
		e.Val = m.kept(e.Val, e.Op.Impl.Params()[0].Type, loopSteps)
	case *hclsyntax.BinaryOpExpr:
		operand := e.Op.Impl.Params()[0].Type
		e.LHS, e.RHS = m.kept(e.LHS, operand, loopSteps), m.kept(e.RHS, operand, loopSteps)
		return m.charged(e, 1, m.weighed(e, e.Value))
	case *hclsyntax.ConditionalExpr:
		return m.conditional(e)
	case *hclsyntax.IndexExpr:
		return m.index(e)
	case *hclsyntax.FunctionCallExpr:
		return m.call(e)
	}
	return m.charged(expr, 1, expr.Value)
}

// weighed charges for the result of an operator or a function.
func (m *Meter) weighed(e hclsyntax.Expression, value valueFunc) valueFunc {
	return func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := value(ctx)
		if err := m.weigh(v, 0, 1); err != nil && !diags.HasErrors() {
			return cty.DynamicVal, m.Diagnose(err, e.Range())
		}
		return v, diags
	}
}

// traversal refuses a literal key that a list would expand into a huge number.
func (m *Meter) traversal(e hclsyntax.Expression, steps hcl.Traversal) hclsyntax.Expression {
	for _, step := range steps {
		if index, ok := step.(hcl.TraverseIndex); ok && index.Key.Type() == cty.String {
			if key := index.Key.AsString(); len(key) > 16*longestNumber || hugeExponentForm.MatchString(key) {
				return m.charged(e, 1, func(*hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
					return cty.DynamicVal, m.Diagnose(errors.New("a key like this one must be in parentheses"), index.SrcRange)
				})
			}
		}
	}
	return m.charged(e, len(steps), e.Value)
}

// conditional evaluates only the result that is chosen, so the two need not
// have one type: a setting may be raw(3) or "auto".
func (m *Meter) conditional(e *hclsyntax.ConditionalExpr) hclsyntax.Expression {
	e.Condition, e.TrueResult, e.FalseResult = m.kept(e.Condition, cty.Bool, 1), m.Guard(e.TrueResult), m.Guard(e.FalseResult)
	return m.charged(e, 1, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		switch condition, diags := e.Condition.Value(ctx); {
		case diags.HasErrors() || !condition.IsKnown():
			return cty.DynamicVal, diags
		case condition.IsNull():
			return cty.DynamicVal, m.Diagnose(errors.New("a condition must be true or false, not null"), e.Condition.Range())
		case condition.True():
			return e.TrueResult.Value(ctx)
		}
		return e.FalseResult.Value(ctx)
	})
}

func (m *Meter) index(e *hclsyntax.IndexExpr) hclsyntax.Expression {
	e.Collection, e.Key = m.Guard(e.Collection), m.Guard(e.Key)
	return m.charged(e, loopSteps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		collection, diags := e.Collection.Value(ctx)
		key, keyDiags := e.Key.Value(ctx)
		if diags = append(diags, keyDiags...); diags.HasErrors() || !collection.IsKnown() {
			return cty.DynamicVal, diags
		}
		keyType := cty.String
		if t := collection.Type(); t.IsListType() || t.IsTupleType() {
			keyType = cty.Number
		}
		key, err := m.Convert(key, keyType)
		if err != nil {
			return cty.DynamicVal, m.Diagnose(err, e.Key.Range())
		}
		v, diags := hcl.Index(collection, key, &e.BracketRange)
		if diags.HasErrors() && keyType == cty.String && key.IsKnown() && !key.IsNull() {
			diags[0].Detail += " The key is " + quote(key.AsString()) + "."
		}
		return v, diags
	})
}
