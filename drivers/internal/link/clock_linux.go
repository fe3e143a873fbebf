package link

import (
	"time"

	"golang.org/x/sys/unix"
)

// approach sleeps until end, or less if a signal arrives. Go's timers on Linux
// are up to a millisecond late, which would slow 2 ms byte pacing by half, so
// the kernel times the last stretch.
func approach(end time.Time) {
	const lastStretch = 2 * time.Millisecond
	time.Sleep(time.Until(end) - lastStretch)
	if left := time.Until(end); left > 0 {
		span := unix.NsecToTimespec(left.Nanoseconds())
		_ = unix.Nanosleep(&span, nil)
	}
}
