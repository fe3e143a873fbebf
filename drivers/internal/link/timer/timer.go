// Package timer waits more exactly than Go's timers, which on Linux are up to a
// millisecond late. That would slow 2 ms byte pacing by half.
package timer

import (
	"sync/atomic"
	"time"
)

// lastStretch is the part of a wait that Go's timers are not trusted with.
const lastStretch = 1200 * time.Microsecond

// crowd is the number of waits from which a process wakes so often that Go's timers are on time.
const crowd = 32

var waiting atomic.Int32

// Wait returns no earlier than end, and as soon after as it cheaply can. Until
// the last stretch, it also returns once wake is ready, which may be nil.
func Wait(end time.Time, wake <-chan struct{}) {
	stretch := lastStretch
	if waiting.Add(1) > crowd {
		stretch = 0 // which saves each of them a second wake-up
	}
	defer waiting.Add(-1)
	if coarse := time.Until(end) - stretch; coarse > 0 {
		select {
		case <-time.After(coarse):
		case <-wake:
			return
		}
	}
	approach(end)
	time.Sleep(time.Until(end))
}
