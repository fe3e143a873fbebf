package eval

import (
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

// iterated guards the collection of a loop, whose body pays for what it keeps.
func (m *Meter) iterated(e hclsyntax.Expression) hclsyntax.Expression {
	e = m.Guard(e)
	return m.charged(e, loopSteps, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := e.Value(ctx)
		err := m.spend(length(v))
		if v.Type().IsSetType() {
			err = m.weigh(v, 0, 1)
		}
		if err != nil {
			return cty.DynamicVal, m.Diagnose(err, e.Range())
		}
		return v, diags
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
		return m.traversal(e, &hclsyntax.ScopeTraversalExpr{Traversal: e.Traversal[:1], SrcRange: e.SrcRange}, e.Traversal[1:])
	case *hclsyntax.RelativeTraversalExpr:
		e.Source = m.Guard(e.Source)
		return m.traversal(e, e.Source, e.Traversal)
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
		return m.loop(e)
	case *hclsyntax.SplatExpr:
		e.Source, e.Each = m.iterated(e.Source), m.kept(e.Each, anyType, loopSteps)
	case *hclsyntax.UnaryOpExpr:
		e.Val = m.kept(e.Val, e.Op.Impl.Params()[0].Type, loopSteps)
	case *hclsyntax.BinaryOpExpr:
		operand := e.Op.Impl.Params()[0].Type
		e.LHS, e.RHS = m.kept(e.LHS, operand, loopSteps), m.kept(e.RHS, operand, loopSteps)
		if operand == anyType { // == and != take whole tables
			e.LHS, e.RHS = m.charged(e.LHS, 1, m.weighed(e.LHS, argumentSteps, e.LHS.Value)), m.charged(e.RHS, 1, m.weighed(e.RHS, argumentSteps, e.RHS.Value))
		}
		return m.charged(e, 1, m.weighed(e, 1, e.Value))
	case *hclsyntax.ConditionalExpr:
		e.Condition, e.TrueResult, e.FalseResult = m.kept(e.Condition, cty.Bool, 1), m.Guard(e.TrueResult), m.Guard(e.FalseResult)
		return m.charged(e, 1, func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) { return choose(e, ctx) })
	case *hclsyntax.IndexExpr:
		return m.index(e)
	case *hclsyntax.FunctionCallExpr:
		return m.call(e)
	}
	return m.charged(expr, 1, expr.Value)
}

// weighed charges for every part of a result.
func (m *Meter) weighed(e hclsyntax.Expression, each int, value valueFunc) valueFunc {
	return func(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
		v, diags := value(ctx)
		if err := m.weigh(v, 0, each); err != nil && !diags.HasErrors() {
			return cty.DynamicVal, m.Diagnose(err, e.Range())
		}
		return v, diags
	}
}
