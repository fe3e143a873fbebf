// Package adjust has the factory adjustments of the SS-11RM, step by step as its
// application notes give them. Section numbers are those of the notes.
//
// A procedure only collects values. Its Bench puts back what it has changed, and stores the result.
package adjust

import (
	"context"
	"fmt"
	"strconv"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Bench is a camera and the person in front of it.
type Bench interface {
	// Borrow changes live values until the adjustment ends.
	Borrow(ctx context.Context, settings ...config.Setting) error
	// Stage has the person do what the text says, and returns the values that the settings then have.
	Stage(ctx context.Context, text string, paths ...string) ([]config.Setting, error)
	// HoldMinimumGain keeps the gain at its lowest until the adjustment ends.
	HoldMinimumGain(ctx context.Context) error
	// AverageColor returns (R-B)/G and (R+B-2G)/G of the picture under these gains.
	AverageColor(ctx context.Context, red, blue uint8) ([2]int, error)
}

// Procedure is one adjustment. Run returns the values to store.
type Procedure struct {
	Stages int
	Run    func(context.Context, Bench) ([]config.Setting, error)
}

// Procedures are by the command that a model file gives the action.
var Procedures = map[string]Procedure{
	"agc_minimum":       {1, agcMinimum},
	"pre_white_balance": {4, preWhiteBalance},
	"blemishes":         {2, blemishes},
}

// agcMinimum is section 8.6.6.
func agcMinimum(ctx context.Context, b Bench) ([]config.Setting, error) {
	if err := b.HoldMinimumGain(ctx); err != nil {
		return nil, err
	}
	return b.Stage(ctx, "Aim the camera at a lit white surface. With the iris or ND filters, bring the video part of CCD-OUT to 250 mV peak to peak. "+
		"Then step gain.min until the oscilloscope shows 400 mV peak to peak at AGC-OUT.", "gain.min")
}

// blemishes is section 10.1.
func blemishes(ctx context.Context, b Bench) ([]config.Setting, error) {
	if err := b.Borrow(ctx, config.Setting{Path: "blemish.marker", Value: schema.Bool(true)}); err != nil {
		return nil, err
	}
	var values []config.Setting
	for i, which := range []string{"first", "second"} {
		point := fmt.Sprintf("blemish[%d].", i+1)
		found, err := b.Stage(ctx, "Cover the lens, and move the marker onto the "+which+" defective pixel on the monitor. "+
			"Turn wide on if it is two pixels wide. If there is none, set x and y to 0.", point+"x", point+"y", point+"wide")
		if err != nil {
			return nil, err
		}
		values = append(values, found...)
	}
	return values, nil
}

// gains are the red and blue gain that make one light white.
type gains struct{ red, blue int }

func (g gains) sum() int { return g.red + g.blue }

// balance has the person find the gains for a light.
func balance(ctx context.Context, b Bench, setUp string) (g gains, err error) {
	found, err := b.Stage(ctx, setUp+" Step the red and the blue gain until the dot is in the center of the vectorscope.", "white_balance.red", "white_balance.blue")
	if err == nil {
		g.red, err = strconv.Atoi(found[0].Value.String())
	}
	if err == nil {
		g.blue, err = strconv.Atoi(found[1].Value.String())
	}
	return g, err
}

// preWhiteBalance is section 8.7.4, and the gain limiter of section 8.7.5.
func preWhiteBalance(ctx context.Context, b Bench) ([]config.Setting, error) {
	var warm, warmest, cold gains
	var average [2]int
	err := b.Borrow(ctx, number("white_balance.fixed_red_shift", 0), number("white_balance.fixed_blue_shift", 0),
		config.Setting{Path: "white_balance.mode", Value: schema.Text("manual")})
	if err == nil {
		warm, err = balance(ctx, b, "Fill the picture with a light of 3200 K.")
	}
	if err == nil {
		warmest, err = balance(ctx, b, "Fit the filter that turns the light to 2500 K.")
	}
	if err == nil {
		_, err = b.Stage(ctx, "Fit the filter that turns the light to 9500 K, and keep it steady. The camera then measures its color.")
	}
	if err == nil {
		average, err = b.AverageColor(ctx, uint8(warm.red), uint8(warm.blue))
	}
	if err == nil {
		cold, err = balance(ctx, b, "Keep the light at 9500 K.")
	}
	if err != nil {
		return nil, err
	}
	const magentaLimit = 0x1C
	greenLimit := max(cold.sum(), warmest.sum()) - warm.sum()
	if greenLimit < 0 || greenLimit > 0xFF {
		return nil, fmt.Errorf("these gains give a factory.green_limit of %d, which is outside 0 to 255: check the light and the filters", greenLimit)
	}
	return []config.Setting{
		number("factory.warm_red", warm.red), number("factory.warm_blue", warm.blue),
		number("factory.warmest_blue", warmest.blue),
		number("factory.cold_red_blue", average[0]), number("factory.cold_green", average[1]),
		number("factory.cold_red", cold.red), number("factory.cold_blue", cold.blue),
		number("factory.green_limit", greenLimit), number("factory.magenta_limit", magentaLimit),
	}, nil
}

func number(path string, n int) config.Setting {
	return config.Setting{Path: path, Value: schema.Number(float64(n))}
}
