//go:build !linux

package timer

import "time"

// approach leaves the last stretch to Go's own timers.
func approach(time.Time) {}
