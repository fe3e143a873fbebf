package planner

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
	where := ""
	if w.Area.Stored && s.Zone.Banked && w.copy.bank != p.startBank {
		where = " in bank " + p.model.Banks[w.copy.bank]
	}
	if needs, idle := s.Idle(p.state(w.copy)); idle {
		p.warn("%s%s has no effect in the resulting mode: it needs a state where %s.", s.Path, where, needs)
	}
	if w.overrides {
		p.warn("%s is declared for bank %s and outside the banks. That bank is in use, so its value wins.", s.Path, p.model.Banks[p.bankOf(w)])
	}
	if w.caveat != "" {
		p.warn("%s", w.caveat)
	}
	switch {
	case s.Restart && p.Camera.LiveOnly:
		p.warn("%s takes effect only once it is stored, and persist is false.", s.Path)
	case s.Restart && w.differs && w.Area.Stored:
		p.foretell("%s takes effect after a power cycle.", s.Path)
	case s.LiveOnly && !s.Transient() && !p.Camera.LiveOnly:
		p.warn("%s is never stored: a power cycle resets it.", s.Path)
	}
	if s.Baud && w.differs && p.Camera.Baud != 0 {
		p.foretell("%s changes the rate of the line: update the camera's baud, or leave it out.", s.Path)
	}
}
