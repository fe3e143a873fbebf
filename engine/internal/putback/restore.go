// Package putback makes the declarations that put back a backup or undo a run.
// They are then planned and applied like those of any configuration.
package putback

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Saved is one camera of a backup.
type Saved struct {
	Camera      config.Camera
	Fingerprint string
	Memory      schema.Memory
}

// Found is what is known of the camera that a backup is to go to.
type Found struct {
	// Fingerprint and Calibration are the camera's hashes. The second is "" unless it was read.
	Fingerprint, Calibration string
	// OnRecord is the fingerprint that the ledger has for the backup's unit, if any.
	OnRecord string
	// NamedUnit is the user's --unit.
	NamedUnit string
}

// Restore returns c with the saved state as its declarations, and warnings.
// Calibration is among them only if the user has named the backup's unit: an equal
// fingerprint proves nothing, and if all calibration is equal there is none to restore.
func (saved Saved) Restore(c config.Camera, found Found) (config.Camera, []string) {
	var notes []string
	namedUnit, sameFingerprint := found.NamedUnit, found.Fingerprint == saved.Fingerprint
	sameData := sameFingerprint && (found.Calibration == "" || found.Calibration == connection.CalibrationIn(c.Model, saved.Memory))
	// A unit that camform has calibrated since the backup is still that unit, with that wear.
	if namedUnit != "" || !sameFingerprint && found.Fingerprint != found.OnRecord {
		c.Unit = namedUnit
	}
	c.AllowCalibration = namedUnit != "" && namedUnit == saved.Camera.Unit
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
