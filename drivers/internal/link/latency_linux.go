package link

import (
	"path/filepath"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// lowLatency is ASYNC_LOW_LATENCY. With it an FTDI adapter holds received bytes for 1 ms, not 16.
const lowLatency = 1 << 13

// serialSettings is the kernel's struct serial_struct. Only its flags matter here.
type serialSettings struct {
	_     [4]int32
	flags int32
	_     [8]uint64 // more than the rest takes on any processor
}

// serialIoctl is a variable because a pseudo-terminal refuses these calls, and tests have nothing else.
var serialIoctl = func(fd int, request uintptr, settings *serialSettings) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(settings))); errno != 0 {
		return errno
	}
	return nil
}

// setLowLatency turns the flag on or off, and reports whether that changed it.
func setLowLatency(fd int, on bool) (changed bool) {
	var settings serialSettings
	if serialIoctl(fd, unix.TIOCGSERIAL, &settings) != nil || (settings.flags&lowLatency != 0) == on {
		return false
	}
	settings.flags ^= lowLatency
	return serialIoctl(fd, unix.TIOCSSERIAL, &settings) == nil
}

// latencyCure returns "" unless the device has a latency timer that the flag has not shortened.
func latencyCure(device string) string {
	folder := filepath.Join(systemRoot, "sys/bus/usb-serial/devices", filepath.Base(device))
	if timer, _ := strconv.Atoi(attribute(folder, "latency_timer")); timer <= 1 {
		return ""
	}
	return "Set the adapter's latency timer to 1 ms with: echo 1 | sudo tee " + filepath.Join(folder, "latency_timer")
}
