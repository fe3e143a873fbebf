package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// order turns the wants into steps, in the way that the model stores.
func (p *planner) order() error {
	if len(p.plan.Changes)+len(p.plan.Sends) == 0 {
		return nil
	}
	switch {
	case p.model.Store == schema.StoreSeparate:
		p.orderSeparate()
	case p.model.Store == schema.StoreFlag:
		p.orderFlag()
	case p.model.Selector != nil && !p.Camera.LiveOnly:
		p.orderBankedCommit()
	default:
		p.orderCommit()
	}
	return p.countSideStore()
}

// orderSeparate proves each value live before it stores any. The link comes
// last, so that a lost connection loses nothing else.
func (p *planner) orderSeparate() {
	part := func(link, stored bool) func(*want) bool {
		return func(w *want) bool {
			return (w.Setting.Access == schema.Link) == link && w.Area.Stored == stored && !w.Setting.Transient()
		}
	}
	live := part(false, false)
	if p.switches {
		p.write(p.goals(func(w *want) bool { return live(w) && !w.Setting.Zone.Banked }))
		p.write(p.goals(func(w *want) bool { return live(w) && w.Setting.Zone.Banked }))
	} else {
		p.write(p.goals(live))
	}
	p.write(p.goals(part(false, true)))
	p.write(p.goals(isTransient))
	p.write(p.goals(part(true, false)))
	p.write(p.goals(part(true, true)))
}

// orderFlag sends each cell once: its stored frame is its live one too.
func (p *planner) orderFlag() {
	p.write(p.goals(func(w *want) bool {
		if w.Area.Stored {
			return true
		}
		stored := p.storedTwin(w)
		if stored != nil {
			stored.Changes = append(stored.Changes, w.Changes...)
		}
		return stored == nil
	}))
}

// orderCommit writes live and then commits once, with the controller held
// throughout where the model has one.
func (p *planner) orderCommit() {
	hold := p.model.Hold
	isOverride := func(w *want) bool { return w.Setting == p.model.PinOverride }
	isLive := func(w *want) bool { return !w.Area.Stored && !isOverride(w) }
	if !slices.ContainsFunc(p.wants, func(w *want) bool { return w.Area.Stored && w.differs }) {
		p.write(p.goals(isOverride))
		last := p.storingOnTheWay()
		p.write(p.goals(func(w *want) bool { return isLive(w) && !last[w] }))
		p.write(p.goals(func(w *want) bool { return isLive(w) && last[w] }))
		return
	}
	commit := p.commitStep(0)
	live := p.goals(func(w *want) bool { return isLive(w) && w.Setting != hold })
	for _, g := range commit.Goals {
		// A commit stores the live bits, also those that the camera takes back afterward.
		if area := g.Setting.Zone.LiveArea(); p.slots[slot{g.Setting, area}] == nil {
			goal := Goal{Setting: g.Setting, Area: area, Pattern: g.Pattern}
			// What the controller left is never taken for a new base, however it reads.
			if g.Setting.Overwritten && len(g.Changes) > 0 {
				goal.Forced = g.Setting.Addresses()
			}
			live = append(live, goal)
		}
	}
	if hold == nil {
		p.foretell(commitWarning)
		p.write(live)
		p.plan.Steps = append(p.plan.Steps, commit)
		return
	}
	held := append(p.goals(isOverride), Goal{Setting: hold, Area: hold.Zone.LiveArea(), Pattern: schema.Pattern{1}})
	p.write(held)
	bases, missing := p.bases()
	if len(missing) == 0 {
		p.foretell(commitWarning)
	} else {
		p.foretell("The camera stores all its settings at once, and some cannot be read while it runs, so it is first reloaded from its EEPROM: unsaved live values that are not declared are lost, but for those that declared ones depend on.")
		live = append(live, p.dependencies(live)...)
		reload := Step{Op: Reload}
		if p.Camera.Unit != "" {
			reload.Needs = missing // for the ledger, so that the next commit needs no reload
		}
		p.plan.Steps = append(p.plan.Steps, reload)
		p.write(held)
	}
	p.write(append(live, bases...))
	release := Step{Goals: p.goals(func(w *want) bool { return w.Setting == hold }), Always: true}
	p.plan.Steps = append(p.plan.Steps, commit, release)
}

