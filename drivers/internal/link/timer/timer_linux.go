package timer

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// slots bounds the descriptors that timers hold. A process with more waits than
// that wakes so often that Go's own timers are on time.
var slots = make(chan struct{}, 8)

// approach waits until end on a kernel timer, if one is to be had. Unlike
// nanosleep, that blocks no thread.
func approach(end time.Time) {
	if !time.Now().Before(end) {
		return
	}
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	default:
		return
	}
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return
	}
	file := os.NewFile(uintptr(fd), "timer")
	defer func() { _ = file.Close() }()
	left := max(1, time.Until(end).Nanoseconds()) // 0 would disarm it
	if unix.TimerfdSettime(fd, 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(left)}, nil) == nil {
		var expirations [8]byte
		_, _ = file.Read(expirations[:])
	}
}
