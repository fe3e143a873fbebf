package eval

// This file has the rules in which camform's expressions differ from plain HCL.

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
)

const (
	// maxColumns is the size up to which an object may be a row of a table.
	maxColumns    = 100
	maxKeysListed = 12
	longestNumber = 64
)

var (
	decimalForm = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]\d\d?)?$`)
	hexForm     = regexp.MustCompile(`^0[xX][0-9a-fA-F]{1,15}$`)
)

// choose evaluates only the chosen result of a conditional, so the two need not
// have one type: a setting may be raw(3) or "auto".
func choose(e *hclsyntax.ConditionalExpr, ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	switch condition, diags := e.Condition.Value(ctx); {
	case diags.HasErrors() || !condition.IsKnown():
		return cty.DynamicVal, diags
	case condition.IsNull():
		return cty.DynamicVal, unusable(e.Condition.Range(), "a condition must be true or false, not null")
	case condition.True():
		return e.TrueResult.Value(ctx)
	}
	return e.FalseResult.Value(ctx)
}

// column finds a column of a row in any letter case, or says which there are.
func (m *Meter) column(row cty.Value, step hcl.TraverseAttr) (cty.Value, hcl.Diagnostics) {
	found, diags := step.TraversalStep(row)
	if diags.HasErrors() {
		if cell, ok := m.Folder.cell(row, step.Name); ok {
			return cell, nil
		}
	}
	if !diags.HasErrors() || !row.Type().IsObjectType() || length(row) == 0 || length(row) > maxColumns {
		return found, diags
	}
	names := slices.Sorted(maps.Keys(row.Type().AttributeTypes()))
	for i, name := range names {
		if strings.EqualFold(name, step.Name) {
			return row.GetAttr(name), nil
		}
		names[i] = quote(name)
	}
	diags[0].Detail += " It has " + strings.Join(names, ", ") + "."
	return found, diags
}

// toNumber reads text as strictly as a number in a file. It also takes the
// leading zeros that serial numbers have.
func toNumber(text string) (cty.Value, error) {
	switch {
	case hexForm.MatchString(text):
		n, err := strconv.ParseInt(text[2:], 16, 64)
		return cty.NumberIntVal(n), err
	case len(text) <= longestNumber && decimalForm.MatchString(text):
		return cty.ParseNumberVal(text)
	}
	return cty.DynamicVal, fmt.Errorf("a number such as 12, 1.5 or 0x1F is required, not %.40q", text)
}

// checkCall refuses a call whose result would surprise. OpenTofu's replace takes
// "/a+/" for a pattern. Ours does not, and would silently replace nothing.
func checkCall(e *hclsyntax.FunctionCallExpr, args []cty.Value) hcl.Diagnostics {
	part := text(argument(args, 1))
	if e.Name == "replace" && len(part) > 2 && part[0] == '/' && part[len(part)-1] == '/' &&
		!strings.Contains(text(args[0]), part) && regexp.QuoteMeta(part) != part {
		return unusable(e.Range(), "it replaces plain text; for a pattern, use regexreplace without the slashes")
	}
	return nil
}

func unusable(at hcl.Range, why string) hcl.Diagnostics {
	return hcl.Diagnostics{syntax.Errorf(at, "this value cannot be used", "%s%s.", strings.ToUpper(why[:1]), why[1:])}
}
