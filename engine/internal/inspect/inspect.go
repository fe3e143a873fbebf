// Package inspect reads single settings of an open camera, as people write their values.
package inspect

import (
	"context"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// State has the fields of engine.SettingState, which says what they mean.
type State struct {
	Setting      string
	Live, Stored schema.Value
	Sent         schema.Value
	Moves        bool
	NoEffect     string
}

// Cells returns the live cells of those settings that can be read. A nil setting has none.
func Cells(settings ...*schema.Setting) []schema.Cell {
	var cells []schema.Cell
	for _, s := range settings {
		if s != nil && (!s.WriteOnly || s.Overwritten) {
			cells = append(cells, cellsIn(s, s.Zone.LiveArea())...)
		}
	}
	return cells
}

func cellsIn(s *schema.Setting, area schema.Area) []schema.Cell {
	var cells []schema.Cell
	for _, address := range s.Addresses() {
		cells = append(cells, schema.Cell{Area: area, Address: address})
	}
	return cells
}

// Live reads the live values of settings afresh. Sent are the values that the
// camera is known to have been sent, which stand in for modes that cannot be read.
func Live(ctx context.Context, reader *connection.Reader, settings []*schema.Setting, sent []config.Setting) ([]State, error) {
	m, memory := reader.Model(), reader.Memory()
	var cells []schema.Cell
	for _, s := range settings {
		cells = append(cells, Cells(slices.Concat(s.Modes(), s.EffectModes(), []*schema.Setting{s})...)...)
		if s.Overwritten {
			cells = append(cells, Cells(m.Hold)...)
		}
		for _, mode := range s.Modes() { // an HD133's exposure times go by the frame rate that is stored
			if mode.Restart && planner.StoringOf(m).Readable() {
				cells = append(cells, cellsIn(mode, mode.Zone.StoredArea(0))...)
			}
		}
	}
	if err := reader.Reread(ctx, cells); err != nil {
		return nil, err
	}
	states := make([]State, len(settings))
	for i, s := range settings {
		area := s.Zone.LiveArea()
		states[i] = State{Setting: s.Path, NoEffect: planner.NoEffect(m, s, memory, sent)}
		if !s.WriteOnly || s.Overwritten && isHeld(m, memory) {
			states[i].Live = valueIn(m, memory, s, area)
		}
		states[i].Moves = !s.WriteOnly && s.Moves(planner.StateOf(m, memory, area))
		if j := slices.IndexFunc(sent, func(d config.Setting) bool { return d.Path == s.Path }); j >= 0 {
			states[i].Sent = sent[j].Value
		}
	}
	return states, nil
}

// AddStored fills in the values that the camera starts with, where those can be read.
func AddStored(ctx context.Context, reader *connection.Reader, states []State) error {
	m, memory := reader.Model(), reader.Memory()
	if !planner.StoringOf(m).Readable() {
		return nil
	}
	bank, bankKnown := 0, true
	if m.Selector != nil {
		area := m.Selector.Zone.StoredArea(0)
		if err := reader.Reread(ctx, cellsIn(m.Selector, area)); err != nil {
			return err
		}
		p, _ := m.Selector.Read(memory, area)
		if bankKnown = m.Selector.Legal(p, nil); bankKnown {
			bank = m.BankOf(p)
		}
	}
	isStored := func(s *schema.Setting) bool { return !s.WriteOnly && !s.LiveOnly && (bankKnown || !s.Zone.Banked) }
	var cells []schema.Cell
	for _, state := range states {
		s := m.Setting(state.Setting)
		for _, needed := range slices.Concat(s.Modes(), s.EffectModes(), []*schema.Setting{s}) {
			if isStored(needed) {
				cells = append(cells, cellsIn(needed, needed.Zone.StoredArea(bank))...)
			}
		}
	}
	if err := reader.Reread(ctx, cells); err != nil {
		return err
	}
	for i, state := range states {
		if s := m.Setting(state.Setting); isStored(s) {
			states[i].Stored = valueIn(m, memory, s, s.Zone.StoredArea(bank))
		}
	}
	return nil
}

// valueIn returns no value for a setting whose bits have another meaning in the present mode.
func valueIn(m *schema.Model, memory schema.Memory, s *schema.Setting, area schema.Area) schema.Value {
	state := planner.StateOf(m, memory, area)
	if p, known := s.Read(memory, area); known && s.Exists(state) {
		return s.Decode(p, state)
	}
	return schema.Value{}
}

func isHeld(m *schema.Model, memory schema.Memory) bool {
	if m.Hold == nil {
		return false
	}
	p, known := m.Hold.Read(memory, m.Hold.Zone.LiveArea())
	return known && p[0] != 0
}
