package config

import (
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/schema"
)

// This file has the validation blocks of variables.

type validation struct{ condition, message *attribute }

func (s *Source) validationsOf(variable *hclsyntax.Block) []validation {
	r := &s.found
	var all []validation
	for _, block := range variable.Body.Blocks {
		if !strings.EqualFold(block.Type, "validation") {
			r.errorf(block.DefRange(), "a variable block holds no "+block.Type+" block", "%s", r.suggest(block.Type, []string{"validation"},
				"It holds only validation blocks. If this block belongs outside it, a closing } is missing above."))
			continue
		}
		r.hasLabels(block, 0)
		r.hasNoBlocks(block)
		attributes := r.attributesOf(block, []string{"condition", "error_message"})
		if condition, message := attributes["condition"], attributes["error_message"]; condition != nil && message != nil {
			all = append(all, validation{s.guard(condition), s.guard(message)})
		} else if len(attributes) == len(block.Body.Attributes) { // a misspelled one has its own error
			r.errorf(block.DefRange(), "a validation needs a condition and an error_message",
				`Write condition = EXPRESSION, which must be true, and error_message = "TEXT", which is shown where it is not.`)
		}
	}
	return all
}

// validateVariables checks the values of the variables, which may involve other variables and locals.
func (e *evaluation) validateVariables() {
	for _, name := range e.variables.names {
		for _, v := range e.variables.byName[name].validations {
			value := e.value(v.condition, e.scope)
			if value.IsNull() {
				e.errorf(v.condition.at, "the condition is null", "It must be true or false.")
			} else if holds, ok := e.as(cty.Bool, value, v.condition); ok && holds.False() {
				e.errorf(v.condition.at, refusalOf(name, e.scope.Variables["var"].GetAttr(name)), "%s", e.text(v.message, e.scope))
			}
		}
	}
}

func refusalOf(name string, value cty.Value) string {
	if simple, ok := schema.ValueOf(value); ok {
		return "var." + name + " cannot be " + simple.HCL()
	}
	return "var." + name + " cannot take this value"
}
