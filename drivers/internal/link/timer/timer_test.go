package timer

import (
	"sync"
	"testing"
	"time"
)

func TestWaitIsNeverEarly(t *testing.T) {
	var waits sync.WaitGroup
	for i := range 100 {
		waits.Go(func() {
			end := time.Now().Add(time.Duration(i-10) * 50 * time.Microsecond)
			Wait(end, nil)
			if left := time.Until(end); left > 0 {
				t.Errorf("wait %d ended %v early", i, left)
			}
		})
	}
	waits.Wait()
}

func TestWakeEndsAWait(t *testing.T) {
	wake, end := make(chan struct{}), time.Now().Add(time.Minute)
	close(wake)
	if Wait(end, wake); !time.Now().Before(end) {
		t.Error("the wait ran to its end")
	}
}
