package ss11

import (
	"context"
	"fmt"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

// query is a frame that has the chip prepare some output, and the one that selects it.
type query struct{ prepare, choose frame }

// Read returns live bytes. It leaves out the reload that the manual starts a
// read-out with (section 2.3.3), which would destroy unsaved settings.
func (c *camera) Read(ctx context.Context, spans []driver.Span) ([]uint16, error) {
	var queries []query
	for _, span := range spans {
		category, err := c.category(span.Area, span.First, span.Count)
		if err != nil {
			return nil, err
		}
		for i := range span.Count {
			queries = append(queries, query{readOut(category, span.First+i), output(outputReadOut)})
		}
	}
	outputs, err := c.ask(ctx, queries)
	if err != nil {
		return nil, err
	}
	values := make([]uint16, len(outputs))
	for i, data := range outputs {
		values[i] = uint16(data[0])
	}
	return values, nil
}

// monitor reads the white balance gains of the moment (section 8.7.9).
func (c *camera) monitor(ctx context.Context) (string, []float64, error) {
	outputs, err := c.ask(ctx, []query{{control(cmdMonitor, 0, 0), output(outputGains)}})
	if err != nil {
		return "", nil, err
	}
	gains := outputs[0]
	values := []float64{float64(gains[0]), float64(gains[1]), float64(gains[2])}
	return fmt.Sprintf("red %d, green %d, blue %d", gains[0], gains[1], gains[2]), values, c.rest(0)
}

// Measure implements driver.Measurer.
func (c *camera) Measure(ctx context.Context, run *schema.Run) (string, []float64, error) {
	if run.Command != "monitor" {
		return "", nil, fmt.Errorf("the SS-11RM's command %q measures nothing", run.Command)
	}
	return c.monitor(ctx)
}

// ask returns the output of each query, starting again from any that fails.
func (c *camera) ask(ctx context.Context, queries []query) ([][]byte, error) {
	if err := c.Probe(ctx); err != nil {
		return nil, err
	}
	var outputs [][]byte
	for failures := 0; len(outputs) < len(queries); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		got, last, err := c.pipeline(ctx, queries[len(outputs):])
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, got...)
		if failures++; len(got) > 0 {
			failures = 0
		}
		if failures == 2*tries {
			return nil, last.failure("a read-out")
		}
		if failures > 1 {
			if err := c.wire.check(ctx); err != nil {
				return nil, err
			}
		}
	}
	return outputs, nil
}

// pipeline runs queries up to the first bad status, and returns their outputs
// and the last reply. Each output is clocked out by the next query's first frame,
// and the last by the frame that puts the control bytes back.
func (c *camera) pipeline(ctx context.Context, queries []query) (outputs [][]byte, r reply, err error) {
	c.atRest = false
	if err = c.wire.lead(queries[0].prepare); err != nil {
		return nil, r, err
	}
	if r, err = c.wire.send(queries[0].prepare); err != nil {
		return nil, r, err
	}
	for i, q := range queries {
		if r, err = c.wire.send(q.choose); !r.taken {
			break
		}
		next, final := c.wire.resting, i+1 == len(queries) || ctx.Err() != nil
		if !final {
			next = queries[i+1].prepare
		}
		if r, err = c.wire.send(next); !r.taken {
			break
		}
		if outputs = append(outputs, r.data); final {
			break
		}
	}
	return outputs, r, err
}
