package link

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"time"

	"periph.io/x/conn/v3/physic"
)

var busOptionNames = []string{"order", "gap", "mode", "clock"}

type busOptions struct {
	lsbFirst bool
	gap      time.Duration
	mode     int
	clock    physic.Frequency
}

// option returns an option's value in lower case, or fallback if it is not given.
func (a Address) option(name, fallback string) string {
	if !a.Options.Has(name) {
		return fallback
	}
	return strings.ToLower(a.Options.Get(name))
}

func (a Address) busOptions() (busOptions, error) {
	var o busOptions
	bad := func(name, want string) (busOptions, error) {
		return busOptions{}, fmt.Errorf("%s=%s is not possible; write %s", name, a.Options.Get(name), want)
	}
	order := a.option("order", "lsb")
	if o.lsbFirst = order == "lsb"; !o.lsbFirst && order != "msb" {
		return bad("order", "order=lsb or order=msb")
	}
	var err error
	if o.gap, err = time.ParseDuration(a.option("gap", "20ms")); err != nil || o.gap < 0 || o.gap > time.Second {
		return bad("gap", "a time from 0 to 1s, such as gap=20ms")
	}
	if o.mode = slices.Index([]string{"0", "1", "2", "3"}, a.option("mode", "3")); o.mode < 0 {
		return bad("mode", "an SPI mode from 0 to 3")
	}
	clock := strings.NewReplacer("mhz", "MHz", "hz", "Hz").Replace(a.option("clock", "30khz"))
	if err := o.clock.Set(clock); err != nil || o.clock < physic.KiloHertz || o.clock > 8*physic.MegaHertz {
		return bad("clock", "a frequency from 1kHz to 8MHz, such as clock=30kHz")
	}
	if a.Scheme == SchemeBusPirate && !slices.Contains(pirateClocks, o.clock) {
		return bad("clock", "one that a Bus Pirate has: 30kHz, 125kHz, 250kHz, 1MHz, 2MHz, 2.6MHz, 4MHz or 8MHz")
	}
	return o, nil
}

// Framed applies the order and gap options of a to a bus that shifts the most
// significant bit first. Bits are reversed in software, since many SPI
// controllers cannot do it. On an error, raw is left open.
func Framed(raw Bus, a Address) (Bus, error) {
	o, err := a.busOptions()
	if err != nil {
		return nil, fmt.Errorf("port %s: %w", a, err)
	}
	return newFramed(raw, o), nil
}

func newFramed(raw Bus, o busOptions) Bus {
	// The port's previous user may have sent a frame a moment ago.
	return &framed{Bus: raw, options: o, lastFrame: raw.Now()}
}

type framed struct {
	Bus
	options   busOptions
	lastFrame time.Time // when it ended
}

func (f *framed) Transfer(tx []byte) ([]byte, error) {
	if wait := f.options.gap - f.Now().Sub(f.lastFrame); wait > 0 {
		f.Sleep(wait)
	}
	rx, err := f.Bus.Transfer(f.ordered(tx))
	f.lastFrame = f.Now()
	return f.ordered(rx), err
}

func (f *framed) ordered(p []byte) []byte {
	if !f.options.lsbFirst {
		return p
	}
	p = slices.Clone(p)
	for i, b := range p {
		p[i] = bits.Reverse8(b)
	}
	return p
}
