package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/drivers"
)

const (
	maxCameras = 50_000
	maxFixture = 256
)

// draft is a camera before its unit is settled.
type draft struct {
	Camera
	block, key string // key is its for_each key, or ""
	body       *body
	scope      *hcl.EvalContext
	layer      *layer
	selected   bool
	// listed is its place among the cameras as they are written.
	listed int
	// unitFailed says that its unit attribute has an error.
	unitFailed bool
}

func (d *draft) at(attribute string) hcl.Range {
	if a := d.body.attributes[attribute]; a != nil {
		return a.at
	}
	return d.body.at
}

// focus names the camera in the errors that follow, if its block makes several.
func (e *evaluation) focus(d *draft) {
	if e.instance = nil; d.key != "" {
		e.instance = d
	}
}

// evalCameras returns the selected cameras.
func (e *evaluation) evalCameras(drafts []*draft) []Camera {
	copies := 0
	for _, d := range drafts {
		if e.full() || e.meter.Spent() != nil {
			return nil
		}
		if e.start(d); d.Model != nil && !e.shares(d) {
			copies += e.merge(d.layer.parent, d.Model).size() + len(d.layer.own.entries)
		}
		if copies > maxSettings {
			break
		}
	}
	if e.instance = nil; !e.afford(copies) {
		return nil
	}
	e.selectCameras(drafts)
	cameras := []Camera{}
	taken := map[claim]*draft{}
	for _, d := range drafts {
		if d.Model == nil || e.full() || e.meter.Spent() != nil {
			continue
		}
		if e.finish(d, taken); d.selected {
			cameras = append(cameras, d.Camera)
		}
	}
	e.instance = nil
	return cameras
}

// expand returns a draft for each camera block, or for each key of its for_each.
func (e *evaluation) expand() []*draft {
	var drafts []*draft
	for _, name := range e.cameras.names {
		b := e.cameras.byName[name]
		if b.attributes["for_each"] == nil {
			drafts = append(drafts, &draft{Camera: Camera{Name: name, Range: b.whole}, block: name, body: b, scope: e.scope, listed: len(drafts)})
		}
		instances := e.forEach(b.attributes["for_each"])
		first, listed := len(drafts), e.listedKeys(b.attributes["for_each"], instances)
		if len(drafts)+len(instances) > maxCameras {
			e.errorf(b.at, "there are too many cameras", "The limit is %d.", maxCameras)
			return nil
		}
		for _, key := range slices.Sorted(maps.Keys(instances)) {
			each := cty.ObjectVal(map[string]cty.Value{"key": cty.StringVal(key), "value": instances[key]})
			d := &draft{Camera: Camera{Name: fmt.Sprintf("%s[%q]", name, key), Range: b.whole}, block: name, key: key, body: b, scope: with(e.scope, "each", each)}
			if d.listed = len(drafts); slices.Contains(listed, key) {
				d.listed = first + slices.Index(listed, key)
			}
			if other := e.cameras.byName[d.Name]; other != nil {
				e.twice("camera "+d.Name, b.at, other.at)
			}
			drafts = append(drafts, d)
		}
	}
	return drafts
}

// listedKeys returns the keys of for_each as they are written, following a local
// or a variable's default. It spares the work for more cameras than a fixture holds.
func (e *evaluation) listedKeys(a *attribute, instances map[string]cty.Value) []string {
	if len(instances) < 2 || len(instances) > maxFixture || e.failed() {
		return nil
	}
	for ; a != nil; a = e.definition(a) {
		if keys := distinct(e.meter.ListedKeys(a.expr, e.scope)); slices.Equal(slices.Sorted(slices.Values(keys)), slices.Sorted(maps.Keys(instances))) {
			return keys
		}
	}
	return nil
}

// definition returns the local or the variable's default that an attribute only names, or nil.
func (e *evaluation) definition(a *attribute) *attribute {
	if len(a.references) != 1 || len(a.references[0]) != 2 || a.references[0].SourceRange() != a.expr.Range() {
		return nil
	}
	switch name := member(a.references[0]); a.references[0].RootName() {
	case "local":
		return e.locals.byName[name]
	case "var":
		return e.variables.byName[name].defaultValue
	}
	return nil
}

func distinct(keys []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(keys, func(key string) bool {
		twice := seen[key]
		seen[key] = true
		return twice
	})
}

func (e *evaluation) forEach(a *attribute) map[string]cty.Value {
	value := e.value(a, e.scope)
	if a == nil || !value.IsKnown() {
		return nil
	}
	if value.IsNull() || !value.CanIterateElements() {
		e.errorf(a.at, "for_each cannot take this value", "It takes a map, or a set or list of strings.")
		return nil
	}
	keyed := value.Type().IsMapType() || value.Type().IsObjectType()
	instances := map[string]cty.Value{}
	for it := value.ElementIterator(); it.Next(); {
		key, element := it.Element()
		if !keyed {
			key = element
		}
		if key.IsKnown() && !key.Type().IsPrimitiveType() || key.IsNull() {
			e.errorf(a.at, "for_each needs a name for each camera",
				"It takes a map, or a set or list of strings. Turn a table into a map by a column that names its rows: "+
					`for_each = { for row in csvdecode(file("cameras.csv")) : row.name => row }.`)
			return nil
		}
		key, ok := e.as(cty.String, key, a)
		if !ok {
			e.unknown(a)
			return nil
		}
		switch _, twice := instances[key.AsString()]; {
		case twice:
			e.errorf(a.at, fmt.Sprintf("for_each has %q twice", key.AsString()), "Each camera needs a key of its own.%s", see(e.rowsOf(a, key)))
		case !isName(key.AsString()):
			e.errorf(a.at, fmt.Sprintf("for_each has the key %q", key.AsString()), "A key has 1 to %d characters, none of them a control character.%s", maxName, see(e.rowsOf(a, element)))
		default:
			instances[key.AsString()] = element
		}
	}
	return instances
}

