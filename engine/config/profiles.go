package config

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/schema"
)

const maxListedProfiles = 64

// layer is a block laid over the profiles that it inherits from. Its attributes
// include the inherited ones; its settings are only the block's own.
type layer struct {
	own    *block
	parent *layer
	// broken marks a layer whose model or parent has an error.
	broken  bool
	model   *schema.Model
	baud    int
	baudAt  hcl.Range
	timeout time.Duration
	// liveOnly is persist = false.
	liveOnly bool
	labels   map[string]string
}

// stackKey names the result of laying a profile, with what it extends, over a layer.
type stackKey struct{ below, profile *layer }

// profile returns the profile of that name, evaluating it on first use.
func (e *evaluation) profile(name string, at hcl.Range) *layer {
	if l := e.layers[name]; l != nil {
		return l
	}
	b := e.profiles.byName[name]
	if b == nil {
		e.errorf(at, fmt.Sprintf("there is no profile %q", name), "%s", e.suggest(name, e.profiles.names, oneOf(e.profiles.names)))
		return brokenLayer()
	}
	if !e.enter("profile", name, at) {
		return brokenLayer()
	}
	defer e.leave()
	l := e.evalLayer(b, "extends", e.scope)
	l.own.profile, e.layers[name] = name, l
	e.evalSettings(l.own, b, e.scope, nil)
	return l
}

func brokenLayer() *layer { return &layer{own: &block{broken: true}, broken: true} }

// evalLayer evaluates the attributes of a camera or a profile, and lays it over its profiles.
func (e *evaluation) evalLayer(b *body, parentAttribute string, scope *hcl.EvalContext) *layer {
	parent := e.evalParents(b.attributes[parentAttribute], scope)
	own := e.evalBlock(b, scope)
	return e.lay(own, parent, own.modelAt)
}

// evalParents returns the profiles that an attribute names as one layer, or nil.
func (e *evaluation) evalParents(a *attribute, scope *hcl.EvalContext) *layer {
	value := e.value(a, scope)
	if value.IsNull() {
		return nil
	}
	names := []cty.Value{value}
	switch t := value.Type(); {
	case !value.IsKnown():
	case t.IsSetType():
		e.errorf(a.at, "a set of profiles has no order", "Write a list, such as [profile.site, profile.night]. The later profile wins.")
		return brokenLayer()
	case t.IsListType() || t.IsTupleType():
		if names = value.AsValueSlice(); len(names) > maxListedProfiles {
			e.errorf(a.at, "the list has too many profiles", "The limit is %d.", maxListedProfiles)
			return brokenLayer()
		}
	}
	var parents *layer
	for _, name := range names {
		if name.IsNull() {
			continue
		}
		name, ok := e.as(cty.String, name, a)
		if !ok {
			return brokenLayer()
		}
		parents = e.stack(parents, e.profile(tidy(name.AsString()), a.at), a.at)
	}
	return parents
}

// stack lays a profile over the earlier ones of a list. A profile that both
// extend is not laid again, or it would undo what the earlier one has changed.
func (e *evaluation) stack(below, profile *layer, at hcl.Range) *layer {
	if below == nil {
		return profile
	}
	key := stackKey{below, profile}
	if l := e.stacks[key]; l != nil {
		return l
	}
	laid := map[*block]bool{}
	for _, b := range below.blocks() {
		laid[b] = true
	}
	blocks := profile.blocks()
	if !e.afford(16 * (len(laid) + len(blocks))) {
		return brokenLayer()
	}
	for _, b := range blocks {
		if !laid[b] || b == profile.own {
			below = e.lay(b, below, at)
		}
	}
	e.stacks[key] = below
	return below
}

// blocks returns what a layer is made of, from the bottom up.
func (l *layer) blocks() []*block {
	var blocks []*block
	for ; l != nil; l = l.parent {
		blocks = append(blocks, l.own)
	}
	slices.Reverse(blocks)
	return blocks
}

// lay lays a block over parent, which may be nil. A clash of models is reported at.
func (e *evaluation) lay(own *block, parent *layer, at hcl.Range) *layer {
	l := &layer{}
	if parent != nil {
		*l = *parent
	}
	l.own, l.parent, l.broken = own, parent, l.broken || own.broken
	l.timeout, l.labels = cmp.Or(own.timeout, l.timeout), overrideLabels(l.labels, own.labels)
	if own.baud != 0 {
		l.baud, l.baudAt = own.baud, own.baudAt
	}
	if own.persist != nil {
		l.liveOnly = !*own.persist
	}
	if own.model != nil && l.model != nil && e.models.distance(own.model, l.model) < 0 {
		l.broken = true
		e.errorf(at, "the model differs from the profile's",
			"The profile is for the %s, not the %s. A profile for several models names none, and may hold a section for each: model %[1]q { … }.",
			l.model.Name, own.model.Name)
	} else if own.model != nil {
		l.model = own.model
	}
	return l
}

// checkProfiles evaluates every profile, and checks those with a model whether
// or not a camera uses them. So it does with every model section. Values that
// use the unit wait for a camera.
func (e *evaluation) checkProfiles() {
	for _, name := range e.profiles.names {
		l := e.profile(name, e.profiles.byName[name].at)
		if l.broken || e.full() {
			continue
		}
		if l.model != nil {
			e.checkProfile(l, l.model)
		}
		e.checkSections(l.own)
	}
}

func (e *evaluation) checkProfile(l *layer, model *schema.Model) {
	m := e.merge(l, model)
	e.refuseMisfits(m.misfits, model)
	camera := &Camera{Model: model, Baud: l.baud, Settings: settingsOf(m.entries), AllowCalibration: true}
	e.checker.checkBaud(camera, l.baudAt)
	e.checker.checkProfile(camera)
	for _, step := range m.steps {
		// A camera or a later profile may yet bring the action that these limits are for.
		if _, runs := step.given("run"); runs {
			e.checker.checkStep(&Camera{Model: model, AllowCalibration: true}, step)
		}
	}
}

// checkSections checks each model section of a block alone, for its own model.
func (e *evaluation) checkSections(b *block) {
	checked := map[*schema.Model]bool{nil: true}
	for _, model := range b.sections {
		if checked[model] {
			continue
		}
		checked[model] = true
		section := *b
		section.entries = slices.DeleteFunc(slices.Clone(b.entries), func(entry entry) bool { return b.sections[entry.section] != model })
		e.checkProfile(&layer{own: &section}, model)
	}
}
