package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// PlanRestore plans putting a backup back: an ordinary plan, of only the
// settings that differ, for Apply.
//
// Calibration goes back only to the unit that the backup names. Where the
// camera's fingerprint differs from the backup's, it may be another unit, so
// then Selection.Unit has to say that it is the same.
func (e *Engine) PlanRestore(ctx context.Context, backup *Backup, selection Selection) (*Plan, error) {
	cameras := make([]config.Camera, len(backup.Cameras))
	for i, c := range backup.Cameras {
		cameras[i] = c.camera
	}
	picked, err := selection.pick(cameras)
	if err != nil {
		return nil, err
	}
	cfg := &config.Config{Policy: backup.policy}
	for _, i := range picked {
		camera := selection.relocate(cameras[i])
		camera.LiveOnly = false
		cfg.Cameras = append(cfg.Cameras, camera)
	}
	return e.visit(cfg, func(j *job) {
		var notes []string
		j.planWith(ctx, func(reader *drivers.Reader) error {
			err := j.fingerprint(ctx, reader)
			if err == nil {
				notes = j.declareBackup(&backup.Cameras[picked[j.index]], selection.Unit)
			}
			return err
		})
		j.result.Warnings = append(notes, j.result.Warnings...)
	}), nil
}

// declareBackup makes the job's camera the state in a backup, and returns warnings.
func (j *job) declareBackup(saved *CameraBackup, namedUnit string) []string {
	c, m := j.camera, j.camera.Model
	notes := slices.Clone(saved.Warnings)
	sameData := j.result.Fingerprint == saved.Fingerprint
	if namedUnit != "" || !sameData {
		c.Unit, j.result.Unit = namedUnit, namedUnit
	}
	c.AllowCalibration = c.Unit != "" && c.Unit == saved.Unit
	hasCalibration := slices.ContainsFunc(m.Settings, func(s *schema.Setting) bool { return s.Access == schema.Calibration })
	switch {
	case sameData:
	case c.AllowCalibration:
		notes = append(notes, fmt.Sprintf("Its per-unit data differs from the backup's. Make sure that this is unit %s: its calibration is restored too.", c.Unit))
	case hasCalibration && saved.Unit != "" && namedUnit == "":
		notes = append(notes, fmt.Sprintf("Its per-unit data differs from the backup's, so it may be another unit and its calibration is left alone. If it is the same one, say so with --unit %s.", saved.Unit))
	default:
		notes = append(notes, "Its per-unit data differs from the backup's and is left alone: calibration goes back only to the unit that the backup names.")
	}
	var illegal []string
	c.Settings = nil
	for _, s := range m.Settings {
		if s.WriteOnly || s.Access == schema.Calibration && !c.AllowCalibration {
			continue
		}
		for _, area := range readableAreas(m, s.Zone) {
			switch p, known := s.Read(saved.memory, area); {
			case !known || !s.Exists(planner.StateOf(m, saved.memory, area)):
			case !s.Legal(p, nil):
				illegal = append(illegal, s.Path)
			case m.Store == schema.StoreSeparate || s.LiveOnly:
				c.Settings = append(c.Settings, only(m, s, area, p))
			default:
				c.Settings = append(c.Settings, only(m, s, area, p), only(m, s, s.Zone.StoredArea(0), p))
			}
		}
	}
	if len(illegal) > 0 {
		notes = append(notes, "The backup holds values that are not legal, and these are left alone: "+strings.Join(slices.Compact(illegal), ", ")+".")
	}
	return notes
}

// only declares a value for one area alone.
func only(m *schema.Model, s *schema.Setting, area schema.Area, p schema.Pattern) config.Setting {
	target, bank := placeOf(m, s, area)
	return config.Setting{Path: s.Path, Value: s.Exact(p), Only: target, Bank: bank}
}
