package config

import (
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

// maxSettings bounds the settings that merging copies, in all.
const maxSettings = 4_000_000

type mergeKey struct {
	layer *layer
	model *schema.Model
}

type settingKey struct {
	path, bank string
	only       Target
}

func (s *Setting) key() settingKey { return settingKey{s.Path, s.Bank, s.Only} }

// merged is a profile's settings with the inherited ones, for one model.
type merged struct {
	entries []entry
	index   map[settingKey]int
	// modes holds the paths that decide whether one of the entries exists.
	modes map[string]bool
	// late says that an entry waits for the camera's unit.
	late bool
	// settings serves the cameras that add nothing, by their persist attribute.
	settings map[bool][]Setting
}

// merge returns a profile's settings, once for each model. l may be nil.
func (e *evaluation) merge(l *layer, model *schema.Model) *merged {
	if m := e.merged[mergeKey{l, model}]; m != nil {
		return m
	}
	m := &merged{index: map[settingKey]int{}, modes: map[string]bool{}, settings: map[bool][]Setting{}}
	// A profile's entries are indexed and checked, which costs several copies.
	if l != nil && e.afford(16*(len(e.merge(l.parent, model).entries)+len(l.entries))) {
		m.entries = e.override(e.merge(l.parent, model), l, model)
	}
	for i, entry := range m.entries {
		m.index[entry.key()], m.late = i, m.late || entry.late != nil
		for _, mode := range model.Setting(entry.Path).Modes() {
			m.modes[mode.Path] = true
		}
	}
	e.merged[mergeKey{l, model}] = m
	return m
}

func (e *evaluation) afford(settings int) bool {
	if e.mergedCount += settings; e.mergedCount > maxSettings {
		e.errorf(hcl.Range{}, "the configuration has too many settings",
			"The limit is %d in all. Cameras that add nothing to their profile do not count.", maxSettings)
	}
	return e.mergedCount <= maxSettings
}

// override returns base with a layer's own settings in place of or after its.
func (e *evaluation) override(base *merged, l *layer, model *schema.Model) []entry {
	entries := append(make([]entry, 0, len(base.entries)+len(l.entries)), base.entries...)
	own := make(map[settingKey]hcl.Range, len(l.entries))
	changesMode := false
	for _, entry := range l.entries {
		s := e.checker.resolve(model, &entry.Setting)
		if s == nil {
			continue
		}
		if first, twice := own[entry.key()]; twice {
			e.twice(entry.Path, entry.Range, first)
			continue
		}
		own[entry.key()], changesMode = entry.Range, changesMode || base.modes[s.Path]
		if l.isProfile && s.Access == schema.Calibration {
			e.errorf(entry.Range, s.Path+" is calibration, which a profile cannot hold",
				`It is factory data of one unit. Declare it in that camera's block, with allow = ["calibration"].`)
		} else if i, inherited := base.index[entry.key()]; inherited {
			entries[i] = entry
		} else {
			entries = append(entries, entry)
		}
	}
	entries = slices.DeleteFunc(entries, func(entry entry) bool { return entry.null })
	if !changesMode {
		return entries
	}
	before, after := e.checker.views(model, settingsOf(base.entries)), e.checker.views(model, settingsOf(entries))
	return slices.DeleteFunc(entries, func(entry entry) bool {
		s := model.Setting(entry.Path)
		_, isOwn := own[entry.key()]
		return !isOwn && !s.Exists(after[entry.Bank].state) && s.Exists(before[entry.Bank].state)
	})
}

func settingsOf(entries []entry) []Setting {
	settings := make([]Setting, len(entries))
	for i := range entries {
		settings[i] = entries[i].Setting
	}
	return settings
}
