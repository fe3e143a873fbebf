package planner

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/camform/camform/schema"
)

// recall sets out the cells that the wants rely on, as their writes will meet them.
func (p *planner) recall() {
	relied := cellSet{}
	for _, w := range p.wants {
		p.eachRelied(w.Setting, w.copy, relied.add)
	}
	cells := relied.cells()
	p.before = make(schema.Memory, len(cells))
	for _, cell := range cells {
		source := schema.Cell{Area: p.source(p.model.Zone(cell.Zone), cell.Area), Address: cell.Address}
		if value, ok := p.Memory[source]; ok {
			p.before[cell] = value
		}
	}
}

// encode gives every want its bits. What a value means can depend on a declared
// mode, so settings that have modes are encoded again once all the others are.
func (p *planner) encode() error {
	p.after = maps.Clone(p.before)
	for i, w := range p.wants {
		if last := p.wants[max(i-1, 0)]; i > 0 && last.Setting == w.Setting && last.value == w.value {
			p.assign(w, last.Pattern) // the stored twin of a live want
		} else if err := p.encodeIn(nil, w); err != nil {
			return err
		}
	}
	for _, w := range p.wants {
		if len(w.Setting.Modes()) == 0 {
			continue
		}
		if err := p.encodeIn(p.state(w.copy), w); err != nil {
			return err
		}
	}
	return nil
}

func (p *planner) encodeIn(state schema.State, w *want) error {
	pattern, err := w.Setting.Encode(w.value, state)
	if err != nil {
		return p.inCopy(w.copy, err)
	}
	p.assign(w, pattern)
	return nil
}

func (p *planner) assign(w *want, pattern schema.Pattern) {
	if w.Pattern = pattern; !w.Setting.WriteOnly {
		w.Setting.Write(p.after, w.Area, w.Pattern)
	}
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
		if p.FixedRate && w.Setting.Baud && w.Setting.Rate(p.met(w)) != w.Setting.Rate(w.Pattern) {
			return fmt.Errorf("changing %s would cut the camera off, since this port's rate is set on its server: use rfc2217:// or a local port for that", w.Setting.Path)
		}
		// A restore or an undo answers only for the values that it changes.
		if !w.quiet || w.Setting.WriteOnly || !slices.Equal(p.met(w), w.Pattern) {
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

// met returns the bits that the write of a want will meet, or nil if they cannot be read.
func (p *planner) met(w *want) schema.Pattern {
	now, _ := w.Setting.Read(p.before, w.Area)
	return now
}

// storesOtherwise reports whether w asks for different live and stored values,
// on a camera that can only store its live value.
func (p *planner) storesOtherwise(w *want) bool {
	if p.storing.Readable() || w.ceded {
		return false
	}
	twin := p.storedTwin(w)
	return twin != nil && !slices.Equal(twin.Pattern, w.Pattern)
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
