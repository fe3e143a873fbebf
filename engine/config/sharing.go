package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

// The warnings here are about profiles that name no model, and so may serve several or none.

// warnOfSharedNumbers warns where one bare number of a profile reaches models in which it means different things.
func (e *evaluation) warnOfSharedNumbers(drafts []*draft) {
	if len(e.named) < 2 {
		return
	}
	type use struct {
		declared Setting
		models   []*schema.Model
	}
	var uses []*use
	byRange := map[hcl.Range]*use{}
	visited := map[*Setting]bool{} // cameras that add nothing to their profile share one slice
	for _, d := range drafts {
		if len(d.Settings) == 0 || visited[&d.Settings[0]] {
			continue
		}
		visited[&d.Settings[0]] = true
		for _, s := range d.Settings {
			if s.Profile == "" || e.layers[s.Profile].model != nil {
				continue
			}
			u := byRange[s.Range]
			if u == nil {
				u = &use{declared: s}
				uses, byRange[s.Range] = append(uses, u), u
			}
			if !slices.Contains(u.models, d.Model) {
				u.models = append(u.models, d.Model)
			}
		}
	}
	for _, u := range uses {
		e.warnOfNumber(u.declared, u.models)
	}
}

func (e *evaluation) warnOfNumber(declared Setting, models []*schema.Model) {
	differs := false
	for i, a := range models {
		for _, b := range models[:i] {
			differs = differs || a.Setting(declared.Path).NumberDiffers(b.Setting(declared.Path), declared.Value)
		}
	}
	if !differs {
		return
	}
	var scales []string
	for _, model := range models {
		s := model.Setting(declared.Path)
		scale := "The " + model.Name + " takes " + s.Takes()
		if s.Unit != "" {
			scale += " (" + s.Unit + ")"
		}
		if s.Default != nil {
			scale += ", by default " + s.Decode(s.Default, nil).HCL()
		}
		scales = append(scales, clip(scale, maxLineShown)+".")
	}
	e.warnf(declared.Range, fmt.Sprintf("%s = %s does not mean the same on every model of this profile", declared.Path, declared.Value),
		"%s Give each its own value in a section, as in model %q { … }.", strings.Join(scales, " "), models[0].Name)
}

// checkUnusedProfiles checks the profiles that have met no model, against all
// models. These are warnings, since the model may be in a file that is not given.
func (e *evaluation) checkUnusedProfiles() {
	for _, name := range e.profiles.names {
		if l := e.layers[name]; l != nil && !l.broken && !l.own.merged {
			for _, entry := range l.own.entries {
				if entry.section == "" && entry.step == nil && len(e.warnings) < maxRendered {
					e.checkUnused(entry)
				}
			}
		}
	}
}

func (e *evaluation) checkUnused(entry entry) {
	const unused = " No camera uses this profile yet; for one that does, this is an error."
	first := e.modelWith(entry.Setting)
	if first == nil {
		e.warnf(entry.Range, "no model has the setting "+entry.Path+inBank(entry.Bank), "%s"+unused, e.suggestInAnyModel(entry.Path))
		return
	}
	if entry.Value.IsZero() {
		return
	}
	for model := range e.everyModel() {
		if fits(model, entry.Setting) && encode(model.Setting(entry.Path), entry.Value).err == nil {
			return
		}
	}
	problem, _ := errors.AsType[*schema.Problem](encode(first.Setting(entry.Path), entry.Value).err)
	e.warnf(entry.Range, fmt.Sprintf("no model takes %s = %s", entry.Path, entry.Value.HCL()), "%s"+unused, problem.Detail)
}

func inBank(bank string) string {
	if bank == "" {
		return ""
	}
	return fmt.Sprintf(" in bank %q", bank)
}

func (e *evaluation) suggestInAnyModel(path string) string {
	const fallback = "camform schema lists the models and their settings."
	var paths []string
	for model := range e.everyModel() {
		if model.Setting(path) != nil {
			return fallback
		}
		for _, s := range model.Settings {
			paths = append(paths, s.Path)
		}
	}
	return e.suggest(path, paths, fallback)
}
