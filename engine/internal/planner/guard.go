package planner

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/camform/camform/schema"
)

// encode gives every want its bits. What a value means can depend on a declared
// mode, so there are two passes, and the second sees the modes of the first.
func (p *planner) encode() error {
	p.before = schema.Memory{}
	p.eachRelied(func(cell schema.Cell) {
		if value, ok := p.Memory[p.source(cell)]; ok {
			p.before[cell] = value
		}
	})
	p.after = maps.Clone(p.before)
	for pass := range 2 {
		for _, w := range p.wants {
			var state schema.State
			if pass > 0 {
				state = p.state(w.copy)
			}
			var err error
			if w.Pattern, err = w.Setting.Encode(w.value, state); err != nil {
				return p.inCopy(w.copy, err)
			}
			if !w.Setting.WriteOnly {
				w.Setting.Write(p.after, w.Area, w.Pattern)
			}
		}
	}
	return nil
}

// state returns the live state, or a bank's, as the apply will leave it.
func (p *planner) state(in copyOf) schema.State { return p.stateIn(p.after, in, true) }

func (p *planner) stateIn(memory schema.Memory, in copyOf, wanted bool) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		area := p.effectiveArea(s, in)
		if !s.WriteOnly {
			return s.Read(memory, area)
		}
		if w := p.slots[slot{s, area}]; wanted && w != nil && w.Pattern != nil {
			return w.Pattern, true
		}
		return nil, false
	}
}

// guard checks the rules between settings on every copy that is written.
// Access classes were checked with the camera.
func (p *planner) guard() error {
	var copies []copyOf
	declared := map[copyOf][]*schema.Setting{}
	for _, w := range p.wants {
		if p.storesOtherwise(w) {
			return fmt.Errorf("the %s cannot store another %s than the live one", p.model.Name, w.Setting.Path)
		}
		if now, _ := w.Setting.Read(p.before, w.Area); p.FixedRate && w.Setting.Baud && w.Setting.Rate(now) != w.Setting.Rate(w.Pattern) {
			return fmt.Errorf("changing %s would cut the camera off, since this port's rate is set on its server: use rfc2217:// or a local port for that", w.Setting.Path)
		}
		// A restore or an undo answers only for the values that it changes.
		if now, _ := w.Setting.Read(p.before, w.Area); !w.quiet || w.Setting.WriteOnly || !slices.Equal(now, w.Pattern) {
			if declared[w.copy] == nil {
				copies = append(copies, w.copy)
			}
			declared[w.copy] = append(declared[w.copy], w.Setting)
		}
	}
	var errs []error
	var reported []string
	for _, in := range copies {
		for _, problem := range schema.Check(declared[in], p.state(in)) {
			// They also put back bits whose setting has no meaning in the old mode.
			w := p.slots[slot{problem.Setting, p.areaOf(problem.Setting, in)}]
			excused := problem.Kind == schema.WrongMode && w.quiet && !w.Setting.WriteOnly
			if !excused && !slices.Contains(reported, problem.Summary) {
				reported = append(reported, problem.Summary)
				errs = append(errs, p.inCopy(in, problem))
			}
		}
	}
	return errors.Join(errs...)
}

// storesOtherwise reports whether w asks for different live and stored values,
// on a camera that can only store its live value.
func (p *planner) storesOtherwise(w *want) bool {
	twin := p.storedTwin(w)
	return !p.storing.Readable() && !w.ceded && twin != nil && !slices.Equal(twin.Pattern, w.Pattern)
}

func (p *planner) inCopy(in copyOf, err error) error {
	switch {
	case !in.stored:
		return err
	case len(p.model.Banks) > 0 && in.bank != p.startBank && p.startBank != unknownBank:
		return fmt.Errorf("in bank %s, %w", p.model.Banks[in.bank], err)
	}
	return fmt.Errorf("in the stored state, %w", err)
}
