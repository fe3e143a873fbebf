package driver

import "context"

// Mode is a way of running that a camera has for a factory adjustment.
type Mode int

// The modes.
const (
	Normal Mode = iota
	// MinimumGain keeps the gain at its lowest, whatever the light.
	MinimumGain
	// Averaging stops the white balance, and averages the color of the picture.
	Averaging
)

// Adjuster is a Driver whose camera has such modes, as the SS-11RM does.
type Adjuster interface {
	// Enter keeps the camera in a mode from now on. A read may interrupt it for a
	// moment. Close ends it, and so does the next connection if the process is killed.
	Enter(ctx context.Context, mode Mode) error
	Mode() Mode
	// WorkingFrames returns the writes that give the stopped white balance these gains.
	WorkingFrames(red, blue uint16) []Frame
	// Average returns (R-B)/G and (R+B-2G)/G in the camera's own scale, once they are steady.
	Average(ctx context.Context) ([2]int, error)
}
