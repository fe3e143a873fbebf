package engine

import (
	"math/rand/v2"
	"time"
)

// newRound returns the start of a call. Undo takes all runs with an equal start
// for one apply. The clock of Windows may stand still for 15.6 ms, so a random
// part keeps apart two applies that start within one tick.
func newRound(now time.Time) time.Time { return now.Add(-rand.N(10 * time.Millisecond)) }
