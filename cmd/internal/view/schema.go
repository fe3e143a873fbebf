package view

import (
	"fmt"
	"strings"

	"github.com/camform/camform/schema"
)

const (
	maxValuesShown = 40
	textWidth      = 84
)

// Listing is some settings and actions of a model.
type Listing struct {
	Model    *schema.Model
	Settings []*schema.Setting
}

// Models lists models.
func Models(models []*schema.Model) Result {
	documents := make([]modelJSON, len(models))
	rows := [][]string{{"MODEL", "CAMERA", "SETTINGS", "BANKS"}}
	for i, m := range models {
		documents[i] = modelOf(Listing{Model: m})
		rows = append(rows, []string{m.Name, m.Title, Number(len(m.Settings)), Number(len(m.Banks))})
	}
	return modelsJSON{printing(func(s *Stream) { s.Table(rows) }), documents}
}

// Settings lists settings of one model, or describes a single one in full.
func Settings(l Listing) Result {
	text := printing(func(s *Stream) {
		if len(l.Settings) == 1 {
			s.setting(l.Model, l.Settings[0])
			return
		}
		s.settings(l)
		s.print("\n")
		s.Printf("For all about one setting: camform schema %s SETTING", l.Model.Name)
	})
	return struct {
		withText
		modelJSON
	}{text, modelOf(l)}
}

// Matches lists what a search has found in several models.
func Matches(listings []Listing) Result {
	documents := make([]modelJSON, len(listings))
	for i, l := range listings {
		documents[i] = modelOf(l)
	}
	return modelsJSON{printing(func(s *Stream) {
		for i, l := range listings {
			if i > 0 {
				s.print("\n")
			}
			s.settings(l)
		}
	}), documents}
}

func (s *Stream) settings(l Listing) {
	s.Printf("%s: %s", l.Model.Name, l.Model.Title)
	rows := [][]string{{"SETTING", "VALUES", "DESCRIPTION"}}
	for _, group := range fold(l.Settings) {
		first := group[0]
		values, description := "(action)", first.Description
		if first.Run == nil {
			values = clip(first.Takes(), maxValuesShown)
		}
		if first.Access == schema.Calibration || first.Access == schema.Link {
			description = fmt.Sprintf("(%s) %s", first.Access, description)
		}
		rows = append(rows, []string{foldedPath(group), values, description})
	}
	s.Table(rows)
}

// fold groups the settings that differ only in their key.
func fold(settings []*schema.Setting) [][]*schema.Setting {
	var groups [][]*schema.Setting
	index := map[string]int{}
	for _, s := range settings {
		kind := s.Path
		if group, key, name := SplitPath(s.Path); key != "" && s.Run == nil {
			kind = strings.Join([]string{group, name, s.Description, s.Takes(), string(s.Access)}, "\n")
		}
		if _, seen := index[kind]; !seen {
			index[kind], groups = len(groups), append(groups, nil)
		}
		groups[index[kind]] = append(groups[index[kind]], s)
	}
	return groups
}

// SplitPath returns the parts of "group.name" or "group[key].name".
func SplitPath(path string) (group, key, name string) {
	if before, after, keyed := strings.Cut(path, "["); keyed {
		key, name, _ = strings.Cut(after, "].")
		return before, key, name
	}
	group, name, _ = strings.Cut(path, ".")
	return group, "", name
}

func foldedPath(settings []*schema.Setting) string {
	if len(settings) == 1 {
		return settings[0].Path
	}
	keys := make([]string, len(settings))
	for i, s := range settings {
		_, keys[i], _ = SplitPath(s.Path)
	}
	list := listKeys(keys)
	if width(list) > maxAligned && len(keys) > 2 {
		list = keys[0] + ",...," + keys[len(keys)-1]
	}
	group, _, name := SplitPath(settings[0].Path)
	return group + "[" + list + "]." + name
}

func (s *Stream) setting(m *schema.Model, setting *schema.Setting) {
	j := settingOf(m, setting)
	var bits []string
	for _, b := range j.Bits {
		bits = append(bits, fmt.Sprintf("0x%02X mask 0x%02X", b.Address, b.Mask))
	}
	s.print(s.Paint(Bold, Printable(j.Path)) + "  of the " + Printable(m.Name) + "\n")
	field := func(label, text string) {
		for _, line := range Wrap(text, textWidth) {
			s.print(fmt.Sprintf("  %-9s %s\n", label, line))
			label = ""
		}
	}
	field("Is", j.Description)
	field("Takes", j.Values)
	field("Unit", j.Unit)
	if !j.Default.IsZero() {
		field("Default", j.Default.HCL())
	}
	field("Access", string(j.Access))
	if j.Banked {
		field("Banks", listKeys(m.Banks))
	}
	if len(bits) > 0 {
		field("Bits", "zone "+j.Zone+": "+some(bits, fewNames))
	}
	field("Notes", strings.Join(j.Notes, " "))
}

// Actions lists the actions of a camera.
func Actions(camera string, l Listing) Result {
	rows := [][]string{{"ACTION", "DESCRIPTION"}}
	for _, action := range l.Settings {
		rows = append(rows, []string{action.Path, strings.Join(append([]string{action.Description}, action.Notes()...), " ")})
	}
	return struct {
		withText
		Camera  string        `json:"camera"`
		Model   string        `json:"model"`
		Actions []settingJSON `json:"actions"`
	}{tableOr(rows, "The "+l.Model.Name+" has no actions."), camera, l.Model.Name, settingsOf(l)}
}
