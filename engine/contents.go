package engine

import (
	"regexp"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
	"github.com/camform/camform/schema/textfile"
)

// This file tells what a saved plan or a backup holds, for a reader without a camera.

// Declarations returns the camera as its configuration declared it for this plan.
// It reports false for a plan that cannot be applied, such as an audit's.
func (c *CameraPlan) Declarations() (config.Camera, bool) {
	if c.basis == nil {
		return config.Camera{}, false
	}
	return c.basis.Camera, true
}

// SavedValue is one copy of one setting in a backup.
type SavedValue struct {
	Setting *schema.Setting
	Target  config.Target
	// Bank is set for a stored setting that has banks.
	Bank string
	Bits schema.Pattern
	// State is the rest of that copy, whose modes give the bits their meaning.
	State schema.State
}

// Contents returns the camera's model, and every copy of every setting that the backup holds.
func (c *CameraBackup) Contents() (*schema.Model, []SavedValue) {
	m, memory := c.saved.Camera.Model, c.saved.Memory
	if m == nil {
		return nil, nil
	}
	var values []SavedValue
	for _, s := range m.Settings {
		for _, area := range planner.ReadableAreas(m, s.Zone) {
			state := planner.StateOf(m, memory, area)
			if bits, known := s.Read(memory, area); known && !s.WriteOnly && s.Exists(state) && (!area.Stored || !s.LiveOnly) {
				target, bank := planner.PlaceOf(m, s, area)
				values = append(values, SavedValue{s, target, bank, bits, state})
			}
		}
	}
	return m, values
}

// IsBackupFile reports whether path is a backup, even one that is damaged past its first lines.
func IsBackupFile(path string) bool {
	data, err := textfile.Read(path, maxDocument)
	return err == nil && regexp.MustCompile(`"kind"\s*:\s*"`+kindBackup+`"`).Match(data)
}
