package engine

// This file holds what a camera reads as against what its model says of it.

import (
	"context"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

func (v *visit) checkValues(ctx context.Context, reader *connection.Reader) {
	m := v.Camera.Model
	cells := readableCells(m, reader.Costs())
	if len(cells) == 0 {
		v.note("values", CheckSkipped, "No setting of the %s can be read.", m.Name)
		return
	}
	err := reader.Fetch(ctx, cells)
	first := maps.Clone(reader.Memory())
	if err == nil {
		_, expected := planner.Spans(cells, nil, reader.Costs())
		v.engine.progress(v.Camera.Name, Reading, expected)
		err = reader.Reread(ctx, cells)
	}
	if err != nil {
		v.note("values", CheckFailed, "The camera answered at first, but not to the end. %s", sentence(err))
		return
	}
	read := 0
	for _, s := range m.Settings {
		for _, area := range planner.ReadableAreas(m, s.Zone) {
			if !s.WriteOnly && (!area.Stored || !s.LiveOnly) && v.checkValue(s, area, first, reader.Memory()) {
				read++
			}
		}
	}
	if len(v.result.Illegal)+len(v.result.Moving) == 0 {
		v.note("values", CheckPassed, "%d values were read twice. All are legal, and none moved that should not.", read)
		return
	}
	v.note("values", CheckFailed, "Of %d values that were read twice, the model calls %d illegal, and %d moved although it calls them steady. "+
		"Check the model's name, and that nobody used the camera's menu meanwhile. If both are right, the model file is wrong: "+
		"keep a --report for whoever maintains it.", read, len(v.result.Illegal), len(v.result.Moving))
}

// checkValue compares two reads of one copy of a setting. It reports false if the camera's mode lacks the setting.
func (v *visit) checkValue(s *schema.Setting, area schema.Area, first, second schema.Memory) bool {
	m := v.Camera.Model
	was, is := planner.StateOf(m, first, area), planner.StateOf(m, second, area)
	before, _ := s.Read(first, area)
	after, _ := s.Read(second, area)
	if !s.Exists(was) {
		return false
	}
	odd := OddValue{Setting: s.Path, Target: config.Live, Value: s.Decode(before, was)}
	if area.Stored {
		odd.Target = config.Stored
		if s.Zone.Banked {
			odd.Bank = m.Banks[area.Bank]
		}
	}
	if !s.Legal(before, was) {
		v.result.Illegal = append(v.result.Illegal, odd)
	}
	if steady := area.Stored || !s.Moves(was) && !s.Moves(is); steady && !slices.Equal(before, after) {
		odd.Then = s.Decode(after, is)
		v.result.Moving = append(v.result.Moving, odd)
	}
	return true
}
