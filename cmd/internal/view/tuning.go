package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

// States shows a camera's values, live and stored.
// In the text, spell puts each value as people write it.
func States(camera string, m *schema.Model, states []engine.SettingState, spell func(*schema.Setting, schema.Value) schema.Value) Result {
	rows, unknown := [][]string{{"SETTING", "LIVE", "STORED", ""}}, false
	for _, state := range states {
		s := m.Setting(state.Setting)
		live, stored, note := valueText(spell(s, state.Live)), valueText(spell(s, state.Stored)), ""
		switch {
		case state.Live.IsZero() && !s.WriteOnly:
			live, note = "-", "not in this mode"
		case state.Moves:
			note = "moved by the camera"
		case state.NoEffect != "":
			note = "no effect in this mode"
		}
		if state.Stored.IsZero() && (s.LiveOnly || m.Store == schema.StoreSeparate && !s.WriteOnly && live == "-") {
			stored = "-"
		}
		unknown = unknown || live == unknownValue || stored == unknownValue
		rows = append(rows, []string{state.Setting, live, stored, note})
	}
	return struct {
		withText
		Camera   string                `json:"camera"`
		Settings []engine.SettingState `json:"settings"`
	}{printing(func(s *Stream) {
		if s.Table(rows); unknown {
			s.Printf("A ? stands for a value that cannot be read from the %s.", m.Name)
		}
	}), camera, states}
}

// Set shows what became of a change of live values.
func (s *Stream) Set(c *engine.CameraPlan) {
	summary := fmt.Sprintf("%s%s. No EEPROM write, so a power cycle undoes it.", s.success(c), runNumber(c))
	switch {
	case c.Status == engine.Failed && !stoppedHalfway(*c):
		return // the error says it all
	case c.Status == engine.Failed:
		summary = s.Paint(Red, "failed") + runNumber(c)
	case !c.HasWork():
		summary = "it already has these values."
	}
	shown := *c
	shown.Changes = slices.Clone(c.Changes)
	for i, change := range shown.Changes {
		if c.Status != engine.Failed && slices.Contains(c.Unverified, change.Setting) {
			shown.Changes[i].Outcome = "" // it was sent, but "applied" would claim a read
		}
	}
	s.print(s.changeLines(&shown) + s.notes(c) + cameraName(c.Name) + ": " + summary + "\n")
}

// PlanText returns one camera's plan as text without colors.
func PlanText(c engine.CameraPlan) string {
	plain := (&Console{NoColor: true}).stream(nil)
	printer := plain.PlanPrinter(1, 0)
	printer.shown = append(printer.shown, c)
	return strings.Join([]string{plain.changeLines(&c) + plain.notes(&c), printer.summary()}, "\n")
}

// Some lists the first few of many names.
func Some(names []string) string { return some(names, fewNames) }

// TakesEscapes reports whether the stream is a terminal on which the cursor can be moved.
func (s *Stream) TakesEscapes() bool { return s.ansi() }