// start evaluates all that does not depend on the unit. It leaves the model
// nil where the camera cannot be checked any further.
func (e *evaluation) start(d *draft) {
	e.focus(d)
	e.meter.AddCamera()
	l := e.evalLayer(d.body, "profile", d.scope)
	e.evalSettings(l.own, d.body, d.scope, l.model)
	d.layer, d.Baud, d.Timeout, d.LiveOnly, d.Labels = l, l.baud, l.timeout, l.liveOnly, l.labels
	e.evalUnit(d)
	e.evalAllow(d)
	switch {
	case l.broken:
	case l.model == nil:
		e.errorf(d.body.at, "the camera has no model", `Add model = "NAME", or a profile that has one. camform schema lists the models.`)
	default:
		d.Model = l.model
	}
}

func (e *evaluation) evalAllow(d *draft) {
	a := d.body.attributes["allow"]
	list, ok := e.as(cty.List(cty.String), e.value(a, d.scope), a)
	if !ok {
		return
	}
	for _, class := range list.AsValueSlice() {
		if d.AllowCalibration = true; class.IsNull() || !strings.EqualFold(class.AsString(), "calibration") {
			e.errorf(a.at, "this cannot be allowed", `The one thing to allow is "calibration". Prohibited bits are never written.`)
		}
	}
}

// shares reports whether a camera's settings are just those of its profile.
func (e *evaluation) shares(d *draft) bool {
	return !slices.ContainsFunc(d.layer.own.entries, func(entry entry) bool { return entry.step == nil }) && !e.merge(d.layer.parent, d.Model).late
}

// claim is a port, or a unit of a model, which only one camera can have.
type claim struct{ port, model, unit string }

// finish evaluates the rest of a camera and checks it.
func (e *evaluation) finish(d *draft, taken map[claim]*draft) {
	e.focus(d)
	e.meter.AddCamera()
	unit := e.unitOf(d)
	e.checker.checkBaud(&d.Camera, d.layer.baudAt)
	if e.evalPort(d, unit) {
		e.claim(d, taken, claim{port: drivers.PortIdentity(d.Port)}, "port", d.Port)
	}
	// A unit that is named for this run may have moved from another camera's port.
	if d.Unit != "" && (d.selected || e.opts.Unit == "" && len(e.opts.Units) == 0) {
		e.claim(d, taken, claim{model: d.Model.Name, unit: d.Unit}, "unit", d.Unit)
	}
	base := e.merge(d.layer.parent, d.Model)
	settings, steps := e.entriesFor(d.layer.own, d.Model)
	if shared, checked := base.settings[d.LiveOnly]; checked && len(settings) == 0 {
		d.Settings = shared
	} else {
		entries, misfits := e.override(base, settings, d.Model)
		e.refuseMisfits(misfits, d.Model)
		e.finishSettings(d, entries, unit)
		if len(settings) == 0 && !base.late {
			base.settings[d.LiveOnly] = d.Settings
		}
	}
	for _, step := range e.overrideSteps(base.steps, steps) {
		for _, name := range stepAttributes {
			if attribute := step.attributes[name]; attribute.late != nil {
				step = step.with(e.withUnit(attribute, d, unit))
			}
		}
		if checked, ok := e.checker.checkStep(&d.Camera, step); ok {
			d.Steps = append(d.Steps, checked)
		}
	}
}

func (e *evaluation) finishSettings(d *draft, entries []entry, unit unitScope) {
	d.Settings = make([]Setting, 0, len(entries))
	for _, entry := range entries {
		if entry.late != nil {
			entry, d.AwaitsUnit = e.withUnit(entry, d, unit), unit.pretended
		}
		if !entry.null {
			d.Settings = append(d.Settings, entry.Setting)
		}
	}
	e.checker.checkSettings(&d.Camera)
	// The placeholder may have left some without a value.
	d.Settings = slices.Clip(slices.DeleteFunc(d.Settings, func(s Setting) bool { return s.Value.IsZero() }))
}

// evalPort reports whether the camera has a port that others must not have.
func (e *evaluation) evalPort(d *draft, unit unitScope) bool {
	a := d.body.attributes["port"]
	usesUnit := a != nil && a.uses("unit")
	var value cty.Value
	if usesUnit {
		value = e.lateValue(a, d.scope, unit)
	} else {
		value = e.value(a, d.scope)
	}
	if text, ok := e.as(cty.String, value, a); ok {
		d.Port = tidy(text.AsString())
	} else if !value.IsNull() {
		return false
	}
	return e.checker.checkPort(&d.Camera, d.at("port")) && (!usesUnit || !unit.pretended)
}

func (e *evaluation) claim(d *draft, taken map[claim]*draft, c claim, attribute, value string) {
	first := taken[c]
	if first == nil {
		taken[c] = d
		return
	}
	e.instance = nil // the detail names both
	e.errorf(d.at(attribute), fmt.Sprintf("two cameras have the %s %s", attribute, value),
		"They are %s (%s) and %s (%s). Each camera needs a %s of its own.", first.Name, e.originOf(first, attribute), d.Name, e.originOf(d, attribute), attribute)
	e.focus(d)
}

// originOf names the row that a camera is made from, or else the line of an attribute.
func (e *evaluation) originOf(d *draft, attribute string) string {
	row, _, _ := strings.Cut(e.rowOf(d), ", which starts")
	return cmp.Or(row, place(d.at(attribute)))
}
