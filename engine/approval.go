package engine

import (
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// basis is what Apply needs to make a camera's plan again, and to compare the two.
type basis struct {
	terms
	Seen []seenCell `json:"seen"`
}

// seenCell is a cell that a plan relied on. Bits outside Mask move by themselves.
type seenCell struct {
	Zone    string `json:"zone"`
	Stored  bool   `json:"stored,omitempty"`
	Bank    int    `json:"bank,omitempty"`
	Address int    `json:"address"`
	Mask    uint16 `json:"mask"`
	Value   uint16 `json:"value"`
}

// seenCells looks only at the cells that a plan needs. A slow link reads others along
// with them, and those must not decide which bits count as steady.
func seenCells(camera *config.Camera, memory schema.Memory) []seenCell {
	cells := planner.Needs(camera, memory)
	needed := make(schema.Memory, len(cells))
	for _, cell := range cells {
		needed[cell] = memory[cell]
	}
	var seen []seenCell
	for _, cell := range cells {
		mask := planner.Steady(camera.Model, needed, cell)
		seen = append(seen, seenCell{cell.Zone, cell.Stored, cell.Bank, cell.Address, mask, memory[cell] & mask})
	}
	return seen
}

func stale(format string, args ...any) error {
	return fmt.Errorf("%w: %s. Nothing was written; plan again", ErrStale, fmt.Sprintf(format, args...))
}

// compare returns ErrStale unless the camera is as this approved plan found it.
func (c *CameraPlan) compare(now CameraPlan, memory schema.Memory) error {
	for _, seen := range c.basis.Seen {
		cell := schema.Cell{Area: schema.Area{Zone: seen.Zone, Stored: seen.Stored, Bank: seen.Bank}, Address: seen.Address}
		if value, known := memory[cell]; known && value&seen.Mask != seen.Value {
			return stale("%s has changed on the camera", describeBits(c.basis.Camera.Model, cell, value&seen.Mask^seen.Value))
		}
	}
	if !sameChanges(now.Changes, c.Changes) || !sameChanges(now.Sends, c.Sends) {
		return stale("the camera now needs other changes than the plan shows")
	}
	return nil
}

// sameChanges compares only the targets. The old values were compared cell by cell before.
func sameChanges(a, b []Change) bool {
	return slices.EqualFunc(a, b, func(x, y Change) bool {
		return x.Setting == y.Setting && x.Target == y.Target && x.Bank == y.Bank && x.To.String() == y.To.String()
	})
}

func describeBits(m *schema.Model, cell schema.Cell, mask uint16) string {
	target := config.Live
	if cell.Stored {
		target = config.Stored
	}
	for _, s := range m.Zone(cell.Zone).At(cell.Address) {
		if s.Mask(cell.Address)&mask != 0 {
			return fmt.Sprintf("the %s %s", target, s.Path)
		}
	}
	return fmt.Sprintf("the %s cell %s %02X", target, cell.Zone, cell.Address)
}
