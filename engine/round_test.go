package engine

import (
	"testing"
	"time"
)

func TestRoundsDifferWhileTheClockStandsStill(t *testing.T) {
	now := time.Now()
	first, second := newRound(now), newRound(now)
	// Undo passes over a run that began before its round.
	if first.Equal(second) || first.After(now) || second.After(now) {
		t.Errorf("at %v, the rounds are %v and %v", now, first, second)
	}
}
