//go:build !linux

package timer

import "time"

// approach has nothing to do where Go's own timers are fine-grained.
func approach(time.Time) {}
