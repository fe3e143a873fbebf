package config

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/internal/names"
)

// selectCameras marks the selected cameras and gives them the units of this run.
func (e *evaluation) selectCameras(drafts []*draft) {
	// After an error, the camera that was meant may be missing from the list.
	complain := func(summary, detail string) {
		if !e.failed() {
			e.errorf(hcl.Range{}, summary, "%s", detail)
		}
	}
	byName, all := make(map[string]*draft, len(drafts)), make([]string, len(drafts))
	for i, d := range drafts {
		byName[d.Name], all[i], d.selected = d, d.Name, len(e.opts.Cameras) == 0
	}
	for _, pattern := range e.opts.Cameras {
		matches := names.Select(pattern, all)
		for _, i := range matches {
			drafts[i].selected = true
		}
		if len(matches) == 0 {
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

func (r *report) suggestCamera(name string, drafts []*draft) string {
	var all, options []string
	for _, d := range drafts {
		all, options = append(all, d.Name), append(options, d.Name, d.block, d.key)
	}
	return r.suggest(name, options, oneOf(all))
}

// Select returns the indexes of the camera names that a name or a glob matches, as in Options.Cameras.
func Select(pattern string, cameras []string) []int { return names.Select(pattern, cameras) }
