package planner

import (
	"slices"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

// Batch is the work on the goals of one Write step.
type Batch struct {
	model  *schema.Model
	costs  drivers.Costs
	Goals  []Goal
	wanted map[schema.Cell]bitsOf
	// Forced are the cells to write whatever they read as. The writer removes
	// a cell once its write is confirmed, and adds one whose store is in doubt.
	Forced map[schema.Cell]bool
}

type bitsOf struct{ mask, value uint16 }

// NewBatch starts the work on goals.
func NewBatch(m *schema.Model, costs drivers.Costs, goals []Goal) *Batch {
	b := &Batch{model: m, costs: costs, Goals: goals, wanted: map[schema.Cell]bitsOf{}, Forced: map[schema.Cell]bool{}}
	for _, g := range goals {
		for i, f := range g.Setting.Fields {
			cell := schema.Cell{Area: g.Area, Address: f.Address}
			b.wanted[cell] = bitsOf{b.wanted[cell].mask | f.Mask, f.Put(b.wanted[cell].value, g.Pattern[i])}
		}
		for _, address := range g.Forced {
			b.Forced[schema.Cell{Area: g.Area, Address: address}] = true
		}
	}
	return b
}

// Needs returns the cells that Frames must find in memory.
func (b *Batch) Needs() []schema.Cell {
	var needs []schema.Cell
	for _, g := range b.Goals {
		for _, cell := range cellsOf(g.Setting, g.Area) {
			if g.Setting.Zone.Readable(cell.Address) {
				needs = append(needs, ReadAt(b.model, cell))
			}
		}
	}
	return needs
}

// ForceUnreadable has the live cells that cannot be read sent once more.
func (b *Batch) ForceUnreadable() {
	for _, g := range b.Goals {
		for _, address := range g.Forced {
			if !g.Area.Stored && !g.Setting.Zone.Readable(address) {
				b.Forced[schema.Cell{Area: g.Area, Address: address}] = true
			}
		}
	}
}

// Pending returns the addresses of a goal that are not known to hold its value.
func (b *Batch) Pending(g Goal, memory schema.Memory) []int {
	var pending []int
	for _, address := range g.Setting.Addresses() {
		cell := schema.Cell{Area: g.Area, Address: address}
		now, known := memory[ReadAt(b.model, cell)]
		if b.Forced[cell] || g.Setting.Zone.Readable(address) && (!known || (now^b.wanted[cell].value)&g.Setting.Mask(address) != 0) {
			pending = append(pending, address)
		}
	}
	slices.Sort(pending)
	return pending
}

// Frames returns the writes that are still to be made: the fastest that the
// limits allow, modes first.
func (b *Batch) Frames(memory schema.Memory) []drivers.Frame {
	runs := map[schema.Area][]run{}
	var areas []schema.Cell
	var changing []Goal
	for _, g := range b.Goals {
		if pending := b.Pending(g, memory); len(pending) > 0 {
			runs[g.Area] = append(runs[g.Area], b.runsOf(g, pending)...)
			areas = append(areas, schema.Cell{Area: g.Area})
			changing = append(changing, g)
		}
	}
	var frames []drivers.Frame
	byArea(areas, nil, func(area schema.Area, _ []int) {
		z := b.model.Zone(area.Zone)
		var free, fixed []run
		for _, r := range mergeOverlaps(runs[area]) {
			if z.Sequence(r.first) != nil {
				fixed = append(fixed, r)
			} else {
				free = append(free, r)
			}
		}
		bridges := func(gap run) bool { return !area.Stored && b.canBridge(z, gap, memory) }
		for _, r := range append(cheapest(free, b.costs.MaxWrite, b.costs.Write, b.costs.WriteCell, bridges), fixed...) {
			frames = append(frames, b.frame(z, area, r, memory))
		}
	})
	return modesFirst(b.model, frames, changing)
}

// runsOf returns the runs of a goal's cells that must not be split over frames.
// A sequence or a live value goes whole, so that the camera never acts on half of
// it. Of a stored value only the changed cells go, to spare the EEPROM.
func (b *Batch) runsOf(g Goal, pending []int) []run {
	if sequence := g.Setting.Zone.Sequence(pending[0]); sequence != nil {
		return []run{{sequence.First, sequence.First + sequence.Count - 1}}
	}
	if cells := cellsOf(g.Setting, g.Area); !g.Area.Stored && len(cells) <= b.costs.MaxWrite {
		pending = nil
		for _, cell := range cells {
			pending = append(pending, cell.Address)
		}
	}
	var runs []run
	for _, address := range pending {
		if last := len(runs) - 1; last >= 0 && runs[last].last == address-1 && runs[last].count() < b.costs.MaxWrite {
			runs[last].last = address
		} else {
			runs = append(runs, run{address, address})
		}
	}
	return runs
}

func mergeOverlaps(runs []run) []run {
	slices.SortFunc(runs, func(a, b run) int { return a.first - b.first })
	var merged []run
	for _, r := range runs {
		if last := len(merged) - 1; last >= 0 && r.first <= merged[last].last {
			merged[last].last = max(merged[last].last, r.last)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// canBridge reports whether two live frames may be joined by writing the cells
// between them back as they were read. That is safe only for plain settings that
// the camera cannot have changed since.
func (b *Batch) canBridge(z *schema.Zone, gap run, memory schema.Memory) bool {
	for address := gap.first; address <= gap.last; address++ {
		if _, known := memory[schema.Cell{Area: z.LiveArea(), Address: address}]; !known || len(z.At(address)) == 0 {
			return false
		}
		for _, s := range z.At(address) {
			if s.Access != schema.Plain || s.WriteOnly || s == b.model.Selector || s.Moves(nil) || s.Pin(liveState(memory)) != nil {
				return false
			}
		}
	}
	return true
}

// frame keeps every bit that is not wanted as it was read. The exception is the
// bit of a running action: writing it back as 1 would start the action again.
func (b *Batch) frame(z *schema.Zone, area schema.Area, r run, memory schema.Memory) drivers.Frame {
	frame := drivers.Frame{Area: area, First: r.first, Values: make([]uint16, r.count())}
	for i := range frame.Values {
		cell := schema.Cell{Area: area, Address: r.first + i}
		var value uint16
		if z.Readable(cell.Address) {
			value = memory[ReadAt(b.model, cell)]
		}
		if !area.Stored {
			value &^= z.ActionBits(cell.Address)
		}
		frame.Values[i] = value&^b.wanted[cell].mask | b.wanted[cell].value
	}
	return frame
}

// Covers reports whether a frame writes a cell of a goal.
func Covers(frame drivers.Frame, g Goal) bool {
	return frame.Area == g.Area && slices.ContainsFunc(g.Setting.Fields, func(f schema.Field) bool {
		return f.Address >= frame.First && f.Address < frame.First+len(frame.Values)
	})
}

// Cells returns the cells that a frame writes.
func Cells(frame drivers.Frame) []schema.Cell {
	cells := make([]schema.Cell, len(frame.Values))
	for i := range cells {
		cells[i] = schema.Cell{Area: frame.Area, Address: frame.First + i}
	}
	return cells
}

// modesFirst moves each frame behind those that hold the modes, and the
// selector, that its goals depend on.
func modesFirst(m *schema.Model, frames []drivers.Frame, changing []Goal) []drivers.Frame {
	holding := map[*schema.Setting][]int{}
	modes := make([][]*schema.Setting, len(frames))
	for _, g := range changing {
		for i, frame := range frames {
			if Covers(frame, g) {
				holding[g.Setting] = append(holding[g.Setting], i)
				modes[i] = append(modes[i], g.Setting.Modes()...)
				if g.Setting.Zone.Banked {
					modes[i] = append(modes[i], m.Selector)
				}
			}
		}
	}
	var ordered []drivers.Frame
	visited := make([]bool, len(frames))
	var visit func(int)
	visit = func(i int) {
		if visited[i] {
			return
		}
		visited[i] = true
		for _, mode := range modes[i] {
			for _, j := range holding[mode] {
				visit(j)
			}
		}
		ordered = append(ordered, frames[i])
	}
	for i := range frames {
		visit(i)
	}
	return ordered
}
