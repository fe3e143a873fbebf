package drivers

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// reading is the half of a driver that changes no setting.
type reading interface {
	Probe(ctx context.Context) error
	Read(ctx context.Context, spans []Span) ([]uint16, error)
	Baud() int
	Close() error
}

// Reader is an open camera that can only be read. It is not safe for concurrent use.
type Reader struct {
	model   *schema.Model
	driver  reading
	costs   func(baud int, roundTrip time.Duration) Costs
	memory  schema.Memory
	address link.Address
	meter   *link.Meter
	// opening is how long the port took to open.
	opening time.Duration
}

// Probe makes sure that a camera of the model's family answers. It is free
// after a successful Read.
func (r *Reader) Probe(ctx context.Context) error { return r.explain(r.driver.Probe(ctx)) }

// FixedRate reports whether the baud rate is set elsewhere, as on a raw serial
// server. Baud is then only what the driver assumes.
func (r *Reader) FixedRate() bool { return r.address.Scheme == link.SchemeTCP }

// Link is what the exchanges so far have shown of the way to a camera.
type Link struct {
	// Measured is false until the camera has answered.
	Measured bool
	// RoundTrip is the time that an exchange takes beyond that of its bytes.
	RoundTrip time.Duration
	// Late is the longest that an overdue answer may have taken, or 0 if none was overdue.
	Late time.Duration
	// Echoes says that the line returns what is sent on it.
	Echoes bool
	// Advice says how to shorten the round trip, where the user can and camform cannot.
	Advice string
}

// Link returns what is known of the link.
func (r *Reader) Link() Link {
	roundTrip := r.meter.RoundTrip()
	return Link{Measured: r.meter.Measured(), RoundTrip: roundTrip, Late: r.meter.Latest(), Echoes: r.meter.Echoes, Advice: r.address.LatencyAdvice(roundTrip)}
}

// explain adds what is known of the link to a driver's error.
func (r *Reader) explain(err error) error {
	silent, late := errors.Is(err, ErrSilent), r.meter.Latest()
	switch {
	case silent && r.meter.Echoes && !r.meter.Measured():
		return driver.Errorf(errors.Join(ErrGarbled, ErrEcho), "the port returns what is sent to it, and no camera answers; %s", link.EchoAdvice)
	case silent && late > 0:
		return driver.Errorf(err, "the camera's answer did not come in time, and an earlier one took up to %s; %s", late.Round(100*time.Millisecond), slowAdvice)
	case silent && r.meter.Measured():
		return fmt.Errorf("%w. It has answered before, so the link may only have stalled: --timeout allows more time", err)
	case r.FixedRate() && !r.meter.Measured() && (silent || errors.Is(err, ErrGarbled)):
		return fmt.Errorf("%w. %s", err, fixedRateAdvice)
	}
	return err
}

const (
	slowNetworkAdvice = "On a very slow network, allow more time with --timeout"
	fixedRateAdvice   = "On a tcp:// port the server sets the baud rate: see that it is the camera's. " + slowNetworkAdvice
	slowAdvice        = "check the network, the cable and the power, or allow more time with --timeout"
)

// Read reads spans of cells into Memory.
func (r *Reader) Read(ctx context.Context, spans []Span) error {
	if len(spans) == 0 {
		return nil
	}
	for _, span := range spans {
		z, err := r.zoneOf(span.Area, span.First, span.Count)
		if err != nil {
			return err
		}
		if span.Count > r.Costs().MaxRead || span.Stored && r.model.Store != schema.StoreSeparate {
			return fmt.Errorf("the %s cannot be asked for %d cells of %s at %02X", r.model.Name, span.Count, z.Name, span.First)
		}
	}
	values, err := r.driver.Read(ctx, spans)
	if err != nil {
		return r.explain(err)
	}
	for _, span := range spans {
		for i := range span.Count {
			r.memory[schema.Cell{Area: span.Area, Address: span.First + i}] = values[i]
		}
		values = values[span.Count:]
	}
	return nil
}

// Memory returns the cells that were read and that no write has put in doubt
// since. It is the Reader's own map, to look at and not to change.
func (r *Reader) Memory() schema.Memory { return r.memory }

// Baud returns the serial rate in use, or 0.
func (r *Reader) Baud() int { return r.driver.Baud() }

// Costs returns the protocol's limits, and its times on this link as measured so far.
func (r *Reader) Costs() Costs {
	baud := r.Baud()
	if baud == 0 && len(r.model.Bauds) > 0 {
		baud = r.model.Bauds[0]
	}
	costs := r.costs(baud, r.meter.RoundTrip())
	costs.Connect += r.opening
	if s := r.model.Selector; s != nil && !s.WriteOnly {
		costs.Select = bankLoadTime
	}
	if relayed, ok := r.driver.(interface{ BehindAdapter() bool }); ok {
		costs.Adapter = relayed.BehindAdapter()
	}
	return costs
}

// Close leaves the camera in its normal mode and frees its port.
func (r *Reader) Close() error { return r.driver.Close() }

func (r *Reader) zoneOf(area schema.Area, first, count int) (*schema.Zone, error) {
	z := r.model.Zone(area.Zone)
	if z == nil || count < 1 || first < 0 || first > z.Size-count ||
		area.Bank != 0 && (!area.Stored || !z.Banked || area.Bank < 0 || area.Bank >= len(r.model.Banks)) {
		return nil, fmt.Errorf("the %s has no %d cells at %02X in zone %q, bank %d", r.model.Name, count, first, area.Zone, area.Bank)
	}
	return z, nil
}
