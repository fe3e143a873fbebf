package line

import (
	"io"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// endingAtTab reads a console so that a line also ends at a tab, which is how many scanners end a scan.
func endingAtTab(terminal *os.File) (io.Reader, func()) {
	return &console{handle: windows.Handle(terminal.Fd())}, func() {}
}

type console struct {
	handle windows.Handle
	line   strings.Reader
}

// readControl is CONSOLE_READCONSOLE_CONTROL.
type readControl struct{ size, initialChars, wakeUpMask, keyState uint32 }

func (c *console) Read(p []byte) (int, error) {
	if c.line.Len() == 0 {
		const ctrlZ = 0x1A
		var typed [512]uint16
		var n uint32
		control := readControl{size: uint32(unsafe.Sizeof(readControl{})), wakeUpMask: 1 << '\t'}
		if err := windows.ReadConsole(c.handle, &typed[0], uint32(len(typed)), &n, (*byte)(unsafe.Pointer(&control))); err != nil {
			return 0, err
		}
		if n == 0 || typed[0] == ctrlZ { // Ctrl-C ends a read with nothing
			return 0, io.EOF
		}
		c.line.Reset(windows.UTF16ToString(typed[:n]))
	}
	return c.line.Read(p)
}

// hasTypedAhead drops what has been typed, since a console cannot say whether that is a whole line.
func hasTypedAhead(terminal *os.File) bool {
	_ = windows.FlushConsoleInputBuffer(windows.Handle(terminal.Fd()))
	return false
}
