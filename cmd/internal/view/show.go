package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/cmd/internal/review"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

type shownCamera struct {
	Name       string            `json:"name"`
	Model      string            `json:"model"`
	Port       string            `json:"port"`
	Unit       string            `json:"unit,omitempty"`
	Labels     map[string]string `json:"labels,omitempty"`
	Attributes map[string]string `json:"attributes,omitempty"`
	Settings   []review.Value    `json:"settings"`
}

func shownCameras(cameras []review.Camera) []shownCamera {
	shown := make([]shownCamera, len(cameras))
	for i, c := range cameras {
		shown[i] = shownCamera{c.Name, c.Model.Name, c.Port, c.Unit, c.Labels, attributeMap(c.Handling()), c.Values}
	}
	return shown
}

func attributeMap(list []review.Attribute) map[string]string {
	texts := map[string]string{}
	for _, a := range list {
		texts[a.Name] = a.Text
	}
	return texts
}

// Configuration is each camera's merged settings, and where they come from.
func Configuration(cfg *config.Config) Result {
	cameras, rules := review.Declared(cfg.Cameras), review.Rules(cfg)
	return struct {
		withText
		Cameras    []shownCamera     `json:"cameras"`
		Attributes map[string]string `json:"attributes,omitempty"`
	}{printing(func(s *Stream) {
		s.cameras(cameras)
		for _, rule := range rules {
			s.Printf("%s: %s", rule.Name, rule.Text)
		}
		s.Printf("%s.", Count(len(cameras), "camera"))
	}), shownCameras(cameras), attributeMap(rules)}
}

// SavedBackup is every value that a backup holds.
func SavedBackup(backup *engine.Backup) Result {
	cameras := review.Saved(backup)
	return struct {
		withText
		Created time.Time              `json:"created"`
		Cameras []shownCamera          `json:"cameras"`
		Missing []engine.MissingCamera `json:"missing,omitempty"`
	}{printing(func(s *Stream) {
		s.cameras(cameras)
		s.Printf("A backup of %s, made on %s.", Count(len(cameras), "camera"), backup.Created.Local().Format("2006-01-02 at 15:04 MST"))
		var warnings []string
		for _, c := range backup.Cameras {
			warnings = append(warnings, c.Warnings...)
		}
		slices.Sort(warnings)
		s.Warnings(slices.Compact(warnings)...)
		s.Partial(backup)
	}), backup.Created, shownCameras(cameras), backup.Missing}
}

// SavedPlan is a plan as it was shown when it was made. Its JSON also has the declared settings.
func SavedPlan(plan *engine.Plan) Result {
	type camera struct {
		engine.CameraPlan
		Settings []review.Value `json:"settings"`
	}
	cameras := make([]camera, len(plan.Cameras))
	for i, c := range plan.Cameras {
		if declared, ok := c.Declarations(); ok {
			cameras[i] = camera{c, review.Declared([]config.Camera{declared})[0].Values}
		}
	}
	return struct {
		withText
		Cameras []camera `json:"cameras"`
	}{printing(func(s *Stream) { s.Plan(plan, 0) }), cameras}
}

// cameras lists the values once for all the cameras that have the same.
func (s *Stream) cameras(cameras []review.Camera) {
	type entry struct{ name, heading, body string }
	entries := make([]entry, len(cameras))
	for i, c := range cameras {
		heading := s.Heading(&engine.CameraPlan{Name: c.Name, Model: c.Model.Name, Port: c.Port, Unit: c.Unit})
		for _, name := range slices.SortedFunc(maps.Keys(c.Labels), natural.Compare) {
			heading += Printable("; " + name + ": " + c.Labels[name])
		}
		entries[i] = entry{c.Name, heading + "\n", valueLines(c)}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return natural.Compare(a.name, b.name) })
	for _, group := range review.Group(entries, func(e entry) string { return e.body }) {
		var out strings.Builder
		for _, e := range group {
			out.WriteString(e.heading)
		}
		s.print(out.String() + group[0].body + "\n")
	}
}

func valueLines(c review.Camera) string {
	var rows [][]string
	merged := review.Group(c.Values, func(v review.Value) string {
		return strings.Join([]string{v.Setting, v.Value.String(), originText(v.Origin)}, "\x00")
	})
	for _, values := range merged {
		v := values[0]
		var places []review.Place
		for _, v := range values {
			places = append(places, v.Place)
		}
		notes := []string{originText(v.Origin), placesText(places)}
		if v.PerUnit {
			notes = append(notes, "depends on the serial number")
		}
		rows = append(rows, []string{v.Setting, reviewedText(v.Value, v.PerUnit), joinNotes(notes...)})
	}
	lines := aligned(rows)
	if len(rows) == 0 {
		lines = []string{"no settings"}
	}
	for _, a := range c.Handling() {
		lines = append(lines, Printable(a.Name+": "+a.Text))
	}
	return "  " + strings.Join(lines, "\n  ") + "\n"
}

// aligned is columns, except that a row with a long value does not push the values of the others aside.
func aligned(rows [][]string) []string {
	isLong := func(row []string) bool {
		return slices.ContainsFunc(row[1:len(row)-1], func(cell string) bool { return width(cell) > 2*maxAligned })
	}
	short := slices.Clone(rows)
	for i, row := range rows {
		if isLong(row) {
			short[i] = []string{row[0], "|"} // the bar marks where its values start
		}
	}
	lines := columns(short)
	for i, row := range rows {
		if isLong(row) {
			lines[i] = strings.TrimSuffix(lines[i], "|") + Printable(strings.TrimSpace(strings.Join(row[1:], "  ")))
		}
	}
	return lines
}

// reviewedText is valueText, but an expression is shown as it is written.
func reviewedText(value schema.Value, isExpression bool) string {
	if isExpression {
		return strings.Join(strings.Fields(value.String()), " ")
	}
	return valueText(value)
}

func originText(o review.Origin) string {
	switch {
	case o.File == "":
		return ""
	case o.Profile == "":
		return fmt.Sprintf("%s:%d", o.File, o.Line)
	}
	return fmt.Sprintf("%s:%d, profile %s", o.File, o.Line, o.Profile)
}

func placesText(places []review.Place) string {
	var r row
	for _, p := range places {
		r.add(engine.Change{Target: p.Target, Bank: p.Bank})
	}
	return r.places()
}

func joinNotes(notes ...string) string {
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}
