package eval

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// pairsPerStep prices go-cty's search for a common type, which compares every element with every other.
const pairsPerStep = 8

// Convert returns v as a value of type t, within the budget.
func (m *Meter) Convert(v cty.Value, t cty.Type) (cty.Value, error) {
	if err := m.weigh(v, 0, 1); err != nil {
		return cty.DynamicVal, err
	}
	return m.convert(v, t)
}

func (m *Meter) convert(v cty.Value, t cty.Type) (cty.Value, error) {
	from := v.Type()
	keyed := from.IsObjectType() || from.IsMapType()
	switch {
	case t == cty.DynamicPseudoType || from.Equals(t):
		return v, nil
	case v.IsNull() || !v.IsKnown():
	case from == cty.String && t == cty.Number:
		return toNumber(v.AsString())
	case from == cty.Number && t == cty.String:
		// go-cty takes a hundred times as long.
		if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact {
			return cty.StringVal(strconv.FormatInt(n, 10)), nil
		}
	case keyed && (t.IsMapType() || t.IsObjectType()):
		return m.convertKeyed(v, t)
	case !keyed && v.CanIterateElements() && (t.IsListType() || t.IsSetType() || t.IsTupleType() && t.Length() == v.LengthInt()):
		return m.convertSequence(v, t)
	}
	return convert.Convert(v, t)
}

func (m *Meter) convertSequence(v cty.Value, t cty.Type) (cty.Value, error) {
	items := v.AsValueSlice()
	for i, element := range items {
		var want cty.Type
		if t.IsTupleType() {
			want = t.TupleElementType(i)
		} else {
			want = t.ElementType()
		}
		var err error
		if items[i], err = m.convert(element, want); err != nil {
			return cty.DynamicVal, fmt.Errorf("element %d: %w", i, err)
		}
	}
	switch {
	case len(items) == 0 || t.IsTupleType() || !cty.CanListVal(items):
		return m.unify(cty.TupleVal(items), t)
	case t.IsSetType():
		// Anything but a string is slow to hash, and long numbers hash alike.
		each := setSteps
		if items[0].Type() != cty.String {
			each += fractionSteps + len(items)/pairsPerStep
		}
		if err := m.weigh(v, 0, each); err != nil {
			return cty.DynamicVal, err
		}
		return cty.SetVal(items), nil
	}
	return cty.ListVal(items), nil
}

func (m *Meter) convertKeyed(v cty.Value, t cty.Type) (cty.Value, error) {
	items := map[string]cty.Value{}
	for it := v.ElementIterator(); it.Next(); {
		key, element := it.Element()
		name, want := key.AsString(), cty.DynamicPseudoType
		switch {
		case t.IsMapType():
			want = t.ElementType()
		case t.HasAttribute(name):
			want = t.AttributeType(name)
		case len(t.OptionalAttributes()) > 0:
			// HCL drops such an attribute, so a misspelled optional one would get its default without a word.
			return cty.DynamicVal, fmt.Errorf("the type has no attribute %.40q; it has %s", name, strings.Join(slices.Sorted(maps.Keys(t.AttributeTypes())), ", "))
		}
		var err error
		if items[name], err = m.convert(element, want); err != nil {
			return cty.DynamicVal, fmt.Errorf("element %.40q: %w", name, err)
		}
	}
	if t.IsMapType() && len(items) > 0 && cty.CanMapVal(items) {
		return cty.MapVal(items), nil
	}
	return m.unify(cty.ObjectVal(items), t)
}

// unify converts a value whose elements differ in type.
func (m *Meter) unify(v cty.Value, t cty.Type) (cty.Value, error) {
	if t.IsCollectionType() {
		if err := m.spend(pairs(v.Type())); err != nil {
			return cty.DynamicVal, err
		}
	}
	return convert.Convert(v, t)
}

// pairs prices finding one type for all the parts of a type.
func pairs(t cty.Type) int { return product(parts(t), parts(t)/pairsPerStep) }

func parts(t cty.Type) int {
	n := 1
	switch {
	case t.IsTupleType():
		for _, element := range t.TupleElementTypes() {
			n += parts(element)
		}
	case t.IsObjectType():
		for _, attribute := range t.AttributeTypes() {
			n += parts(attribute)
		}
	}
	return n
}

// product multiplies costs without overflow.
func product(a, b int) int { return int(min(float64(a)*float64(b), 1<<30)) }
