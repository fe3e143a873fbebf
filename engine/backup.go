package engine

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Backup is all the readable memory of some cameras.
type Backup struct {
	FormatVersion int            `json:"format_version"`
	Created       time.Time      `json:"created"`
	Cameras       []CameraBackup `json:"cameras"`

	policy config.Policy
}

// CameraBackup is one camera's part of a Backup.
type CameraBackup struct {
	Name        string `json:"name"`
	Model       string `json:"model"`
	Port        string `json:"port"`
	Unit        string `json:"unit,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	// Cells is how many cells it holds.
	Cells    int      `json:"cells"`
	Warnings []string `json:"warnings,omitempty"`

	camera config.Camera
	memory schema.Memory
}

// Backup reads every cell that can be read, live and stored, of every bank. It
// fails if any camera does, so that a part never passes for the whole.
func (e *Engine) Backup(ctx context.Context, cfg *config.Config) (*Backup, error) {
	backup := &Backup{FormatVersion: FormatVersion, Created: time.Now().UTC(), Cameras: make([]CameraBackup, len(cfg.Cameras)), policy: cfg.Policy}
	result := e.visit(cfg, func(j *job) {
		j.withReader(ctx, func(reader *drivers.Reader) error {
			m := j.camera.Model
			if err := j.read(ctx, reader, readableCells(m, reader.Costs())); err != nil {
				return err
			}
			if err := errors.Join(reader.Probe(ctx), j.fingerprint(ctx, reader)); err != nil {
				return err
			}
			camera := *j.camera
			camera.Settings = slices.DeleteFunc(slices.Clone(camera.Settings), func(s config.Setting) bool { return !m.Setting(s.Path).Baud })
			backup.Cameras[j.index] = newCameraBackup(camera, j.result.Fingerprint, reader.Memory())
			return nil
		})
	})
	if err := result.Err(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(backup.Cameras, func(c CameraBackup) bool { return c.Cells > 0 }) {
		return nil, errors.New("there is nothing to back up: no setting of these cameras can be read, so their configuration is the only copy")
	}
	return backup, nil
}

func newCameraBackup(camera config.Camera, fingerprint string, memory schema.Memory) CameraBackup {
	m := camera.Model
	c := CameraBackup{
		Name: camera.Name, Model: m.Name, Port: camera.Port, Unit: camera.Unit, Fingerprint: fingerprint,
		Cells: len(memory), camera: camera, memory: memory,
	}
	switch unreadable := unreadableSettings(m); {
	case len(memory) == 0:
		c.Warnings = []string{"No setting of the " + m.Name + " can be read, so the backup holds none."}
	case m.Store != schema.StoreSeparate:
		c.Warnings = []string{"The stored state of the " + m.Name + " cannot be read: the backup holds its live state, and a restore stores that."}
		if len(unreadable) > 0 {
			c.Warnings = append(c.Warnings, "These cannot be read and are not in the backup: "+strings.Join(unreadable, ", ")+".")
		}
	}
	return c
}

func unreadableSettings(m *schema.Model) []string {
	var paths []string
	for _, s := range m.Settings {
		if s.WriteOnly && !s.Transient() {
			paths = append(paths, s.Path)
		}
	}
	return paths
}

// readableAreas returns the copies of a zone that can be read.
func readableAreas(m *schema.Model, z *schema.Zone) []schema.Area {
	areas := []schema.Area{z.LiveArea()}
	if m.Store == schema.StoreSeparate {
		for bank := range z.Stored {
			areas = append(areas, z.StoredArea(bank))
		}
	}
	return areas
}

// readableCells returns whole zones where the protocol reads ranges. Where it
// reads single cells, only the documented ones are known to answer.
func readableCells(m *schema.Model, costs drivers.Costs) []schema.Cell {
	var cells []schema.Cell
	for _, z := range m.Zones {
		if !slices.ContainsFunc(m.Settings, func(s *schema.Setting) bool { return s.Zone == z && !s.WriteOnly }) {
			continue
		}
		for _, area := range readableAreas(m, z) {
			for address := range z.Size {
				if costs.MaxRead > 1 || slices.ContainsFunc(z.At(address), func(s *schema.Setting) bool { return !s.WriteOnly }) {
					cells = append(cells, schema.Cell{Area: area, Address: address})
				}
			}
		}
	}
	return cells
}
