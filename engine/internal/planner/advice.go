package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// advise warns of declarations that will not do what they seem to.
func (p *planner) advise() {
	for _, s := range p.unplaced {
		p.warn("%s is not sent: it cannot be set without an EEPROM write, and persist is false.", s.Path)
	}
	banked := false
	for _, w := range p.wants {
		if !w.quiet {
			p.adviseOn(w)
			banked = banked || w.Setting.Zone.Banked
		}
	}
	p.passOnWarnings()
	selector := p.model.Selector
	if selector == nil || selector.WriteOnly {
		return
	}
	if needs, idle := selector.Idle(p.state(copyOf{})); idle && banked {
		p.warn("%s picks the bank only where %s, so the camera may start from another bank.", selector.Path, needs)
	}
	if w := p.liveWant(selector); w != nil && w.differs && !w.quiet {
		p.foretell("Changing %s reloads the live settings of that bank: live values that are neither declared nor stored are lost.", selector.Path)
	}
}

func (p *planner) adviseOn(w *want) {
	s := w.Setting
	if needs, idle := s.Idle(p.state(w.copy)); idle {
		p.warn("%s%s has no effect in the resulting mode: it needs a state where %s.", s.Path, p.inOtherBank(s, w.copy), needs)
	}
	if w.overrides {
		p.warn("%s is declared for bank %s and outside the banks. That bank is in use, so its value wins.", s.Path, p.model.Banks[p.bankOf(w)])
	}
	if w.caveat != "" {
		p.warn("%s", w.caveat)
	}
	switch {
	case s.Overwritten && p.Trial.Holds: // under the hold it takes effect at once
	case s.Restart && p.Camera.LiveOnly:
		p.warn("%s takes effect only once it is stored, and this changes only live values.", s.Path)
	case s.Restart && w.differs && w.Area.Stored:
		p.foretell("%s takes effect after a power cycle.", s.Path)
	case s.LiveOnly && !s.Transient() && !p.Camera.LiveOnly:
		p.warn("%s is never stored: a power cycle resets it.", s.Path)
	}
	if s.Baud && w.differs && p.Camera.Baud != 0 {
		p.foretell("%s changes the rate of the line: update the camera's baud, or leave it out.", s.Path)
	}
}

// inOtherBank returns " in bank NAME" for a copy of s that the camera does not start from, or else "".
func (p *planner) inOtherBank(s *schema.Setting, in copyOf) string {
	if in.stored && s.Zone.Banked && !s.LiveOnly && in.bank != p.startBank {
		return " in bank " + p.model.Banks[in.bank]
	}
	return ""
}

// passOnWarnings gives the warnings of the model file, for each copy that is declared.
func (p *planner) passOnWarnings() {
	var besides []string
	for _, step := range p.Camera.Steps {
		besides = append(besides, step.Run)
	}
	var copies []copyOf
	declared, changed := map[copyOf][]*schema.Setting{}, map[copyOf][]*schema.Setting{}
	for _, w := range p.wants {
		if w.quiet {
			continue
		}
		if w.Setting.Overwritten { // it is declared for the stored copy alone
			besides = append(besides, w.Setting.Path)
		}
		if declared[w.copy] == nil {
			copies = append(copies, w.copy)
		}
		declared[w.copy] = append(declared[w.copy], w.Setting)
		// An SS-11RM's matrix cannot be read. Its factory values are taken to be no change.
		if w.differs && (w.Changes[0].Basis != Unknown || !slices.Equal(w.Pattern, w.Setting.Default)) {
			changed[w.copy] = append(changed[w.copy], w.Setting)
		}
	}
	for _, in := range copies {
		text := func(problem *schema.Problem) string {
			return problem.Summary + p.inOtherBank(problem.Setting, in) + ". " + problem.Detail
		}
		intent := schema.Intent{Declared: declared[in], State: p.state(in), Stored: in.stored, Besides: besides}
		for _, problem := range intent.Warnings() {
			p.warn("%s", text(problem))
		}
		// Those that only a change brings about are of no concern to an audit.
		if intent.Changed = changed[in]; len(intent.Changed) == 0 {
			continue
		}
		for _, problem := range intent.Warnings() {
			if !slices.Contains(p.plan.Advice, text(problem)) {
				p.foretell("%s", text(problem))
			}
		}
	}
}
