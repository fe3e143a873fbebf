// Package timer waits more exactly than Go's timers, which on Linux are up to a
// millisecond late. That would slow 2 ms byte pacing by half.
package timer

import "time"

// lastStretch is the part of a wait that Go's timers are not trusted with.
const lastStretch = 1200 * time.Microsecond

// Wait returns no earlier than end, and as soon after as it cheaply can. Until
// the last stretch, it also returns once wake is ready, which may be nil.
func Wait(end time.Time, wake <-chan struct{}) {
	if coarse := time.Until(end) - lastStretch; coarse > 0 {
		select {
		case <-time.After(coarse):
		case <-wake:
			return
		}
	}
	approach(end)
	time.Sleep(time.Until(end))
}
