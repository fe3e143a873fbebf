package link

import (
	"fmt"
	"path/filepath"
	"runtime"
	"time"
)

// heldBytes is the round trip from which an adapter on this computer is taken to hold bytes back.
const heldBytes = 8 * time.Millisecond

// LatencyAdvice says how to speed up a local adapter with this round trip, or returns "".
func (a Address) LatencyAdvice(roundTrip time.Duration) string {
	if a.Scheme == SchemeBusPirate {
		a = split(a.Target)
	}
	if roundTrip < heldBytes || a.Scheme != SchemeSerial && a.Scheme != SchemeUSB {
		return ""
	}
	how := "set the latency timer of its driver to 1 ms"
	switch runtime.GOOS {
	case "linux":
		how = fmt.Sprintf("set its latency timer to 1 ms: echo 1 | sudo tee /sys/bus/usb-serial/devices/%s/latency_timer", filepath.Base(a.Identity()))
	case "windows":
		how = "open the port in the Device Manager, and set Latency Timer to 1 ms under Port Settings, Advanced"
	}
	return fmt.Sprintf("Each exchange on %s takes %s longer than its bytes need. If that is an FTDI adapter, %s", a, roundTrip.Round(time.Millisecond), how)
}
