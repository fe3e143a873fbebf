package config

import (
	"iter"
	"slices"

	"github.com/camform/camform/schema"
)

// This file deals with declarations that a camera's model cannot take. In a
// profile for several models they are no mistake as long as null, or a value
// of the camera's own, exempts the cameras of that model.

// fits reports whether a model has a setting, in the bank that it is declared for.
func fits(model *schema.Model, declared Setting) bool {
	s := model.Setting(declared.Path)
	if s == nil {
		return false
	}
	summary, _ := misplaced(model, s, declared.Bank)
	return summary == ""
}

// sortOut returns those of a block's entries that the model can take, in the
// model's spelling. It also returns the other ones, with the inherited misfits
// that the block does not override.
func (e *evaluation) sortOut(declared, inherited []entry, model *schema.Model) (fitting, misfits []entry) {
	fitting = make([]entry, 0, len(declared))
	exempted := map[settingKey]bool{}
	for _, entry := range declared {
		entry.Setting = canonical(model, entry.Setting)
		if len(inherited) > 0 {
			exempted[entry.key()] = true
		}
		switch {
		case fits(model, entry.Setting) && (entry.Profile == "" || model.Setting(entry.Path).Access != schema.Calibration):
			fitting = append(fitting, entry)
		case !entry.null || e.modelWith(entry.Setting) == nil: // a misspelled name exempts from nothing
			misfits = append(misfits, entry)
		}
	}
	for _, entry := range inherited {
		if !exempted[entry.key()] || entry.null {
			misfits = append(misfits, entry)
		}
	}
	return fitting, misfits
}

func (e *evaluation) refuseMisfits(misfits []entry, model *schema.Model) {
	for _, entry := range misfits {
		if e.full() {
			return
		}
		if other := e.sharedWith(entry, model); other != nil {
			e.errorf(entry.Range, lacks(model, entry.Path), "The %s has it. Move it into a section for that model, as in model %[1]q { … }, "+
				"or set it to null in the cameras that lack it.", other.Name)
		} else if s := e.checker.resolve(model, &entry.Setting); s != nil {
			e.errorf(entry.Range, s.Path+" is calibration, which a profile cannot hold",
				`It is factory data of one unit. Declare it in that camera's block, with allow = ["calibration"].`)
		}
	}
}

// sharedWith returns another model of the configuration for which a profile's entry may be meant, or nil.
func (e *evaluation) sharedWith(entry entry, model *schema.Model) *schema.Model {
	if entry.Profile == "" || entry.section != "" || model.Setting(entry.Path) != nil || e.layers[entry.Profile].model != nil {
		return nil
	}
	if i := slices.IndexFunc(e.named, func(other *schema.Model) bool { return fits(other, entry.Setting) }); i >= 0 {
		return e.named[i]
	}
	return nil
}

// modelWith returns any model that can take a setting, or nil.
func (e *evaluation) modelWith(declared Setting) *schema.Model {
	found, known := e.fitting[declared.key()]
	if !known {
		for model := range e.everyModel() {
			if fits(model, declared) {
				found = model
				break
			}
		}
		e.fitting[declared.key()] = found
	}
	return found
}

// everyModel yields the models in use first, since any other takes time to load.
func (e *evaluation) everyModel() iter.Seq[*schema.Model] {
	return func(yield func(*schema.Model) bool) {
		for _, model := range e.named {
			if !yield(model) {
				return
			}
		}
		for _, name := range slices.Concat(e.models.names, schema.Names()) {
			if model, err := e.models.find(name); err == nil && !slices.Contains(e.named, model) && !yield(model) {
				return
			}
		}
	}
}
