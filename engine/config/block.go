package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/schema"
)

// block is what a profile or a camera block itself declares, evaluated.
type block struct {
	// profile is the profile's name, or "" for a camera.
	profile string
	// broken marks a block whose model has an error.
	broken  bool
	model   *schema.Model
	modelAt hcl.Range
	baud    int
	baudAt  hcl.Range
	timeout time.Duration
	persist *bool
	labels  map[string]string
	entries []entry
	// sections holds the model of each model section by its name, or nil if it is unknown.
	sections map[string]*schema.Model
	// merged says that the block's settings have been merged for some model, and so are checked.
	merged bool
}

// entry is a setting, or an attribute of a step, on its way from a block to a
// camera. Its Value is zero where it has an error.
type entry struct {
	Setting
	null bool
	// late is its expression, if that waits for the camera's unit.
	late *attribute
	// section and step are as in a declaration.
	section string
	step    *label
	// hidden says that a model section of the same block overrides it.
	hidden bool
}

// name returns the last word of the entry's path.
func (e entry) name() string { return e.Path[strings.LastIndexByte(e.Path, '.')+1:] }

// evalBlock evaluates what cameras and profiles have in common.
func (e *evaluation) evalBlock(b *body, scope *hcl.EvalContext) *block {
	own := &block{labels: e.evalLabels(b.attributes["labels"], scope)}
	a := b.attributes["model"]
	if value := e.value(a, scope); !value.IsNull() {
		if name, ok := e.as(cty.String, value, a); ok {
			own.model, own.modelAt = e.findModel(tidy(name.AsString()), a.at), a.at
		}
		own.broken = own.model == nil
	}
	e.setLink(own, b, scope)
	if a := b.attributes["persist"]; a != nil {
		if text := e.text(a, scope); text != "" {
			// A spreadsheet writes TRUE and FALSE.
			if own.persist = new(!strings.EqualFold(text, "false")); *own.persist && !strings.EqualFold(text, "true") {
				e.errorf(a.at, fmt.Sprintf("persist cannot be %q", text), "It is true or false.")
			}
		}
	}
	if len(b.sections) > 0 {
		own.sections = map[string]*schema.Model{}
	}
	for _, section := range b.sections {
		own.sections[section.name] = e.findModel(section.name, section.at)
	}
	for _, step := range b.emptySteps {
		e.warnf(step.at, "this step is empty, so it is left out", `Give it prompt = "TEXT" or run = "ACTION".`)
	}
	return own
}

// evalSettings evaluates a block's settings. Given a camera's model, it passes
// over the sections for other models, whose cells in a table may well be empty.
func (e *evaluation) evalSettings(own *block, b *body, scope *hcl.EvalContext, model *schema.Model) {
	own.entries = make([]entry, 0, len(b.settings))
	for _, d := range b.settings {
		added := entry{Setting: Setting{Path: d.path, Bank: d.bank, Range: d.value.at, Profile: own.profile}, section: d.section, step: d.step}
		switch {
		case model != nil && e.rank(own, added, model) < 0:
			e.checkReferences(d.value, withSerial(scope, cty.DynamicVal))
			continue
		case !d.value.uses("unit"):
			e.setValue(&added, e.value(d.value, scope))
		case e.checkReferences(d.value, withSerial(scope, cty.DynamicVal)):
			added.late = d.value
		}
		own.entries = append(own.entries, added)
	}
}

// findModel returns nil after an error.
func (e *evaluation) findModel(name string, at hcl.Range) *schema.Model {
	model, err := e.models.find(name)
	if err != nil && !errors.Is(err, errReported) {
		e.errorf(at, "the model is unknown", "%s", sentence(err))
	}
	if model != nil && !slices.Contains(e.named, model) {
		e.named = append(e.named, model)
	}
	return model
}

func (e *evaluation) setLink(l *block, b *body, scope *hcl.EvalContext) {
	a := b.attributes["baud"]
	if baud, ok := e.number(a, scope); ok {
		if baud < 1 || baud > math.MaxInt32 || baud != math.Trunc(baud) {
			e.errorf(a.at, "baud is out of range", "It is a rate such as 9600. Leave it out to have the model's rates tried.")
		} else {
			l.baud, l.baudAt = int(baud), a.at
		}
	}
	a = b.attributes["timeout"]
	if text := e.text(a, scope); text != "" {
		timeout, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
		if l.timeout = timeout; err != nil || timeout < time.Millisecond || timeout > maxTimeout {
			e.errorf(a.at, fmt.Sprintf("timeout cannot be %q", text), timeoutAdvice)
		}
	}
}

func (e *evaluation) setValue(to *entry, value cty.Value) {
	if to.null = value.IsNull(); to.null || !value.IsKnown() {
		return
	}
	converted, ok := eval.SettingValue(value)
	switch {
	case !ok:
		e.errorf(to.Range, to.Path+" cannot be a "+value.Type().FriendlyName(), "A setting is a boolean, a number, a string or raw(N).")
	case len(converted.String()) > maxDetail:
		e.errorf(to.Range, to.Path+" is too long", "It has %d characters.", len(converted.String()))
	default:
		to.Value = converted
	}
}
