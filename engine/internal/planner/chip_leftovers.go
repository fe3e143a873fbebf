package planner

// An adjustment of the SS-11RM borrows live values, such as the white balance mode
// and the blemish marker. If its process is killed, the ledger knows only that it
// did not end. The camera's own EEPROM has the values to go back to.

import "github.com/camform/camform/schema"

// hasLeftovers reports whether the live values may still be those of an adjustment.
func (p *planner) hasLeftovers() bool {
	return p.model.Hold != nil && !p.Trial.Adjusting && p.Record.Adjusting()
}

// planLeftovers makes the reload a change, so that a plan shows it and an apply has work.
func (p *planner) planLeftovers() {
	if !p.hasLeftovers() {
		return
	}
	p.warn("An adjustment of this camera was broken off, and may have left live values behind. An apply clears them by a reload from the EEPROM, which also loses other unsaved live values that are not declared.")
	for _, action := range p.model.Actions {
		if action.Run.Discards && !action.Run.Stores {
			p.leftovers = &Change{Setting: action, Area: action.Zone.LiveArea(), Basis: Read, From: schema.Text("needed"), To: schema.Text("done"), Repair: true}
			p.leftovers.TypedFrom, p.leftovers.TypedTo = p.leftovers.From, p.leftovers.To
			p.plan.Changes = append(p.plan.Changes, p.leftovers)
		}
	}
}
