package engine

import (
	"cmp"
	"context"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/capture"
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
	camera.Name = cmp.Or(camera.Name, "camera")
	var text []byte
	result := e.visit(&config.Config{Cameras: []config.Camera{camera}}, func(j *job) {
		j.withReader(ctx, func(reader *drivers.Reader) error {
			c := &capture.Capture{Camera: camera, All: opts.All, Live: opts.Live, Calibration: opts.Calibration, Memory: reader.Memory()}
			if err := j.readAll(ctx, reader, c.Needs); err != nil {
				return err
			}
			err := j.loadMemos(ctx)
			c.Memos = j.memos
			text = c.HCL()
			return err
		})
	})
	if err := result.Cameras[0].Err; err != nil {
		return nil, err
	}
	return text, nil
}
