// Package putback makes the declarations that put back a backup or undo a run.
// They are then planned and applied like those of any configuration.
package putback

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Saved is one camera of a backup.
type Saved struct {
	Camera      config.Camera
	Fingerprint string
	Memory      schema.Memory
}

// Restore returns c with the saved state as its declarations, and warnings. The
// fingerprint is that of the camera now, and namedUnit is the user's --unit.
func (saved Saved) Restore(c config.Camera, fingerprint, namedUnit string) (config.Camera, []string) {
	var notes []string
	sameData := fingerprint == saved.Fingerprint
	if namedUnit != "" || !sameData {
		c.Unit = namedUnit
	}
	c.AllowCalibration = c.Unit != "" && c.Unit == saved.Camera.Unit
	hasCalibration := slices.ContainsFunc(c.Model.Settings, func(s *schema.Setting) bool { return s.Access == schema.Calibration })
	switch {
	case sameData:
	case c.AllowCalibration:
		notes = append(notes, fmt.Sprintf("Its per-unit data differs from the backup's. Make sure that this is unit %s: its calibration is restored too.", c.Unit))
	case hasCalibration && saved.Camera.Unit != "" && namedUnit == "":
		notes = append(notes, fmt.Sprintf("Its per-unit data differs from the backup's, so it may be another unit and its calibration is left alone. If it is the same one, say so with --unit %s.", saved.Camera.Unit))
	default:
		notes = append(notes, "Its per-unit data differs from the backup's and is left alone: calibration goes back only to the unit that the backup names.")
	}
	var illegal []string
	if c.Settings, illegal = saved.declare(c.AllowCalibration); len(illegal) > 0 {
		notes = append(notes, "The backup holds values that are not legal, and these are left alone: "+strings.Join(illegal, ", ")+".")
	}
	return c, notes
}

// declare returns the saved values, and the settings whose values are not legal.
func (saved Saved) declare(calibration bool) (settings []config.Setting, illegal []string) {
	m := saved.Camera.Model
	for _, s := range m.Settings {
		if s.WriteOnly || s.Access == schema.Calibration && !calibration {
			continue
		}
		for _, area := range planner.ReadableAreas(m, s.Zone) {
			switch p, known := s.Read(saved.Memory, area); {
			case !known || !s.Exists(planner.StateOf(m, saved.Memory, area)):
			case !s.Legal(p, nil):
				illegal = append(illegal, s.Path)
			case planner.StoringOf(m).Readable() || s.LiveOnly:
				settings = append(settings, only(m, s, area, p))
			default: // the backup has only the live value, so that is stored too
				settings = append(settings, only(m, s, area, p), only(m, s, s.Zone.StoredArea(0), p))
			}
		}
	}
	return settings, slices.Compact(illegal)
}

// only declares a value for one area alone.
func only(m *schema.Model, s *schema.Setting, area schema.Area, p schema.Pattern) config.Setting {
	target, bank := planner.PlaceOf(m, s, area)
	return config.Setting{Path: s.Path, Value: s.Exact(p), Only: target, Bank: bank}
}
