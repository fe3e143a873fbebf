package eval

// This file has the functions on collections that go-cty lacks.

import (
	"errors"
	"fmt"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

var errNullElement = errors.New("an element is null")

func sum(list cty.Value) (cty.Value, error) {
	if list.LengthInt() == 0 {
		return cty.NilVal, errors.New("the list is empty")
	}
	total := cty.Zero
	for _, n := range list.AsValueSlice() {
		if n.IsNull() {
			return cty.NilVal, errNullElement
		}
		total = total.Add(n)
	}
	return total, nil
}

// verdict returns alltrue for false and anytrue for true: the answer as soon as
// one element gives it. A null element counts as false.
func verdict(decisive bool) function.Function {
	return unary(cty.List(cty.Bool), func(list cty.Value) (cty.Value, error) {
		for _, element := range list.AsValueSlice() {
			if element.RawEquals(cty.True) == decisive {
				return cty.BoolVal(decisive), nil
			}
		}
		return cty.BoolVal(!decisive), nil
	})
}

func one(list cty.Value) (cty.Value, error) {
	switch t := list.Type(); {
	case !t.IsListType() && !t.IsTupleType() && !t.IsSetType():
		return cty.NilVal, errors.New("it takes a list or a set")
	case list.LengthInt() == 0:
		return cty.NullVal(cty.DynamicPseudoType), nil
	case list.LengthInt() > 1:
		return cty.NilVal, fmt.Errorf("the list has %d elements, and may have at most one", list.LengthInt())
	}
	return list.AsValueSlice()[0], nil
}

var indexOf = function.New(&function.Spec{
	Params: []function.Parameter{{Name: "list", Type: cty.DynamicPseudoType}, {Name: "value", Type: cty.DynamicPseudoType}},
	Type:   function.StaticReturnType(cty.Number),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		if t := args[0].Type(); !t.IsListType() && !t.IsTupleType() {
			return cty.NilVal, errors.New("it takes a list")
		}
		for i, element := range args[0].AsValueSlice() {
			if element.Equals(args[1]).True() {
				return cty.NumberIntVal(int64(i)), nil
			}
		}
		return cty.NilVal, errors.New("the list does not hold the value")
	},
})
