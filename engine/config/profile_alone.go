package config

import (
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

// LoadProfile returns a profile, with all that it extends, as a camera without a
// port. If it names no model, there is one camera for each model that the
// configuration names, or else for each that there is. Such a camera lacks the
// settings that only other ones can take. The values are not checked.
func LoadProfile(path, name string, opts Options) ([]Camera, error) {
	s, err := Parse(path)
	if err != nil {
		return nil, err
	}
	opts.NoUnits, opts.Cameras, opts.Unit, opts.Units = true, nil, "", nil
	e := s.newEvaluation(opts)
	if _, err := e.evalConfig(); err != nil {
		return nil, err
	}
	l, models := e.profile(name, hcl.Range{}), e.named
	if l.model != nil {
		models = []*schema.Model{l.model}
	} else if len(models) == 0 {
		models = slices.Collect(e.everyModel())
	}
	var cameras []Camera
	for _, model := range models {
		cameras = append(cameras, e.profileFor(l, model, models))
	}
	if e.failed() {
		return nil, e.err()
	}
	return cameras, nil
}

func (e *evaluation) profileFor(l *layer, model *schema.Model, models []*schema.Model) Camera {
	c := Camera{Name: l.own.profile, Model: model, Baud: l.baud, Timeout: l.timeout, LiveOnly: l.liveOnly, Labels: l.labels}
	m := e.merge(l, model)
	homeless := slices.DeleteFunc(slices.Clone(m.misfits), func(entry entry) bool {
		return entry.null || slices.ContainsFunc(models, func(other *schema.Model) bool { return other != model && fits(other, entry.Setting) })
	})
	for _, entry := range slices.Concat(m.entries, homeless) {
		if entry.late != nil {
			c.PerUnit, c.AwaitsUnit = append(c.PerUnit, e.asWritten(entry, e.scope)), true
		} else {
			c.Settings = append(c.Settings, entry.Setting)
		}
	}
	quiet := checker{report: &report{}, loading: true} // a camera may yet complete a step
	for _, step := range m.steps {
		for _, name := range stepAttributes {
			if attribute := step.attributes[name]; attribute.late != nil {
				c.PerUnit = append(c.PerUnit, e.asWritten(attribute, e.scope))
			}
		}
		if checked, ok := quiet.checkStep(&Camera{Model: model, AllowCalibration: true}, step); ok {
			c.Steps = append(c.Steps, checked)
		}
	}
	return c
}
