package config

import (
	"errors"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

type encodingKey struct {
	setting *schema.Setting
	value   schema.Value
}

// encoding is a value's bits where no mode is known.
type encoding struct {
	pattern schema.Pattern
	err     error
	// byMode says that a mode may change the outcome.
	byMode bool
}

func (k *checker) encode(s *schema.Setting, value schema.Value) encoding {
	key := encodingKey{s, value}
	enc, known := k.encodings[key]
	if !known {
		enc = encode(s, value)
		if k.encodings == nil {
			k.encodings = map[encodingKey]encoding{}
		}
		k.encodings[key] = enc
	}
	return enc
}

func encode(s *schema.Setting, value schema.Value) encoding {
	p, err := s.Encode(value, nil)
	return encoding{p, err, len(s.Modes()) > 0 && (err != nil || s.Exact(p) != s.Decode(p, nil))}
}

// view is the declared state of the top level, or of one bank.
type view struct {
	settings []*schema.Setting
	values   map[*schema.Setting]viewed
}

type viewed struct {
	declared *Setting
	encoding
}

func (v *view) state(s *schema.Setting) (schema.Pattern, bool) {
	p := v.values[s].pattern
	return p, p != nil
}

// views returns the view of the top level, under "", and of each declared bank.
// A bank sees what all banks share, and the whole top level if it is the
// active one.
func (k *checker) views(model *schema.Model, settings []Setting) map[string]*view {
	top := &view{make([]*schema.Setting, 0, len(settings)), make(map[*schema.Setting]viewed, len(settings))}
	views := map[string]*view{"": top}
	for i := range settings {
		declared := &settings[i]
		if declared.Only != "" {
			continue
		}
		if views[declared.Bank] == nil {
			views[declared.Bank] = &view{values: map[*schema.Setting]viewed{}}
		}
		s, value := model.Setting(declared.Path), viewed{declared: declared}
		if !declared.Value.IsZero() {
			value.encoding = k.encode(s, declared.Value)
		}
		views[declared.Bank].add(s, value)
	}
	top.applyModes()
	for name, bank := range views {
		if bank == top {
			continue
		}
		selector, known := top.state(model.Selector)
		active := known && model.Banks[model.BankOf(selector)] == name
		for _, s := range top.settings {
			if bank.values[s].declared == nil && (active || !s.Zone.Banked) {
				bank.add(s, top.values[s])
			}
		}
		bank.applyModes()
	}
	return views
}

func (v *view) add(s *schema.Setting, value viewed) {
	v.settings, v.values[s] = append(v.settings, s), value
}

// applyModes encodes again the values whose meaning depends on a mode.
func (v *view) applyModes() {
	for _, s := range v.settings {
		if value := v.values[s]; value.byMode {
			value.pattern, value.err = s.Encode(value.declared.Value, v.state)
			v.values[s] = value
		}
	}
}

// checkRules checks the values and the rules between them, view by view. It
// leaves out the problems that excused, which may be nil, accepts.
func (k *checker) checkRules(c *Camera, excused func(*schema.Problem) bool) {
	views := k.views(c.Model, c.Settings)
	for _, name := range slices.Sorted(maps.Keys(views)) {
		v := views[name]
		for _, s := range v.settings {
			value := v.values[s]
			k.refuse(value.declared.Range, value.err)
		}
		for _, problem := range schema.Check(v.settings, v.state) {
			if excused == nil || !excused(problem) {
				k.refuse(v.values[problem.Setting].declared.Range, problem)
			}
		}
	}
	if k.loading && excused == nil { // a profile alone is only part of a camera's state
		k.adviseOnSettings(c, views)
	}
}

// refuse reports an error of package schema, if there is one.
func (r *report) refuse(at hcl.Range, err error) {
	if problem, ok := errors.AsType[*schema.Problem](err); ok {
		r.errorf(at, problem.Summary, "%s", problem.Detail)
	} else if err != nil {
		r.errorf(at, "this value cannot be used", "%s", sentence(err))
	}
}
