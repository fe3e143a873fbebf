package planner

import "github.com/camform/camform/schema"

// Storing is a way in which cameras keep settings over a power cycle. Each has
// a file of its own, and nothing else in the engine asks which one a model has.
type Storing interface {
	// Readable reports whether stored cells can be read. Where they cannot, the
	// camera stores its live values, and the ledger remembers what is known.
	Readable() bool
	// ResetWear returns the single cells that a factory reset may write. It is
	// counted as a write of the whole EEPROM in any case.
	ResetWear(m *schema.Model) []schema.Cell
	// prepare may add to the wants, and mark them, before they are checked and compared.
	prepare(p *planner)
	// order turns the wants into the plan's steps.
	order(p *planner)
}

// StoringOf returns a model's way of storing.
func StoringOf(m *schema.Model) Storing {
	switch {
	case m.Store == schema.StoreSeparate:
		return separateAreas{}
	case m.Store == schema.StoreFlag:
		return storeFlag{}
	case m.Selector != nil:
		return bankedCommit{}
	}
	return heldCommit{}
}

// ordinary has the answers that most ways of storing give.
type ordinary struct{}

func (ordinary) Readable() bool                        { return false }
func (ordinary) ResetWear(*schema.Model) []schema.Cell { return nil }
func (ordinary) prepare(*planner)                      {}

// ReadAt returns the cell whose reading stands for cell: the cell itself, or
// the live one where stored cells cannot be read.
func ReadAt(m *schema.Model, cell schema.Cell) schema.Cell {
	if !StoringOf(m).Readable() {
		cell.Area = schema.Area{Zone: cell.Zone}
	}
	return cell
}

// ReadableAreas returns the copies of a zone that can be read, the live one first.
func ReadableAreas(m *schema.Model, z *schema.Zone) []schema.Area {
	areas := []schema.Area{z.LiveArea()}
	if StoringOf(m).Readable() {
		for bank := range z.Stored {
			areas = append(areas, z.StoredArea(bank))
		}
	}
	return areas
}

const commitWarning = "The camera stores all its settings at once: live values that are not declared are stored too."

// commitStep returns the commit that stores the wants of one bank.
func (p *planner) commitStep(bank int) Step {
	return Step{Op: Commit, Bank: bank, Wear: []schema.Cell{WholeEEPROM(bank)}, Goals: p.goals(func(w *want) bool {
		return w.Area.Stored && w.Area.Bank == bank && w.Setting != p.model.Selector
	})}
}

// write adds a step for goals, if there are any.
func (p *planner) write(goals []Goal) {
	if len(goals) > 0 {
		p.plan.Steps = append(p.plan.Steps, Step{Goals: goals})
	}
}
