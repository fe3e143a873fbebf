package ss11

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
)

const (
	// tries bounds every repetition.
	tries = 6
	// busyPoll is how often a chip that may be writing its EEPROM is asked again.
	busyPoll = 250 * time.Millisecond
)

// countSet has a bit for each count of valid bytes.
type countSet uint16

// wire sends frames and works out which of them the chip took.
//
// A frame that the chip misses leaves the status of the one before. So a status
// proves a frame only if it cannot have had that value already.
type wire struct {
	link.Bus
	meter *link.Meter
	// ended is when the latest transfer returned.
	ended time.Time
	// resting is the control bytes between two pieces of work: normal, or the mode of an adjustment.
	resting frame
	// last is the latest frame, whose status the next one brings.
	last frame
	// before holds the counts that the status may have had when last was sent.
	before countSet
	// inStep is set if the latest status was the expected one.
	inStep bool
	// surprises counts the statuses that were not. A restart of the chip is one.
	surprises int
}

func newWire(bus link.Bus, meter *link.Meter) wire {
	return wire{Bus: bus, meter: meter, resting: normal, before: ^countSet(0)}
}

// transfer returns what came back. An adapter that has lost that gives the
// reading of an idle line, which proves nothing either.
func (w *wire) transfer(tx []byte) ([]byte, error) {
	before, backToBack := w.ended, w.Now().Sub(w.ended) < gap
	rx, err := w.Transfer(tx)
	if w.ended = w.Now(); errors.Is(err, link.ErrNoReply) {
		return make([]byte, len(tx)), nil
	}
	if backToBack {
		w.meter.Observe(w.ended.Sub(before) - frameTime)
	}
	return rx, err
}

func (w *wire) send(f frame) (reply, error) {
	previous, before := w.last, w.before
	w.last, w.before, w.inStep = f, ^countSet(0), false
	tx := f.padded()
	rx, err := w.transfer(tx)
	if err != nil {
		return reply{}, err
	}
	r, err := parseReply(tx, rx)
	if err != nil || previous == nil {
		return r, err
	}
	count := countSet(1) << previous.count()
	w.before = before | count
	if w.inStep = !r.looped && r.status == status(previous.count()); w.inStep {
		r.taken = before&count == 0
		w.before = count
	} else {
		w.surprises++
	}
	return r, nil
}

// lead makes sure that the status of next will be telling, by a harmless frame
// of another count if need be.
func (w *wire) lead(next frame) error {
	if w.inStep && w.last.count() != next.count() {
		return nil
	}
	_, err := w.send(w.resting.shortened(next.count()))
	return err
}

// establish sets all control bytes and confirms it, so that a frame with the
// count next can follow at once.
func (w *wire) establish(f frame, next byte) error {
	var r reply
	for try := range tries {
		if try > 1 {
			if err := w.check(context.Background()); err != nil {
				return err
			}
		}
		if !bytes.Equal(w.last, f) {
			if err := w.lead(f); err != nil {
				return err
			}
			if _, err := w.send(f); err != nil {
				return err
			}
		}
		var err error
		if r, err = w.send(f.shortened(next)); err != nil || r.taken {
			return err
		}
	}
	return r.failure("the control bytes")
}

// check proves the link. A chip that is writing its EEPROM may look dead or
// refuse, so those answers are borne for as long as a commit lasts.
func (w *wire) check(ctx context.Context) error {
	end := w.Now().Add(commitTime + 2*busyPoll)
	for try := 0; ; try++ {
		asked := bytes.Equal(w.last, linkCheck)
		r, err := w.send(linkCheck)
		if err != nil || asked && w.inStep {
			return err
		}
		if try >= tries {
			busy := !r.looped && (r.status.floating() || r.status == statusOther)
			if !busy || w.Now().After(end) {
				return checkFailure(r)
			}
			w.Sleep(busyPoll)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// checkFailure takes the rejection of a frame that is known to be right for damage on its way.
func checkFailure(r reply) error {
	err := r.failure("the link check")
	if r.status.rejected() && r.status != statusOther {
		return driver.Errorf(driver.ErrGarbled, "%s", err.Error())
	}
	return err
}
