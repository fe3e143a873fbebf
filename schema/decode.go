package schema

import (
	"reflect"
	"strings"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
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

// decodeBody fills a spec, in which every block type is a slice.
func decodeBody(body hcl.Body, ctx *hcl.EvalContext, spec reflect.Value) hcl.Diagnostics {
	l := layoutOf(spec)
	content, diags := body.Content(l.schema)
	for _, argument := range l.schema.Attributes {
		if attribute := content.Attributes[argument.Name]; attribute != nil {
			diags = diags.Extend(decodeArgument(attribute.Expr, ctx, spec.Field(l.fields[argument.Name])))
		}
	}
	for _, block := range content.Blocks {
		list := spec.Field(l.fields[block.Type])
		list.Grow(1)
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
	}
	return gohcl.DecodeExpression(expr, ctx, field.Addr().Interface())
}
