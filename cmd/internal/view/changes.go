package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// maxAligned keeps one long text from pushing every other value aside.
const maxAligned = 16

// row is the changes of one setting that have the same values and outcome.
type row struct {
	setting, from, to string
	outcome           engine.Outcome
	live, stored      bool
	banks             []string
	// read says that some change's old value was read, not assumed.
	read bool
}

// rowsOf merges changes, and keeps the rows of a setting together.
func rowsOf(changes []engine.Change) []*row {
	var settings []string
	bySetting := map[string][]*row{}
	for _, c := range changes {
		c = c.AsTyped()
		rows := bySetting[c.Setting]
		if rows == nil {
			settings = append(settings, c.Setting)
		}
		from, to := valueText(cmp.Or(c.From, c.Assumed)), valueText(c.To)
		i := slices.IndexFunc(rows, func(r *row) bool { return r.from == from && r.to == to && r.outcome == c.Outcome })
		if i < 0 {
			i, rows = len(rows), append(rows, &row{setting: Printable(c.Setting), from: from, to: to, outcome: c.Outcome})
			bySetting[c.Setting] = rows
		}
		rows[i].add(c)
	}
	var all []*row
	for _, setting := range settings {
		all = append(all, bySetting[setting]...)
	}
	return all
}

func (r *row) add(c engine.Change) {
	r.live = r.live || c.Target == config.Live
	r.stored = r.stored || c.Target == config.Stored
	r.read = r.read || !c.From.IsZero()
	if c.Bank != "" {
		r.banks = append(r.banks, Printable(c.Bank))
	}
}

const unknownValue = "?"

// valueText quotes only a text whose ends could not be seen otherwise.
func valueText(value schema.Value) string {
	switch text := value.String(); {
	case value.IsZero():
		return unknownValue
	case text == "" || text == unknownValue || strings.Contains(text, " "):
		return Printable(value.HCL())
	default:
		return Printable(text)
	}
}

// places says which copies change, as in "live, stored in bank 3".
func (r *row) places() string {
	var places []string
	if r.live {
		places = append(places, "live")
	}
	switch {
	case len(r.banks) > 1:
		places = append(places, "stored in banks "+listKeys(r.banks))
	case len(r.banks) == 1:
		places = append(places, "stored in bank "+r.banks[0])
	case r.stored:
		places = append(places, "stored")
	}
	return strings.Join(places, ", ")
}

// changeLines returns the aligned lines of a camera's changes and sends.
func (s *Stream) changeLines(c *engine.CameraPlan) string {
	changes := rowsOf(c.Changes)
	rows := slices.Concat(changes, rowsOf(c.Sends))
	var settingWidth, fromWidth, toWidth int
	for _, r := range rows {
		settingWidth = max(settingWidth, width(r.setting))
		fromWidth = max(fromWidth, min(width(r.from), maxAligned))
		toWidth = max(toWidth, min(width(r.to), maxAligned))
	}
	var out strings.Builder
	for i, r := range rows {
		mark, from, note := s.Paint(Yellow, "~"), r.from, r.places()
		if i >= len(changes) {
			mark, from, note = s.Paint(Cyan, ">"), "", "sent by every apply"
		} else if !r.read && r.from != unknownValue {
			note += " (old value assumed)"
		}
		if outcome, ok := outcomes[r.outcome]; ok {
			note = s.Paint(outcome.style, fmt.Sprintf("%-11s", outcome.text)) + "   " + note
		}
		to := s.Paint(Green, fmt.Sprintf("%-*s", toWidth, r.to))
		fmt.Fprintf(&out, "  %s %-*s    %*s -> %s   %s\n", mark, settingWidth, r.setting, fromWidth, from, to, note)
	}
	return out.String()
}

var outcomes = map[engine.Outcome]struct {
	text  string
	style Style
}{
	engine.OutcomeApplied:    {"applied", Green},
	engine.OutcomeNotApplied: {"not applied", Yellow},
	engine.OutcomeUnknown:    {"unknown", Red},
}

// settingCount counts each setting once, however many of its copies change.
func settingCount(changes []engine.Change) int {
	seen := map[string]bool{}
	for _, c := range changes {
		seen[c.Setting] = true
	}
	return len(seen)
}