const commitWarning = "The camera stores all its settings at once: live values that are not declared are stored too."

// dependencies returns goals that keep what the wants depend on as it is now.
// The rules were checked on that state, and a reload would replace it.
func (p *planner) dependencies(goals []Goal) []Goal {
	state := p.state(copyOf{})
	var kept []Goal
	for _, w := range p.wants {
		for _, s := range w.Setting.Related() {
			isGoal := func(g Goal) bool { return g.Setting == s }
			if s.IsPin() || s.LiveOnly || s.WriteOnly || !s.Exists(state) || slices.ContainsFunc(goals, isGoal) || slices.ContainsFunc(kept, isGoal) {
				continue
			}
			if now, known := state(s); known {
				kept = append(kept, Goal{Setting: s, Area: s.Zone.LiveArea(), Pattern: now})
			}
		}
	}
	return kept
}

// bases returns live goals that give the undeclared overwritten settings their
// recorded values for a commit, or else the cells of those without a record.
func (p *planner) bases() (goals []Goal, missing []schema.Cell) {
	for _, s := range p.model.Settings {
		if !s.Overwritten || p.slots[slot{s, s.Zone.StoredArea(0)}] != nil {
			continue
		}
		if recorded, known := p.recorded(s, s.Zone.StoredArea(0)); known && s.Legal(recorded, nil) {
			goals = append(goals, Goal{Setting: s, Area: s.Zone.LiveArea(), Pattern: recorded})
		} else {
			missing = append(missing, cellsOf(s, s.Zone.LiveArea())...)
		}
	}
	if len(missing) > 0 {
		return nil, missing // the reload brings back the recorded ones too
	}
	return goals, nil
}

// orderBankedCommit selects, writes and commits each bank that changes, and
// ends in the declared one. The selector cannot be read, so it is always sent.
func (p *planner) orderBankedCommit() {
	selector := p.model.Selector
	selectorGoals := p.goals(func(w *want) bool { return w.Setting == selector })
	away := false
	selectBank := func(bank int) {
		step := Step{Bank: bank, Wear: []schema.Cell{WholeEEPROM(bank)}, Always: away && bank == p.liveBank}
		goal := Goal{Setting: selector, Area: selector.Zone.LiveArea(), Pattern: p.model.SelectorFor(bank), Forced: selector.Addresses()}
		if away = bank != p.liveBank; !away {
			for _, g := range selectorGoals {
				goal.Changes = append(goal.Changes, g.Changes...)
			}
		}
		step.Goals = []Goal{goal}
		p.plan.Steps = append(p.plan.Steps, step)
	}
	elsewhere := len(selectorGoals) > 0
	for i := range p.model.Banks {
		bank := (p.liveBank + 1 + i) % len(p.model.Banks)
		commit := p.commitStep(bank)
		if len(commit.Goals) == 0 {
			continue
		}
		goals := slices.Clone(commit.Goals)
		for i, g := range goals {
			goals[i].Area, goals[i].Changes = g.Setting.Zone.LiveArea(), nil
			if w := p.slots[slot{g.Setting, goals[i].Area}]; w != nil && bank == p.liveBank {
				goals[i].Changes = w.Changes
			}
		}
		p.foretell(commitWarning)
		selectBank(bank)
		p.plan.Steps = append(p.plan.Steps, Step{Goals: goals, Bank: bank}, commit)
		elsewhere = bank != p.liveBank
	}
	if elsewhere {
		selectBank(p.liveBank)
	}
	p.write(p.goals(func(w *want) bool { return w.Setting.LiveOnly }))
}

func (p *planner) commitStep(bank int) Step {
	return Step{Op: Commit, Bank: bank, Wear: []schema.Cell{WholeEEPROM(bank)}, Goals: p.goals(func(w *want) bool {
		return w.Area.Stored && w.Area.Bank == bank && w.Setting != p.model.Selector
	})}
}

func (p *planner) write(goals []Goal) {
	if len(goals) > 0 {
		p.plan.Steps = append(p.plan.Steps, Step{Goals: goals})
	}
}

func isTransient(w *want) bool { return w.Setting.Transient() }

func (p *planner) storedTwin(w *want) *want {
	if w.Setting.LiveOnly {
		return nil
	}
	return p.slots[slot{w.Setting, w.Setting.Zone.StoredArea(p.bankOf(w))}]
}
