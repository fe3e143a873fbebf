package engine

import (
	"cmp"
	"context"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/capture"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// CaptureOptions say how much Capture writes.
type CaptureOptions struct {
	// All takes every setting and bank, and not only what differs from the factory.
	All bool
	// Live takes the live value where the stored one differs. The result then
	// plans to store it.
	Live bool
	// Calibration takes the per-unit data too.
	Calibration bool
}

// Capture reads a camera and returns its state as HCL: a profile, and a camera
// that uses it. That validates and plans clean, because a value that could not
// is commented out with the reason.
func (e *Engine) Capture(ctx context.Context, camera config.Camera, opts CaptureOptions) ([]byte, error) {
	imported, err := e.Import(ctx, camera, opts)
	if err != nil {
		return nil, err
	}
	return imported.HCL, nil
}

// Imported is a camera's state as a configuration.
type Imported struct {
	HCL []byte
	// Unstored are the settings that are commented out because live and stored differ, or may.
	Unstored []string
}

// Import is Capture, and also says what was left out.
func (e *Engine) Import(ctx context.Context, camera config.Camera, opts CaptureOptions) (Imported, error) {
	camera.Name = cmp.Or(camera.Name, "camera")
	var imported Imported
	result := e.sideBySide(e.tasks(&config.Config{Cameras: []config.Camera{camera}}), func(_ int, t task) CameraPlan {
		c := &capture.Capture{Camera: camera, All: opts.All, Live: opts.Live, Calibration: opts.Calibration}
		reader, err := e.openReader(ctx, t)
		if err == nil {
			c.Memory = reader.Memory()
			err = reader.FetchAll(ctx, func(schema.Memory) []schema.Cell { return c.Needs() })
		}
		if err == nil {
			c.Record, err = unit.Load(ctx, e.ledger, &t.Camera, e.keys(t))
		}
		if err == nil {
			imported.HCL, imported.Unstored = c.HCL()
		}
		return t.judge(evidence{}, cmp.Or(err, reader.Close()))
	})
	return imported, result.Cameras[0].Err
}
