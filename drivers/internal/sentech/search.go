package sentech

import (
	"context"

	"github.com/camform/camform/drivers/internal/driver"
)

// ask runs a request that changes nothing, and returns what follows the head of its answer.
func (c *camera) ask(ctx context.Context, r request) ([]byte, error) {
	var data []byte
	var err error
	if c.found {
		data, err = c.insist(ctx, r)
		c.found, c.doubtful = !c.doubtful || asMiss(err) == nil, false
	}
	if !c.found {
		data, err = c.search(ctx, r)
	}
	if err != nil {
		return nil, err
	}
	// Replies come in order, so only this one can still be repeated.
	clear(c.line.echoes)
	c.line.echoes[r.key()], c.found = true, true
	return data[len(r.head):], nil
}

// prepare readies the line for a request, unless the caller has given up.
func (c *camera) prepare(ctx context.Context, settle bool) (heard bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if heard, err = c.line.clear(settle); err != nil {
		return heard, err
	}
	return heard, ctx.Err()
}

// insist repeats a request at the present rate, for as long as that seems to be the camera's.
func (c *camera) insist(ctx context.Context, r request) (data []byte, err error) {
	for attempt := range attempts {
		// A read that is swallowed by another does no harm, so the first retry need not wait.
		if _, err := c.prepare(ctx, c.found && attempt == 0 || attempt == 2); err != nil {
			return nil, err
		}
		data, err = c.line.exchange(r)
		if m := asMiss(err); m == nil || m.final || !c.found && !m.familiar {
			break
		} else if m.code == codeCommand && attempt > 0 {
			m.final = true
			break
		}
	}
	return data, err
}

// search tries a request at each rate, in two rounds. Bytes at a wrong rate can
// start a frame that swallows the request at the right one, so the second round
// waits that out: before every rate, unless the port has been silent throughout.
func (c *camera) search(ctx context.Context, r request) ([]byte, error) {
	var best *miss
	heard := false
	for i := range 2 * len(c.bauds) {
		if i == len(c.bauds) || i > len(c.bauds) && heard {
			late, err := c.prepare(ctx, true)
			if err != nil {
				return nil, err
			}
			heard = heard || late
		}
		if err := c.line.setBaud(c.bauds[i%len(c.bauds)]); err != nil {
			return nil, err
		}
		data, err := c.insist(ctx, r)
		m := asMiss(err)
		if m == nil || m.final || m.code == codeBusy || m.code == codeI2C {
			c.doubtful = i%len(c.bauds) > 0
			return data, err
		}
		heard = heard || !m.silent()
		if best == nil || best.silent() || m.familiar {
			best = m
		}
	}
	return nil, driver.Errorf(best.kind, "at %s baud, %s", driver.Rates(c.bauds), best.message)
}
