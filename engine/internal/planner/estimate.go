package planner

import (
	"maps"
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

// rehearsal counts what the steps cost, by playing them on a copy of the memory.
type rehearsal struct {
	*planner
	// truth is what the camera holds, and known the part that has been read.
	truth, known schema.Memory
}

// estimate fills in the plan's frames, time and stores.
func (p *planner) estimate() {
	r := &rehearsal{planner: p, truth: maps.Clone(p.Memory), known: maps.Clone(p.Memory)}
	for cell, value := range p.before {
		if p.storing.Readable() && !cell.Stored {
			r.truth[cell] = value
		}
	}
	// A camera with a serial number has its fingerprint read before and after the writes.
	fingerprint := FingerprintCells(p.model)
	unread := func(cell schema.Cell) bool { _, known := p.Memory[cell]; return !known }
	if p.Camera.Unit == "" && slices.ContainsFunc(fingerprint, unread) {
		fingerprint = nil
	}
	r.read(fingerprint)
	for _, step := range p.plan.Steps {
		switch step.Op {
		case Write:
			r.write(step)
		case Reload:
			r.reload()
		case Commit:
			r.commit(step)
		}
		p.plan.Stores = append(p.plan.Stores, step.Wear...)
	}
	r.read(fingerprint)
	// The proof is about one read for what was stored, and one for what was not.
	for _, goals := range []int{len(p.plan.Proof.Goals) - len(p.plan.Proof.Volatile), len(p.plan.Proof.Volatile) - 1} {
		if goals > 0 {
			p.plan.Time += p.Costs.Read + p.Costs.ReadCell
		}
	}
}

// FingerprintCells returns where a model's per-unit factory data is read.
func FingerprintCells(m *schema.Model) []schema.Cell {
	var cells []schema.Cell
	for _, z := range m.Zones {
		for _, address := range z.Fingerprint {
			cells = append(cells, ReadAt(m, schema.Cell{Area: z.StoredArea(0), Address: address}))
		}
	}
	return cells
}

func (r *rehearsal) reload() {
	r.plan.Time += r.Costs.Reload
	clear(r.known)
	r.read(cellsOf(r.model.Hold, r.model.Hold.Zone.LiveArea()))
}

func (r *rehearsal) commit(step Step) {
	r.plan.Frames++
	r.plan.Time += r.Costs.Commit
	if len(step.ReadBack) > 0 {
		r.plan.Time += r.Costs.Read + r.Costs.ReadCell
		r.reload()
	}
	for _, g := range step.Goals {
		if len(step.ReadBack) > 0 && len(g.Changes) > 0 {
			r.read(cellsOf(g.Setting, g.Setting.Zone.LiveArea()))
		}
	}
}

func (r *rehearsal) read(cells []schema.Cell) {
	spans, took := Spans(cells, r.known, r.Costs)
	r.plan.Time += took
	for _, span := range spans {
		for i := range span.Count {
			cell := schema.Cell{Area: span.Area, Address: span.First + i}
			r.known[cell] = r.truth[cell]
		}
	}
}

func (r *rehearsal) write(step Step) {
	batch := NewBatch(r.model, r.Costs, step.Goals)
	r.read(batch.Needs())
	for _, g := range step.Goals {
		// A write-only value that is neither changed nor forced is expected to be right.
		if g.Setting.WriteOnly && len(g.Forced) == 0 {
			g.Setting.Write(r.known, g.Area, g.Pattern)
		}
	}
	for _, frame := range batch.Frames(r.known) {
		r.send(frame)
		for i, cell := range Cells(frame) {
			r.truth[ReadAt(r.model, cell)] = frame.Values[i]
			delete(r.known, ReadAt(r.model, cell))
		}
		if selector := r.model.Selector; selector != nil && Covers(frame, Goal{Setting: selector, Area: selector.Zone.LiveArea()}) {
			r.plan.Time += r.Costs.Select
			maps.DeleteFunc(r.known, func(cell schema.Cell, _ uint16) bool { return !cell.Stored && r.model.Zone(cell.Zone).Banked })
		}
	}
	r.read(batch.Needs())
}

func (r *rehearsal) send(frame drivers.Frame) {
	frames, took := 1, r.Costs.Write+time.Duration(len(frame.Values))*r.Costs.WriteCell
	if r.Costs.Sequence != nil && r.model.Zone(frame.Zone).Sequence(frame.First) != nil {
		frames, took = r.Costs.Sequence(frame)
	}
	r.plan.Frames += frames
	r.plan.Time += took
	if frame.Stored {
		r.plan.Stores = append(r.plan.Stores, Cells(frame)...)
	}
}
