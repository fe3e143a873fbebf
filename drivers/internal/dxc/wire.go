package dxc

import (
	"errors"
	"os"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
)

const (
	// pause follows every byte, from when it has left the wire (section 2-3).
	pause = 2 * time.Millisecond
	// maxDiscards bounds the reads that empty a line which never falls quiet.
	maxDiscards = 16
)

// wire moves words over the serial line at the camera's pace.
type wire struct {
	link.Stream
	meter *link.Meter
	baud  int
	// free is when the next byte may be sent.
	free time.Time
	in   scanner
	// heard is set once any byte has arrived.
	heard bool
	// greeted is set once the camera has said OKAY at this rate.
	greeted bool
	// own are the words that a line which echoes has yet to return. They look just
	// like the camera's confirmation, which comes after them.
	own []string
}

// say sends a word. It returns the words that arrived before its terminator was
// out, which cannot be the answer.
func (w *wire) say(word string) (stale []string, err error) {
	for _, b := range append([]byte(word), terminator) {
		w.rest()
		if b == terminator {
			if stale, err = w.arrived(); err != nil {
				return nil, err
			}
		}
		if err := w.Send([]byte{b}); err != nil {
			return nil, err
		}
		w.free = w.Now().Add(driver.ByteTime(1, w.baud) + pause)
	}
	if w.meter.Echoes || word == wordVersion { // whether the line echoes is known only after VERS
		w.own = append(w.own, word)
	}
	return stale, nil
}

// observe tells the meter that the word just said has been answered.
func (w *wire) observe() { w.meter.Observe(w.Now().Sub(w.free) + pause - answerTime(w.baud)) }

func (w *wire) rest() {
	if wait := w.free.Sub(w.Now()); wait > 0 {
		w.Sleep(wait)
	}
}

func (w *wire) arrived() (words []string, err error) {
	for i, got := 0, true; i < maxDiscards && got; i++ {
		got, err = w.fill(w.Now())
	}
	for word, ok := w.next(); ok; word, ok = w.next() {
		words = append(words, word)
	}
	return words, err
}

// next returns the next word that is not the line's echo of one of ours.
func (w *wire) next() (string, bool) {
	for {
		word, ok := w.in.next()
		w.meter.Echoes = w.meter.Echoes || word == wordVersion // the camera never says that
		i := slices.Index(w.own, word)
		if !ok || i < 0 {
			return word, ok
		}
		w.own = w.own[i+1:]
	}
}

// deadline returns when the answer to the word just said is overdue.
func (w *wire) deadline(timeout time.Duration) time.Time {
	return w.free.Add(answerTime(w.baud) + timeout)
}

// await returns the first word that is wanted, or "" at the deadline.
func (w *wire) await(deadline time.Time, wanted func(word string) bool) (string, error) {
	for late := false; ; {
		for word, ok := w.next(); ok; word, ok = w.next() {
			if wanted(word) {
				return word, nil
			}
		}
		if late {
			return "", nil
		}
		if got, err := w.fill(deadline); !got {
			return "", err
		}
		late = !w.Now().Before(deadline)
	}
}

func (w *wire) fill(deadline time.Time) (bool, error) {
	var buf [64]byte
	n, err := w.Receive(buf[:], deadline)
	w.in.feed(buf[:n])
	w.heard = w.heard || n > 0
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return false, nil
	}
	return err == nil, err
}

func (w *wire) setBaud(baud int) error {
	if baud == w.baud {
		return nil
	}
	w.rest()
	if err := w.SetBaud(baud); err != nil {
		return err
	}
	w.baud, w.in, w.own = baud, scanner{}, nil
	return nil
}

// sayTime is how long a word takes to reach the camera.
func sayTime(baud int) time.Duration { return driver.ByteTime(wordSize+1, baud) + wordSize*pause }

// answerTime is how long a word takes to come back.
func answerTime(baud int) time.Duration { return driver.ByteTime(wordSize+1, baud) }
