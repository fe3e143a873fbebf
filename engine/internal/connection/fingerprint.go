package connection

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Fingerprint returns a hash of the per-unit factory data, or "" for a model that has none.
func (r *Reader) Fingerprint(ctx context.Context) (string, error) {
	cells := planner.FingerprintCells(r.model)
	if err := r.Fetch(ctx, cells); err != nil || len(cells) == 0 {
		return "", err
	}
	var data []byte
	for _, cell := range cells {
		data = binary.BigEndian.AppendUint16(data, r.Memory()[cell])
	}
	return hash(data), nil
}

// Calibration reads all calibration, and returns its CalibrationIn. That is more
// than the fingerprint covers: an SS-11RM's blemishes, for one, are not in that.
func (r *Reader) Calibration(ctx context.Context) (string, error) {
	var cells []schema.Cell
	eachCalibration(r.model, func(cell schema.Cell, _ uint16) { cells = append(cells, cell) })
	err := r.Fetch(ctx, cells)
	return CalibrationIn(r.model, r.Memory()), err
}

// CalibrationIn returns a hash of the calibration and the per-unit data in memory.
func CalibrationIn(m *schema.Model, memory schema.Memory) string {
	var data []byte
	eachCalibration(m, func(cell schema.Cell, mask uint16) { data = binary.BigEndian.AppendUint16(data, memory[cell]&mask) })
	return hash(data)
}

func eachCalibration(m *schema.Model, visit func(cell schema.Cell, mask uint16)) {
	for _, cell := range planner.FingerprintCells(m) {
		visit(cell, 0xFFFF)
	}
	for _, s := range m.Settings {
		if s.Access != schema.Calibration || s.WriteOnly || s.LiveOnly {
			continue
		}
		for _, area := range planner.ReadableAreas(m, s.Zone) {
			for _, f := range s.Fields {
				visit(schema.Cell{Area: area, Address: f.Address}, f.Mask)
			}
		}
	}
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}
