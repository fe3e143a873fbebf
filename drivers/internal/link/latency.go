package link

import (
	"fmt"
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
	cure := latencyCure(a.Identity())
	if cure == "" {
		return ""
	}
	return fmt.Sprintf("Each exchange on %s takes %s longer than its bytes need. %s", a, roundTrip.Round(time.Millisecond), cure)
}
