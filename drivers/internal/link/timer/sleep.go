//go:build !windows

package timer

import "time"

// Sleep returns no earlier than d from now, and as soon after as it cheaply can.
func Sleep(d time.Duration) { Wait(time.Now().Add(d), nil) }
