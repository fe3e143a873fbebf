package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

var lineAttributes = []string{"serial_pattern", "same_camera", "order"}

// evalLine evaluates the line block. Its orders hold only the selected cameras.
func (e *evaluation) evalLine(drafts []*draft) Line {
	line := Line{Listed: selectedNames(slices.SortedStableFunc(slices.Values(drafts), func(a, b *draft) int { return a.listed - b.listed }))}
	block := e.line.byName[""]
	if block == nil {
		return line
	}
	line.SerialPattern = e.evalSerialPattern(block.attributes["serial_pattern"])
	a := block.attributes["same_camera"]
	switch text := e.text(a, e.scope); strings.ToLower(text) {
	case "fail":
		line.FailSameCamera = true
	case "warn", "":
	default:
		e.errorf(a.at, fmt.Sprintf("same_camera cannot be %q", text), `It is "warn" or "fail".`)
	}
	a = block.attributes["order"]
	switch value := e.value(a, e.scope); {
	case value.IsNull() || !value.IsKnown():
	case value.Type() == cty.String && strings.EqualFold(tidy(value.AsString()), "natural"):
		line.NaturalOrder = true
	case !value.Type().IsListType() && !value.Type().IsTupleType():
		e.errorf(a.at, "order cannot take this value", `It is "natural", or a list that names each camera once, such as ["top", "middle", "bottom"].`)
	default:
		if list, ok := e.as(cty.List(cty.String), value, a); ok {
			line.Order = selectedNames(e.ordered(drafts, list.AsValueSlice(), a))
		}
	}
	return line
}

func selectedNames(drafts []*draft) []string {
	var names []string
	for _, d := range drafts {
		if d.selected {
			names = append(names, d.Name)
		}
	}
	return names
}

func (e *evaluation) evalSerialPattern(a *attribute) *regexp.Regexp {
	value, ok := e.as(cty.String, e.value(a, e.scope), a)
	if !ok || value.AsString() == "" {
		return nil
	}
	text := value.AsString()
	if len(text) > maxDetail {
		e.errorf(a.at, "serial_pattern is too long", "It has at most %d characters.", maxDetail)
		return nil
	}
	pattern, err := regexp.Compile(text)
	if err != nil {
		e.errorf(a.at, "serial_pattern is not a regular expression", `%s For an A and five digits, write "^A[0-9]{5}$".`, sentence(err))
	} else if !strings.Contains(text, "^") || !strings.Contains(text, "$") {
		e.warnf(a.at, "serial_pattern also passes longer scans", "It is looked for anywhere in a scan. To match the whole scan, start it with ^ and end it with $.")
	}
	return pattern
}

// ordered returns the cameras that order names. One that for_each has made also
// answers to its key, where no other camera does.
func (e *evaluation) ordered(drafts []*draft, names []cty.Value, a *attribute) []*draft {
	byName := map[string][]*draft{}
	for _, d := range drafts {
		if d.key != "" {
			for _, name := range []string{d.key, d.block + "[" + d.key + "]"} {
				byName[name] = append(byName[name], d)
			}
		}
	}
	for _, d := range drafts {
		byName[d.Name] = []*draft{d}
	}
	var order []*draft
	named := map[*draft]bool{}
	for _, element := range names {
		name := ""
		if !element.IsNull() {
			name = tidy(element.AsString())
		}
		switch found := byName[name]; {
		case len(found) == 0 && e.failed(): // an error may have kept the camera from being made, or this list is already refused
		case len(found) == 0:
			e.errorf(a.at, fmt.Sprintf("order names %q, which is not a camera", name), "%s", e.suggestCamera(name, drafts))
		case len(found) > 1:
			e.errorf(a.at, fmt.Sprintf("order names %q, which fits several cameras", name), "Write the whole name, such as %q.", found[0].Name)
		case named[found[0]]:
			e.errorf(a.at, "order names "+found[0].Name+" twice", "It names each camera once, in the order of the scans.")
		default:
			named[found[0]], order = true, append(order, found[0])
		}
	}
	var missing []string
	for _, d := range drafts {
		if !named[d] {
			missing = append(missing, d.Name)
		}
	}
	if len(missing) > 0 && len(order) == len(names) {
		e.errorf(a.at, "order leaves out "+joined(missing), "It names each camera once, in the order of the scans.")
	}
	return order
}
