package drivers

import (
	"cmp"
	"context"
	"slices"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

// adjuster returns the driver's modes, if an action may use them.
func (c *Camera) adjuster(action *schema.Setting) (driver.Adjuster, error) {
	adjuster, ok := c.driver.(driver.Adjuster)
	switch {
	case !ok || !slices.Contains(c.model.Actions, action) || !action.IsAdjustment():
		return nil, forbidden("the %s has no such adjustment", c.model.Name)
	case !c.allowCalibration:
		return nil, forbidden("%s changes calibration, which this camera does not allow", action.Path)
	}
	return adjuster, nil
}

// HoldMinimumGain keeps the gain at its lowest for an adjustment, or ends that. Close ends it too.
func (c *Camera) HoldMinimumGain(ctx context.Context, action *schema.Setting, hold bool) error {
	adjuster, err := c.adjuster(action)
	switch {
	case err != nil:
		return err
	case hold:
		return adjuster.Enter(ctx, driver.MinimumGain)
	}
	return adjuster.Enter(ctx, driver.Normal)
}

// AverageColor is a step of an adjustment. It stops the white balance, gives it
// these gains, and returns the picture's (R-B)/G and (R+B-2G)/G. Then the white
// balance runs again. Nothing else may write its working values.
func (c *Camera) AverageColor(ctx context.Context, action *schema.Setting, red, blue uint8) (average [2]int, err error) {
	adjuster, err := c.adjuster(action)
	if err != nil {
		return average, err
	}
	err = adjuster.Enter(ctx, driver.Averaging)
	for _, frame := range adjuster.WorkingFrames(uint16(red), uint16(blue)) {
		if err == nil {
			err = c.write(ctx, frame, action)
		}
	}
	if err == nil {
		average, err = adjuster.Average(ctx)
	}
	return average, cmp.Or(err, adjuster.Enter(context.WithoutCancel(ctx), driver.Normal))
}

// admitWorking is the gate for the frames of AverageColor. Their cells are
// prohibited to every other write, since they belong to the camera's controller.
func (c *Camera) admitWorking(frame Frame, action *schema.Setting) error {
	adjuster, err := c.adjuster(action)
	if err != nil {
		return err
	}
	sameCells := func(f Frame) bool {
		return f.Area == frame.Area && f.First == frame.First && len(f.Values) == len(frame.Values)
	}
	if adjuster.Mode() != driver.Averaging || !slices.ContainsFunc(adjuster.WorkingFrames(0, 0), sameCells) {
		return forbidden("%s may write only the working values of the white balance, and only while that is stopped", action.Path)
	}
	return nil
}

// Forget empties Memory. A connection that stays open calls it when the camera may have changed meanwhile.
func (c *Camera) Forget() { clear(c.memory) }
