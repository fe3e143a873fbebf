package sim

import "github.com/camform/camform/drivers/internal/firmware/ss11"

// Instruments is what an operator sees while adjusting an SS-11RM.
type Instruments struct {
	// Red and Blue are R/G and B/G on a vectorscope. White is 1 and 1.
	Red, Blue float64
	// AGCMillivolts is the level at AGC-OUT on an oscilloscope.
	AGCMillivolts float64
}

// Instruments measures a simulated SS-11RM. For any other model it returns zeros.
func (c *Camera) Instruments() Instruments {
	defer c.lock()()
	var shown Instruments
	if m, ok := c.board.Machine.(*ss11.Camera); ok {
		shown.Red, shown.Blue = m.Tint()
		shown.AGCMillivolts = m.AGCOutput()
	}
	return shown
}
