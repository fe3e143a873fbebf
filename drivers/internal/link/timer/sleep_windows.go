package timer

import (
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Sleep returns no earlier than d from now, and as soon after as it cheaply can.
//
// On Windows, Go's clock may advance only every 15.6 ms. A pause that is measured
// by it can be short by that much, which would break the 2 ms that a DXC-990 needs
// between two bytes. So Sleep measures with the performance counter.
func Sleep(d time.Duration) {
	askForFineTicks()
	start := counter()
	for left := d; left > 0; left = d - (counter() - start) {
		time.Sleep(left)
	}
}

// askForFineTicks asks for a tick every millisecond, until the process ends, so
// that a short pause does not last a whole long tick. Windows may decline.
var askForFineTicks = sync.OnceFunc(func() { _ = windows.TimeBeginPeriod(1) })

var (
	kernel32     = windows.NewLazySystemDLL("kernel32.dll")
	queryCounter = kernel32.NewProc("QueryPerformanceCounter")
	countsPerSec = sync.OnceValue(func() int64 { return query(kernel32.NewProc("QueryPerformanceFrequency")) })
)

// counter returns the time since the computer started.
func counter() time.Duration {
	count, rate := query(queryCounter), countsPerSec()
	return time.Duration(count/rate)*time.Second + time.Duration(count%rate)*time.Second/time.Duration(rate)
}

// query calls one of the two functions above, which cannot fail.
func query(function *windows.LazyProc) (value int64) {
	_, _, _ = function.Call(uintptr(unsafe.Pointer(&value)))
	return value
}
