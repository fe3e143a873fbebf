package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// bankedCommit is how the DXC-990 stores. One command saves all live values
// into a user file, which is a bank. Selecting a file loads it, and writes
// EEPROM too. Nothing can be read, not even which file is in use.
type bankedCommit struct{ ordinary }

// order selects, writes and commits each bank that changes, and ends in the declared one.
func (bankedCommit) order(p *planner) {
	selector := p.model.Selector
	selectorGoals := p.goals(func(w *want) bool { return w.Setting == selector })
	if p.Camera.LiveOnly {
		for _, g := range selectorGoals { // there is one only if the trial may store
			bank := p.model.BankOf(g.Pattern)
			p.plan.Steps = append(p.plan.Steps, Step{Goals: selectorGoals, Bank: bank, Wear: []schema.Cell{WholeEEPROM(bank)}})
		}
		p.writeLive(func(w *want) bool { return w.Setting != selector })
		return
	}
	away := false // another bank than the declared one is selected
	selectBank := func(bank int) {
		step := Step{Bank: bank, Wear: []schema.Cell{WholeEEPROM(bank)}, Always: away && bank == p.liveBank}
		goal := Goal{Setting: selector, Area: selector.Zone.LiveArea(), Pattern: p.model.SelectorFor(bank), Forced: selector.Addresses(), Stores: true}
		if away = bank != p.liveBank; !away {
			for _, g := range selectorGoals {
				goal.Changes = append(goal.Changes, g.Changes...)
			}
		}
		step.Goals = []Goal{goal}
		p.plan.Steps = append(p.plan.Steps, step)
	}
	mustSelect := len(selectorGoals) > 0
	for i := range p.model.Banks {
		bank := (p.liveBank + 1 + i) % len(p.model.Banks) // the declared bank comes last
		commit := p.commitStep(bank)
		if len(commit.Goals) == 0 {
			continue
		}
		goals := slices.Clone(commit.Goals)
		for i, g := range goals {
			goals[i].Area, goals[i].Changes = g.Setting.Zone.LiveArea(), nil
			if w := p.liveWant(g.Setting); w != nil && bank == p.liveBank {
				goals[i].Changes = w.Changes
			}
		}
		p.foretell(commitWarning)
		selectBank(bank)
		p.plan.Steps = append(p.plan.Steps, Step{Goals: goals, Bank: bank}, commit)
		mustSelect = away
	}
	if mustSelect {
		selectBank(p.liveBank)
	}
	p.write(p.goals(func(w *want) bool { return w.Setting.LiveOnly }))
}
