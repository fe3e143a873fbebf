package config

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/schema"
)

// layer is an evaluated profile or camera block. Its attributes include the
// inherited ones; its settings are only its own.
type layer struct {
	parent    *layer
	isProfile bool
	// broken marks a layer whose model or parent has an error.
	broken  bool
	model   *schema.Model
	baud    int
	baudAt  hcl.Range
	timeout time.Duration
	// liveOnly is persist = false.
	liveOnly bool
	entries  []entry
}

// entry is a setting on its way from a block to a camera. Its Value is zero
// where it has an error.
type entry struct {
	Setting
	null bool
	// late is its expression, if that waits for the camera's unit.
	late *attribute
}

// profile returns the profile of that name, evaluating it on first use.
func (e *evaluation) profile(name string, at hcl.Range) *layer {
	if l := e.layers[name]; l != nil {
		return l
	}
	b := e.profiles.byName[name]
	if b == nil {
		e.errorf(at, fmt.Sprintf("there is no profile %q", name), "%s", e.suggest(name, e.profiles.names, oneOf(e.profiles.names)))
		return &layer{broken: true}
	}
	if !e.enter("profile", name, at) {
		return &layer{broken: true}
	}
	defer e.leave()
	l := e.evalLayer(b, "extends", e.scope)
	l.isProfile, e.layers[name] = true, l
	return l
}

// evalLayer evaluates what cameras and profiles have in common.
func (e *evaluation) evalLayer(b *body, parentAttribute string, scope *hcl.EvalContext) *layer {
	l := &layer{}
	if name, ok := e.name(b.attributes[parentAttribute], scope, l); ok {
		parent := e.profile(name, b.attributes[parentAttribute].at)
		*l = *parent
		l.parent, l.isProfile, l.entries = parent, false, nil
	}
	if name, ok := e.name(b.attributes["model"], scope, l); ok {
		e.setModel(l, name, b.attributes["model"].at)
	}
	e.setLink(l, b, scope)
	if a := b.attributes["persist"]; a != nil {
		if text := e.text(a, scope); text != "" {
			// A spreadsheet writes TRUE and FALSE.
			if l.liveOnly = strings.EqualFold(text, "false"); !l.liveOnly && !strings.EqualFold(text, "true") {
				e.errorf(a.at, fmt.Sprintf("persist cannot be %q", text), "It is true or false.")
			}
		}
	}
	l.entries = make([]entry, len(b.settings))
	for i, d := range b.settings {
		l.entries[i].Setting = Setting{Path: d.path, Bank: d.bank, Range: d.value.at}
		if !d.value.uses("unit") {
			e.setValue(&l.entries[i], e.value(d.value, scope))
		} else if e.checkReferences(d.value, withSerial(scope, cty.DynamicVal)) {
			l.entries[i].late = d.value
		}
	}
	return l
}

// name evaluates the name of a model or a profile. An error breaks the layer.
func (e *evaluation) name(a *attribute, scope *hcl.EvalContext, l *layer) (string, bool) {
	value := e.value(a, scope)
	if value.IsNull() {
		return "", false
	}
	value, ok := e.as(cty.String, value, a)
	if !ok {
		l.broken = true
		return "", false
	}
	return tidy(value.AsString()), true
}

func (e *evaluation) setModel(l *layer, name string, at hcl.Range) {
	model, err := e.models.find(name)
	switch {
	case errors.Is(err, errReported):
		l.broken = true
	case err != nil:
		l.broken = true
		e.errorf(at, "the model is unknown", "%s", sentence(err))
	case l.model != nil && l.model != model && l.model.Name != model.Base:
		l.broken = true
		e.errorf(at, "the model differs from the profile's",
			"The profile is for the %s, not the %s. A profile for several models names none.", l.model.Name, model.Name)
	default:
		l.model = model
	}
}

func (e *evaluation) setLink(l *layer, b *body, scope *hcl.EvalContext) {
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

// checkProfiles evaluates every profile, and checks those with a model whether
// or not a camera uses them. Values that use the unit wait for a camera.
func (e *evaluation) checkProfiles() {
	for _, name := range e.profiles.names {
		l := e.profile(name, e.profiles.byName[name].at)
		if l.model == nil || l.broken || e.full() {
			continue
		}
		camera := &Camera{Model: l.model, Baud: l.baud, Settings: settingsOf(e.merge(l, l.model).entries)}
		e.checker.checkBaud(camera, l.baudAt)
		e.checker.checkProfile(camera)
	}
}
