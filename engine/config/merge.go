package config

import (
	"maps"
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
	// misfits are the entries that the model cannot take. They are errors only
	// if no later block overrides them, as with null.
	misfits []entry
	// modes holds the paths that decide whether one of the entries exists.
	modes map[string]bool
	steps []stepDraft
	// late says that an entry waits for the camera's unit.
	late bool
	// settings serves the cameras that add nothing, by their persist attribute.
	settings map[bool][]Setting
}

func (m *merged) size() int { return len(m.entries) + len(m.misfits) }

// merge returns a profile's settings, once for each model. l may be nil.
func (e *evaluation) merge(l *layer, model *schema.Model) *merged {
	if m := e.merged[mergeKey{l, model}]; m != nil {
		return m
	}
	m := indexed(nil, model)
	// A profile's entries are indexed and checked, which costs several copies.
	if l != nil && e.afford(16*(e.merge(l.parent, model).size()+len(l.own.entries))) {
		base := e.merge(l.parent, model)
		settings, steps := e.entriesFor(l.own, model)
		entries, misfits := e.override(base, settings, model)
		m = indexed(entries, model)
		m.misfits, m.steps = misfits, e.overrideSteps(base.steps, steps)
	}
	e.merged[mergeKey{l, model}] = m
	return m
}

func indexed(entries []entry, model *schema.Model) *merged {
	m := &merged{entries: entries, index: make(map[settingKey]int, len(entries)), modes: map[string]bool{}, settings: map[bool][]Setting{}}
	for i, entry := range entries {
		m.index[entry.key()], m.late = i, m.late || entry.late != nil
		for _, mode := range model.Setting(entry.Path).Modes() {
			m.modes[mode.Path] = true
		}
	}
	return m
}

func (e *evaluation) afford(settings int) bool {
	if e.mergedCount += settings; e.mergedCount > maxSettings {
		e.errorf(hcl.Range{}, "the configuration has too many settings",
			"The limit is %d in all. Cameras that add nothing to their profile do not count.", maxSettings)
	}
	return e.mergedCount <= maxSettings
}

// rank says how closely an entry is meant for a model: 0 outside any section,
// more in a section for a nearer ancestor, and -1 in one for another model.
func (e *evaluation) rank(b *block, entry entry, model *schema.Model) int {
	if entry.section == "" {
		return 0
	}
	if distance := e.models.distance(model, b.sections[entry.section]); distance >= 0 {
		return 1 + maxModels - distance
	}
	return -1
}

// entriesFor returns what a block declares for a model. The settings come by
// rank, each rank in a list of its own. The steps keep the order of the text.
func (e *evaluation) entriesFor(b *block, model *schema.Model) (settings [][]entry, steps []entry) {
	b.merged = true
	stepRanks := map[string]int{}
	stepIsGroup := slices.ContainsFunc(b.entries, func(entry entry) bool { return entry.step != nil }) && hasGroup(model, "step")
	byRank := map[int][]entry{}
	for _, entry := range b.entries {
		switch rank := e.rank(b, entry, model); {
		case rank < 0:
		case entry.step != nil && !stepIsGroup:
			steps, stepRanks[entry.stepKey()] = append(steps, entry), max(rank, stepRanks[entry.stepKey()])
		default:
			byRank[rank] = append(byRank[rank], entry)
		}
	}
	for i, entry := range steps {
		steps[i].hidden = e.rank(b, entry, model) < stepRanks[entry.stepKey()]
	}
	for _, rank := range slices.Sorted(maps.Keys(byRank)) {
		settings = append(settings, byRank[rank])
	}
	return settings, steps
}

func (e entry) stepKey() string { return e.step.name + "." + e.name() }

// override returns base with a block's settings in place of or after its, rank by rank.
func (e *evaluation) override(base *merged, ranks [][]entry, model *schema.Model) (entries, misfits []entry) {
	entries, misfits = base.entries, base.misfits
	for i, declared := range ranks {
		if i > 0 {
			base = indexed(entries, model)
		}
		declared, misfits = e.sortOut(declared, misfits, model)
		entries = e.overrideWith(base, declared, model)
	}
	return entries, misfits
}

func (e *evaluation) overrideWith(base *merged, declared []entry, model *schema.Model) []entry {
	entries := append(make([]entry, 0, len(base.entries)+len(declared)), base.entries...)
	own := make(map[settingKey]hcl.Range, len(declared))
	changesMode := false
	for _, entry := range declared {
		if first, twice := own[entry.key()]; twice {
			e.twice(entry.Path, entry.Range, first)
			continue
		}
		own[entry.key()], changesMode = entry.Range, changesMode || base.modes[entry.Path]
		if i, inherited := base.index[entry.key()]; inherited {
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
