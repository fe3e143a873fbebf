package config

import (
	"fmt"
	"maps"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

const maxLabels = 100

// evalLabels returns a block's own labels. One that is null is empty.
func (e *evaluation) evalLabels(a *attribute, scope *hcl.EvalContext) map[string]string {
	value := e.value(a, scope)
	if value.IsNull() || !value.IsKnown() {
		return nil
	}
	if t := value.Type(); !t.IsObjectType() && !t.IsMapType() || value.LengthInt() > maxLabels {
		e.errorf(a.at, "labels cannot take this value", `It is a map of at most %d texts, such as labels = { location = "Hall 2" }.`, maxLabels)
		return nil
	}
	value, ok := e.as(cty.Map(cty.String), value, a)
	if !ok {
		return nil
	}
	labels := map[string]string{}
	for it := value.ElementIterator(); it.Next(); {
		key, text := it.Element()
		name := tidy(key.AsString())
		if labels[name] = ""; !text.IsNull() {
			labels[name] = tidy(text.AsString())
		}
		if !isName(name) || len(labels[name]) > maxDetail {
			e.errorf(a.at, fmt.Sprintf("the label %q cannot be used", name),
				"Its name has 1 to %d characters, none of them a control character, and its text at most %d.", maxName, maxDetail)
		}
	}
	return labels
}

// overrideLabels returns the inherited labels with a block's own, and without the empty ones.
func overrideLabels(inherited, own map[string]string) map[string]string {
	if len(own) == 0 {
		return inherited
	}
	labels := make(map[string]string, len(inherited)+len(own))
	maps.Copy(labels, inherited)
	maps.Copy(labels, own)
	maps.DeleteFunc(labels, func(_, text string) bool { return text == "" })
	return labels
}
