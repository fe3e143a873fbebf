package planner

// A CMA-D3 passes on the DXC-990's white balance area and window only while
// white is tracked (ATW). Its manual says how to set them for one-push white
// balance: go to ATW, send them, and go back. That is a detour.

import (
	"slices"

	"github.com/camform/camform/schema"
)

// detourMode returns the mode that must take a detour for w to be written, or nil.
// A mode that is not declared takes none, since nobody could tell what to go back to.
func (p *planner) detourMode(w *want) *schema.Setting {
	if !p.Costs.Adapter {
		return nil
	}
	mode, _ := w.Setting.Detour(p.state(w.copy))
	return mode
}

// takeDetours moves each goal that needs a detour into a step of its own, behind
// the mode that lets it pass. The step that it came from then sets the declared
// mode, and sends again what that mode may have reset.
func (p *planner) takeDetours() {
	if !p.Costs.Adapter {
		return
	}
	var steps []Step
	for _, step := range p.plan.Steps {
		if step.Op == Write {
			var detour []Goal
			if detour, step.Goals = p.splitDetour(step.Goals); len(detour) > 0 {
				steps = append(steps, Step{Goals: detour, Bank: step.Bank})
			}
		}
		steps = append(steps, step)
	}
	p.plan.Steps = steps
}

func (p *planner) splitDetour(goals []Goal) (detour, rest []Goal) {
	written := func(s *schema.Setting) (schema.Pattern, bool) {
		if i := slices.IndexFunc(goals, func(g Goal) bool { return g.Setting == s }); i >= 0 {
			return goals[i].Pattern, true
		}
		return nil, false
	}
	for _, g := range goals {
		mode, via := g.Setting.Detour(written)
		if mode == nil {
			rest = append(rest, g)
			continue
		}
		if !slices.ContainsFunc(detour, func(g Goal) bool { return g.Setting == mode }) {
			detour = append(detour, Goal{Setting: mode, Area: g.Area, Pattern: via, Forced: mode.Addresses()})
			p.foretell("The camera's adapter takes some settings only in another mode, so %s is %s for a moment.", mode.Path, mode.Decode(via, nil).HCL())
		}
		detour = append(detour, g)
	}
	return detour, rest
}
