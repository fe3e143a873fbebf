package config

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
)

// selectCameras marks the selected cameras and gives them the units of this run.
func (e *evaluation) selectCameras(drafts []*draft) {
	// After an error, the camera that was meant may be missing from the list.
	complain := func(summary, detail string) {
		if !e.failed() {
			e.errorf(hcl.Range{}, summary, "%s", detail)
		}
	}
	byName := make(map[string]*draft, len(drafts))
	for _, d := range drafts {
		byName[d.Name], d.selected = d, len(e.opts.Cameras) == 0
	}
	for _, pattern := range e.opts.Cameras {
		found := byName[pattern] != nil
		if found {
			byName[pattern].selected = true
			continue
		}
		for _, d := range drafts {
			if d.matches(pattern) {
				d.selected, found = true, true
			}
		}
		if !found {
			complain(fmt.Sprintf("no camera matches %q", pattern), e.suggestCamera(pattern, drafts))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.opts.Units)) {
		if d := byName[name]; d != nil {
			d.Unit = tidy(e.opts.Units[name])
			e.checkUnit(d.Unit, hcl.Range{})
		} else {
			complain(fmt.Sprintf("there is no camera %q", name), e.suggestCamera(name, drafts))
		}
	}
	if unit := tidy(e.opts.Unit); e.opts.Unit != "" {
		if e.checkUnit(unit, hcl.Range{}); unit == "" || !selectUnit(drafts, unit) {
			complain(fmt.Sprintf("--unit %q needs exactly one camera", unit), "Select the camera that has this unit with --camera.")
		}
	}
}

// selectUnit gives the unit to the only selected camera, or narrows the
// selection to the one that has it.
func selectUnit(drafts []*draft, unit string) bool {
	chosen := slices.DeleteFunc(slices.Clone(drafts), func(d *draft) bool { return !d.selected })
	if len(chosen) > 1 {
		chosen = slices.DeleteFunc(chosen, func(d *draft) bool { return d.Unit != unit })
	}
	if len(chosen) != 1 {
		return false
	}
	for _, d := range drafts {
		d.selected = d == chosen[0]
	}
	chosen[0].Unit = unit
	return true
}

func (d *draft) matches(pattern string) bool {
	if glob(pattern, d.block) {
		return true
	}
	if d.key == "" {
		return false
	}
	// A shell may have taken the quotes out of site["a"].
	block, key, indexed := strings.Cut(strings.TrimSuffix(pattern, "]"), "[")
	return glob(pattern, d.key) || glob(pattern, d.Name) || indexed && glob(block, d.block) && glob(strings.Trim(key, `"`), d.key)
}

// glob is path.Match for names, in which a slash is nothing special.
func glob(pattern, name string) bool {
	matched, _ := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(name, "/", "\x00"))
	return matched || pattern == name
}

func (r *report) suggestCamera(name string, drafts []*draft) string {
	var names, options []string
	for _, d := range drafts {
		names, options = append(names, d.Name), append(options, d.Name, d.block, d.key)
	}
	return r.suggest(name, options, oneOf(names))
}
