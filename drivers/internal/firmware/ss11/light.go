package ss11

// This file is a simple model of what the sensor looks at, and of the instruments
// that the adjustments of sections 8.6.6 and 8.7.4 are made with.

import (
	"math"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// The color temperatures of the pre-white balance, in kelvins.
const (
	warmest = 2500
	warm    = 3200
	cold    = 9500
)

// whites are the gains that make a light white. They are the manual's initial
// values, but for the red gain at 2500 K, which no register keeps.
var whites = []struct{ kelvin, red, blue float64 }{
	{warmest, 0x2C, 0x46}, {warm, 0x37, 0x39}, {4700, 0x49, 0x2C}, {cold, 0x60, 0x20},
}

// white returns the gains that the light needs. Unless a light was chosen it is
// one of 3200 K, and someone fits the 9500 K filter for the average of mode 32.
func (c *Camera) white() (red, blue float64) {
	kelvin := float64(c.Kelvin)
	if c.Kelvin == 0 {
		if kelvin = warm; c.get(cpucmd) == commandAverage {
			kelvin = cold
		}
	}
	i := 1
	for i < len(whites)-1 && whites[i].kelvin < kelvin {
		i++
	}
	a, b := whites[i-1], whites[i]
	share := (1/kelvin - 1/a.kelvin) / (1/b.kelvin - 1/a.kelvin)
	return a.red + share*(b.red-a.red), a.blue + share*(b.blue-a.blue)
}

// Tint returns R/G and B/G of the picture, as a vectorscope shows them. White is 1 and 1.
func (c *Camera) Tint() (red, blue float64) {
	needsRed, needsBlue := c.white()
	return float64(c.b.Get(cell(9, firstGain))) / needsRed, float64(c.b.Get(cell(9, firstGain+2))) / needsBlue
}

// AGCOutput returns the millivolts at AGC-OUT while the CCD gives 250 mV. In mode
// 21 the gain is AGCMIN. Otherwise the exposure control sets it, and always
// reaches the standard level, so that the level says nothing of AGCMIN.
func (c *Camera) AGCOutput() float64 {
	const (
		ccd, standard = 250, 400
		// Tables 8.6-9 and 8.6-12: 11h is 2 dB, and FFh is 26 dB.
		lowStep, lowGain, perStep = 0x11, 2, (26.0 - 2) / (0xFF - 0x11)
	)
	if c.get(cpucmd) != commandMinimumGain || c.get(aeme) == 1 || c.get(cpuext) == 1 {
		return standard
	}
	return ccd * math.Pow(10, (lowGain+perStep*float64(c.get(agcmin)-lowStep))/20)
}

// unity is the average that stands for a ratio of 1. The manual gives no scale.
const unity = 0x1000

// average returns AWOUT1 to AWOUT4 of mode 32: (R-B)/G and (R+B-2G)/G, low byte
// first. After a change of the gains, each field halves the distance to the new average.
func (c *Camera) average() [4]byte {
	red, blue := c.Tint()
	settled := 1 - math.Pow(0.5, float64(c.b.Now-c.gainsChanged)/float64(field))
	var out [4]byte
	for i, ratio := range []float64{red - blue, red + blue - 2} {
		v := int16(max(math.MinInt16, min(math.MaxInt16, math.Round(unity*ratio*settled))))
		out[2*i], out[2*i+1] = byte(v), byte(v>>8)
	}
	return out
}

// noteWorkingBytes judges a write of bytes first to last. Only step 11 of section
// 8.7.4 writes the controller's working values, and it leaves the green gain alone.
func (c *Camera) noteWorkingBytes(category, first, last int) {
	const lastWorking = 9 // WBYREFL
	if category != 9 || last < firstGain || first > lastWorking {
		return
	}
	c.gainsChanged = c.b.Now
	switch green := firstGain + 1; {
	case c.get(cpucmd) != commandAverage:
		c.b.Violate("%v: a working value of the white balance was written outside mode 32", cell(9, first))
	case first <= green && green <= last:
		c.b.Violate("%v: the working green gain was written", cell(9, green))
	}
}

func (c *Camera) chooseLight(kelvin string) error {
	i, err := board.Choose(kelvin, "2500", "3200", "4700", "9500")
	if err == nil {
		c.Kelvin = int(whites[i].kelvin)
	}
	return err
}
