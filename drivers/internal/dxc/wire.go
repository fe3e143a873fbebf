package dxc

import (
	"errors"
	"os"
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
	baud int
	// free is when the next byte may be sent.
	free time.Time
	in   scanner
	// heard is set once any byte has arrived.
	heard bool
}

// say sends a word. What arrives before its terminator is out cannot be the
// answer, and is dropped.
func (w *wire) say(word string) error {
	for _, b := range append([]byte(word), terminator) {
		w.rest()
		if b == terminator {
			if err := w.discard(); err != nil {
				return err
			}
		}
		if err := w.Send([]byte{b}); err != nil {
			return err
		}
		w.free = w.Now().Add(driver.ByteTime(1, w.baud) + pause)
	}
	return nil
}

func (w *wire) rest() {
	if wait := w.free.Sub(w.Now()); wait > 0 {
		w.Sleep(wait)
	}
}

func (w *wire) discard() error {
	defer func() { w.in = scanner{} }()
	for range maxDiscards {
		if got, err := w.fill(w.Now()); !got {
			return err
		}
	}
	return nil
}

// deadline returns when the answer to the word just said is overdue.
func (w *wire) deadline(timeout time.Duration) time.Time {
	return w.free.Add(answerTime(w.baud) + timeout)
}

// await returns the first word that is wanted, or "" at the deadline.
func (w *wire) await(deadline time.Time, wanted func(word string) bool) (string, error) {
	for late := false; ; {
		for word, ok := w.in.next(); ok; word, ok = w.in.next() {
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
	w.baud, w.in = baud, scanner{}
	return nil
}

// sayTime is how long a word takes to reach the camera.
func sayTime(baud int) time.Duration { return driver.ByteTime(wordSize+1, baud) + wordSize*pause }

// answerTime is how long a word takes to come back.
func answerTime(baud int) time.Duration { return driver.ByteTime(wordSize+1, baud) }
