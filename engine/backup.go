package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/capture"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/schema"
)

// Backup is all the readable memory of some cameras.
type Backup struct {
	FormatVersion int            `json:"format_version"`
	Created       time.Time      `json:"created"`
	Cameras       []CameraBackup `json:"cameras"`
	// Missing names the cameras that a PartialBackup could not read.
	Missing []MissingCamera `json:"missing,omitempty"`

	policy config.Policy
}

// MissingCamera is a camera that a Backup lacks, and why.
type MissingCamera struct {
	Name  string `json:"name"`
	Error string `json:"error"`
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

	saved putback.Saved
}

// Backup reads every cell that can be read, live and stored, of every bank. It
// fails if any camera does, so that a part never passes for the whole.
func (e *Engine) Backup(ctx context.Context, cfg *config.Config) (*Backup, error) {
	return e.backup(ctx, cfg, false)
}

// PartialBackup is Backup of the cameras that answer, with the others in Missing.
// It fails if that leaves nothing to save, or if it is interrupted.
func (e *Engine) PartialBackup(ctx context.Context, cfg *config.Config) (*Backup, error) {
	return e.backup(ctx, cfg, true)
}

func (e *Engine) backup(ctx context.Context, cfg *config.Config, partial bool) (*Backup, error) {
	backup := &Backup{FormatVersion: FormatVersion, Created: time.Now().UTC(), policy: cfg.Policy}
	read := make([]CameraBackup, len(cfg.Cameras))
	result := e.sideBySide(e.tasks(cfg), func(i int, t task) CameraPlan {
		saved, m := putback.Saved{Camera: t.Camera}, t.Camera.Model
		reader, err := e.openReader(ctx, t)
		if err == nil {
			err = e.checkNoLeftovers(ctx, t)
		}
		if err == nil {
			err = reader.FetchAll(ctx, func(schema.Memory) []schema.Cell { return readableCells(m, reader.Costs()) })
		}
		if err == nil {
			saved.Fingerprint, err = reader.Fingerprint(ctx)
			saved.Camera.Settings = slices.DeleteFunc(slices.Clone(t.Camera.Settings), func(s config.Setting) bool { return !m.Setting(s.Path).Baud })
			saved.Memory = reader.Memory()
			read[i] = newCameraBackup(saved)
		}
		return t.judge(evidence{}, cmp.Or(err, reader.Close()))
	})
	for i, c := range result.Cameras {
		if c.Err == nil {
			backup.Cameras = append(backup.Cameras, read[i])
		} else {
			backup.Missing = append(backup.Missing, MissingCamera{c.Name, c.Error})
		}
	}
	empty := !slices.ContainsFunc(backup.Cameras, func(c CameraBackup) bool { return c.Cells > 0 })
	if err := result.Err(); err != nil && (!partial || empty || ctx.Err() != nil) {
		return nil, err
	}
	if empty {
		return nil, errors.New("there is nothing to back up: no setting of these cameras can be read, so their configuration is the only copy")
	}
	return backup, nil
}

func newCameraBackup(saved putback.Saved) CameraBackup {
	camera, m := saved.Camera, saved.Camera.Model
	c := CameraBackup{Name: camera.Name, Model: m.Name, Port: camera.Port, Unit: camera.Unit, Fingerprint: saved.Fingerprint, Cells: len(saved.Memory), saved: saved}
	switch unreadable := capture.Unreadable(m); {
	case c.Cells == 0:
		c.Warnings = []string{"No setting of the " + m.Name + " can be read, so the backup holds none."}
	case !planner.StoringOf(m).Readable():
		c.Warnings = []string{"The stored state of the " + m.Name + " cannot be read: the backup holds its live state, and a restore stores that."}
		if len(unreadable) > 0 {
			c.Warnings = append(c.Warnings, "These cannot be read and are not in the backup: "+strings.Join(unreadable, ", ")+".")
		}
	}
	return c
}

// readableCells returns whole zones where the protocol reads ranges. Where it
// reads single cells, only the documented ones are known to answer.
func readableCells(m *schema.Model, costs drivers.Costs) []schema.Cell {
	var cells []schema.Cell
	for _, z := range m.Zones {
		if !slices.ContainsFunc(m.Settings, func(s *schema.Setting) bool { return s.Zone == z && !s.WriteOnly }) {
			continue
		}
		for _, area := range planner.ReadableAreas(m, z) {
			for address := range z.Size {
				if costs.MaxRead > 1 || slices.ContainsFunc(z.At(address), func(s *schema.Setting) bool { return !s.WriteOnly }) {
					cells = append(cells, schema.Cell{Area: area, Address: address})
				}
			}
		}
	}
	return cells
}
