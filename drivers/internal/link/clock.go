package link

import (
	"time"

	"github.com/camform/camform/drivers/internal/link/timer"
)

// RealClock is the Clock of links to hardware.
type RealClock struct{}

// Now returns the current time.
func (RealClock) Now() time.Time { return time.Now() }

// Sleep returns no earlier than d from now, and as soon after as it cheaply can.
func (RealClock) Sleep(d time.Duration) { timer.Sleep(d) }
