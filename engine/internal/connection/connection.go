// Package connection is an open camera: its port, the gate in front of its
// driver, and what has been read through it.
package connection

import (
	"context"
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Reader is a connection that can only read.
type Reader struct {
	device *drivers.Reader
	model  *schema.Model
	// announce is told how long each Fetch will take.
	announce func(time.Duration)
	readTime time.Duration
	// lent says that Close is left to whoever lent the connection.
	lent bool
}

// Conn is a connection that can write too, through the gate.
type Conn struct {
	*Reader
	Gate *drivers.Camera
}

// Open opens a camera. What concerns the camera is added to opts.
func Open(ctx context.Context, c *config.Camera, opts drivers.Options, announce func(time.Duration)) (Conn, error) {
	opts.Model, opts.Port, opts.Bauds, opts.Label = c.Model, c.Port, bauds(c), c.Name
	opts.Timeout, opts.AllowCalibration = c.Timeout, c.AllowCalibration
	gate, err := drivers.Open(ctx, opts)
	if err != nil {
		return Conn{}, err
	}
	return Conn{&Reader{device: gate.Reader, model: c.Model, announce: announce}, gate}, nil
}

// Lend returns the connection for one run, whose Close leaves the port open.
func (c Conn) Lend() Conn {
	lent := *c.Reader
	lent.lent, lent.readTime = true, 0
	return Conn{&lent, c.Gate}
}

// bauds returns the rates to try. A declared link.baud is among them, since an
// earlier apply may have moved the camera there.
func bauds(c *config.Camera) []int {
	var rates []int
	add := func(rate int) {
		if rate > 0 && !slices.Contains(rates, rate) {
			rates = append(rates, rate)
		}
	}
	add(c.Baud)
	for _, declared := range c.Settings {
		if s := c.Model.Setting(declared.Path); s.Baud {
			p, _ := s.Encode(declared.Value, nil)
			add(s.Rate(p))
		}
	}
	if c.Baud == 0 {
		for _, rate := range c.Model.Bauds {
			add(rate)
		}
	}
	return rates
}

// Close leaves the camera in its normal mode and frees its port. It does nothing if Open failed.
func (r *Reader) Close() error {
	if r == nil || r.lent {
		return nil
	}
	return r.device.Close()
}

// Model returns the camera's model.
func (r *Reader) Model() *schema.Model { return r.model }

// Memory returns the cells that were read, and not written since.
func (r *Reader) Memory() schema.Memory { return r.device.Memory() }

// Costs returns the protocol's limits and times.
func (r *Reader) Costs() drivers.Costs { return r.device.Costs() }

// Baud returns the serial rate in use, or 0.
func (r *Reader) Baud() int { return r.device.Baud() }

// Probe makes sure that a camera of the model's family answers.
func (r *Reader) Probe(ctx context.Context) error { return r.device.Probe(ctx) }

// FixedRate reports whether the baud rate is set on a serial server.
func (r *Reader) FixedRate() bool { return r.device.FixedRate() }

// Advice says how the user can speed up the link, or returns "".
func (r *Reader) Advice() string {
	if r == nil {
		return ""
	}
	return r.device.Link().Advice
}

// Link returns what the exchanges so far have shown of the link.
func (r *Reader) Link() drivers.Link { return r.device.Link() }

// ReadTime returns how long all calls of Fetch take on the wire.
func (r *Reader) ReadTime() time.Duration { return r.readTime }

// Read reads those of the cells that are not yet known, in the least time.
func (r *Reader) Read(ctx context.Context, cells []schema.Cell) error {
	spans, _ := planner.Spans(cells, r.Memory(), r.Costs())
	return r.device.Read(ctx, spans)
}

// Reread reads cells, even those that are known.
func (r *Reader) Reread(ctx context.Context, cells []schema.Cell) error {
	spans, _ := planner.Spans(cells, nil, r.Costs())
	return r.device.Read(ctx, spans)
}

// Fetch is Read for the time before the first write. It shows as progress, and counts in ReadTime.
func (r *Reader) Fetch(ctx context.Context, cells []schema.Cell) error {
	costs := r.Costs()
	spans, expected := planner.Spans(cells, r.Memory(), costs)
	if len(spans) == 0 {
		return nil
	}
	r.announce(expected)
	if len(spans) > 1 && costs.MaxRead > 1 && !r.Link().Measured {
		// The first read measures the link. On a slow one, the rest is best read in fewer and longer spans.
		if err := r.fetchSpans(ctx, spans[:1]); err != nil {
			return err
		}
		spans, expected = planner.Spans(cells, r.Memory(), r.Costs())
		r.announce(expected)
	}
	return r.fetchSpans(ctx, spans)
}

func (r *Reader) fetchSpans(ctx context.Context, spans []drivers.Span) error {
	err := r.device.Read(ctx, spans)
	costs := r.Costs() // the read has measured the link, and may have found the camera at another baud rate
	for _, span := range spans {
		r.readTime += costs.Read + time.Duration(span.Count)*costs.ReadCell
	}
	return err
}

// FetchAll fetches in rounds until needs names nothing new. Even if there is
// nothing to read, it makes sure that the camera answers.
func (r *Reader) FetchAll(ctx context.Context, needs func(schema.Memory) []schema.Cell) error {
	for {
		known := len(r.Memory())
		if err := r.Fetch(ctx, needs(r.Memory())); err != nil {
			return err
		}
		if len(r.Memory()) == known {
			return r.device.Probe(ctx)
		}
	}
}

// FetchDeclared fetches all that is needed to plan a camera.
func (r *Reader) FetchDeclared(ctx context.Context, camera *config.Camera) error {
	return r.FetchAll(ctx, func(memory schema.Memory) []schema.Cell { return planner.Needs(camera, memory) })
}
