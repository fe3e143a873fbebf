package engine

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/schema"
)

type backupFile struct {
	envelope
	Created time.Time       `json:"created"`
	Policy  config.Policy   `json:"policy"`
	Cameras []savedMemory   `json:"cameras"`
	Missing []MissingCamera `json:"missing,omitempty"`
}

type savedMemory struct {
	Camera      config.Camera `json:"camera"`
	Fingerprint string        `json:"fingerprint,omitempty"`
	Memory      []savedRun    `json:"memory"`
}

// savedRun is adjacent cells, in hex: two digits each, or four in a zone of wider cells.
type savedRun struct {
	Zone   string `json:"zone"`
	Stored bool   `json:"stored,omitempty"`
	Bank   int    `json:"bank,omitempty"`
	First  int    `json:"first"`
	Cells  string `json:"cells"`
}

func hexDigits(z *schema.Zone) int { return (z.Width + 7) / 8 * 2 }

// Save writes the backup to a file, atomically, for ReadBackup.
func (b *Backup) Save(path string) error {
	file := backupFile{envelope: envelope{FormatVersion: FormatVersion, Kind: kindBackup}, Created: b.Created, Policy: b.policy, Missing: b.Missing}
	for _, c := range b.Cameras {
		if c.saved.Camera.Model == nil {
			return fmt.Errorf("camera %q was not backed up", c.Name)
		}
		saved := savedMemory{Camera: c.saved.Camera, Fingerprint: c.Fingerprint, Memory: []savedRun{}}
		for _, z := range c.saved.Camera.Model.Zones {
			for _, area := range planner.ReadableAreas(c.saved.Camera.Model, z) {
				saved.Memory = append(saved.Memory, runsOf(c.saved.Memory, z, area)...)
			}
		}
		file.Cameras = append(file.Cameras, saved)
	}
	return saveDocument(path, &file, &file.envelope)
}

func runsOf(memory schema.Memory, z *schema.Zone, area schema.Area) []savedRun {
	var runs []savedRun
	var digits []byte
	for address := range z.Size + 1 {
		if value, ok := memory[schema.Cell{Area: area, Address: address}]; ok {
			digits = fmt.Appendf(digits, "%0*X", hexDigits(z), value)
		} else if len(digits) > 0 {
			runs = append(runs, savedRun{area.Zone, area.Stored, area.Bank, address - len(digits)/hexDigits(z), string(digits)})
			digits = digits[:0]
		}
	}
	return runs
}

// ReadBackup reads a file that Save wrote, and refuses one that has changed since.
func ReadBackup(path string) (*Backup, error) {
	file, err := readDocument[backupFile](path, kindBackup)
	if err != nil {
		return nil, err
	}
	backup, err := file.backup()
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a backup: %w", path, err)
	}
	return backup, nil
}

func (f *backupFile) backup() (*Backup, error) {
	backup := &Backup{FormatVersion: FormatVersion, Created: f.Created, Missing: f.Missing, policy: f.Policy}
	for _, saved := range f.Cameras {
		if err := saved.Camera.Validate(); err != nil {
			return nil, err
		}
		memory := schema.Memory{}
		for _, run := range saved.Memory {
			if err := run.load(saved.Camera.Model, memory); err != nil {
				return nil, fmt.Errorf("in camera %q, the cells of zone %q at %02X %w", saved.Camera.Name, run.Zone, run.First, err)
			}
		}
		backup.Cameras = append(backup.Cameras, newCameraBackup(putback.Saved{Camera: saved.Camera, Fingerprint: saved.Fingerprint, Memory: memory}))
	}
	return backup, nil
}

func (r savedRun) load(m *schema.Model, memory schema.Memory) error {
	z, area := m.Zone(r.Zone), schema.Area{Zone: r.Zone, Stored: r.Stored, Bank: r.Bank}
	if z == nil || !slices.Contains(planner.ReadableAreas(m, z), area) || r.First < 0 || r.First > z.Size-len(r.Cells)/hexDigits(z) {
		return fmt.Errorf("are not in the %s", m.Name)
	}
	address := r.First
	for digits := range slices.Chunk([]byte(r.Cells), hexDigits(z)) {
		value, err := strconv.ParseUint(string(digits), 16, z.Width)
		if err != nil || len(digits) != hexDigits(z) {
			return errors.New("are not hex numbers")
		}
		memory[schema.Cell{Area: area, Address: address}] = uint16(value)
		address++
	}
	return nil
}
