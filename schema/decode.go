package schema

import (
	"reflect"
	"strings"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// layout is what the hcl tags of a spec type say. gohcl.DecodeBody parses the
// tags anew for every block, which takes longer than all else in a load.
type layout struct {
	schema *hcl.BodySchema
	// fields is by argument name or block type, or else "label" or "def_range".
	fields map[string]int
}

var layouts sync.Map // reflect.Type to layout

func layoutOf(spec reflect.Value) layout {
	if known, ok := layouts.Load(spec.Type()); ok {
		return known.(layout)
	}
	l := layout{fields: map[string]int{}}
	l.schema, _ = gohcl.ImpliedBodySchema(spec.Interface())
	for i := range spec.NumField() {
		name, kind, _ := strings.Cut(spec.Type().Field(i).Tag.Get("hcl"), ",")
		if kind == "label" || kind == "def_range" {
			name = kind
		}
		l.fields[name] = i
	}
	layouts.Store(spec.Type(), l)
	return l
}

// contentOf returns a body's arguments, in the order of the spec, and its blocks.
func (l layout) contentOf(body hcl.Body) (arguments []argument, blocks hcl.Blocks, diags hcl.Diagnostics) {
	// Body.Content copies all that it returns. Arguments alone, without a mistake, are the usual case and need none of that.
	if plain, ok := body.(*hclsyntax.Body); ok && len(plain.Blocks) == 0 {
		arguments = make([]argument, 0, len(plain.Attributes))
		complete := true
		for _, wanted := range l.schema.Attributes {
			if given := plain.Attributes[wanted.Name]; given != nil {
				arguments = append(arguments, argument{l.fields[wanted.Name], given.Expr})
			} else if wanted.Required {
				complete = false
			}
		}
		if complete && len(arguments) == len(plain.Attributes) {
			return arguments, nil, nil
		}
		arguments = nil
	}
	content, diags := body.Content(l.schema)
	for _, wanted := range l.schema.Attributes {
		if given := content.Attributes[wanted.Name]; given != nil {
			arguments = append(arguments, argument{l.fields[wanted.Name], given.Expr})
		}
	}
	return arguments, content.Blocks, diags
}

// argument is an expression, and the index of the field that it goes to.
type argument struct {
	field int
	expr  hcl.Expression
}

// decodeBody fills a spec, in which every block type is a slice.
func decodeBody(body hcl.Body, ctx *hcl.EvalContext, spec reflect.Value) hcl.Diagnostics {
	l := layoutOf(spec)
	arguments, blocks, diags := l.contentOf(body)
	for _, a := range arguments {
		diags = diags.Extend(decodeArgument(a.expr, ctx, spec.Field(a.field)))
	}
	for blockType, all := range blocks.ByType() {
		spec.Field(l.fields[blockType]).Grow(len(all))
	}
	for _, block := range blocks {
		list := spec.Field(l.fields[block.Type])
		list.SetLen(list.Len() + 1)
		inner := list.Index(list.Len() - 1)
		fields := layoutOf(inner).fields
		if i, ok := fields["label"]; ok {
			inner.Field(i).SetString(block.Labels[0])
		}
		if i, ok := fields["def_range"]; ok {
			inner.Field(i).Set(reflect.ValueOf(&block.DefRange).Elem())
		}
		diags = diags.Extend(decodeBody(block.Body, ctx, inner))
	}
	return diags
}

// decodeArgument leaves to gohcl whatever needs converting or is wrong.
func decodeArgument(expr hcl.Expression, ctx *hcl.EvalContext, field reflect.Value) (diags hcl.Diagnostics) {
	switch target := field.Addr().Interface().(type) {
	case *cty.Value:
		*target, diags = expr.Value(ctx)
		return diags
	case *string:
		if v, diags := expr.Value(ctx); !diags.HasErrors() && v.Type() == cty.String && !v.IsNull() {
			*target = v.AsString()
			return diags
		}
	case *bool:
		if v, diags := expr.Value(ctx); !diags.HasErrors() && v.Type() == cty.Bool && !v.IsNull() {
			*target = v.True()
			return diags
		}
	}
	return gohcl.DecodeExpression(expr, ctx, field.Addr().Interface())
}
