package link

import (
	"errors"
	"runtime"
	"strings"
	"syscall"
	"time"
	"unsafe"

	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

// comPort is an open COM port. It stands in for the serial library's port, whose
// read timeouts cannot be chosen: for a read that must not wait, the library sets
// values to which Microsoft's reference gives no meaning, and under Wine its
// reads never time out.
type comPort struct{ handle windows.Handle }

// The flags of a DCB for a line without flow control. DTR and RTS are raised, as
// on other systems, since some level converters take their power from them.
const lineFlags = dcbBinary | windows.DTR_CONTROL_ENABLE | windows.RTS_CONTROL_ENABLE

const dcbBinary = 1

func openCOM(name string, baud int) (*comPort, error) {
	path, err := windows.UTF16PtrFromString(`\\.\` + strings.TrimPrefix(name, `\\.\`))
	if err != nil {
		return nil, errNotSerial(name)
	}
	// Only on an overlapped handle can a second call end a write that is stuck.
	handle, err := windows.CreateFile(path, windows.GENERIC_READ|windows.GENERIC_WRITE, 0, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_OVERLAPPED, 0)
	if errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		err = syscall.EBUSY // this is how Windows says that another program has the port
	}
	if err != nil {
		return nil, openError(name, err)
	}
	port := &comPort{handle}
	if _, err = port.state(); err != nil {
		err = errNotSerial(name)
	} else if err = port.SetMode(&serial.Mode{BaudRate: baud}); err != nil {
		err = Unavailable("%s cannot be set to %d baud (%v); choose another rate or adapter", name, baud, err)
	} else if err = port.setReadTimeout(0); err != nil { // also drops the last program's write timeout
		err = openError(name, err)
	}
	if err != nil {
		_ = windows.CloseHandle(handle)
		return nil, err
	}
	return port, nil
}

func (c *comPort) state() (*windows.DCB, error) {
	state := &windows.DCB{DCBlength: uint32(unsafe.Sizeof(windows.DCB{}))}
	return state, windows.GetCommState(c.handle, state)
}

// SetMode sets the mode's baud rate, with 8N1 and no flow control.
func (c *comPort) SetMode(mode *serial.Mode) error {
	state, err := c.state()
	if err != nil {
		return err
	}
	state.BaudRate, state.Flags = uint32(mode.BaudRate), lineFlags
	state.ByteSize, state.Parity, state.StopBits = 8, windows.NOPARITY, windows.ONESTOPBIT
	// These are unused, but SetCommState refuses two that are equal.
	state.XonChar, state.XoffChar = 0x11, 0x13
	return windows.SetCommState(c.handle, state)
}

// setReadTimeout limits each read to wait, in whole milliseconds. It asks for at
// least one, since zero would mean no limit.
func (c *comPort) setReadTimeout(wait time.Duration) error {
	wait = min(max(wait, 1), time.Hour) + time.Millisecond - 1
	return windows.SetCommTimeouts(c.handle, &windows.CommTimeouts{ReadTotalTimeoutConstant: uint32(wait.Milliseconds())})
}

// arrived counts the bytes that wait to be read. It fails once the adapter is unplugged.
func (c *comPort) arrived() (int, error) {
	var lineErrors uint32
	var status windows.ComStat
	err := windows.ClearCommError(c.handle, &lineErrors, &status)
	return int(status.CBInQue), err
}

// transfer runs ReadFile or WriteFile to its end. A timeout is no error.
func (c *comPort) transfer(call func(windows.Handle, []byte, *uint32, *windows.Overlapped) error, p []byte) (int, error) {
	done, err := windows.CreateEvent(nil, 1, 0, nil)
	if err != nil {
		return 0, err
	}
	defer func() { _ = windows.CloseHandle(done) }()
	var n uint32
	request := &windows.Overlapped{HEvent: done}
	// Windows goes on using both after the call has returned.
	var pinned runtime.Pinner
	defer pinned.Unpin()
	pinned.Pin(request)
	pinned.Pin(&p[0])
	if err = call(c.handle, p, &n, request); errors.Is(err, windows.ERROR_IO_PENDING) {
		err = windows.GetOverlappedResult(c.handle, request, &n, true)
	}
	if errors.Is(err, windows.ERROR_TIMEOUT) { // Wine reports what Windows calls a success
		err = nil
	}
	return int(n), err
}

// Drain waits until the sent bytes have left.
func (c *comPort) Drain() error { return windows.FlushFileBuffers(c.handle) }

// ResetInputBuffer drops the bytes that have arrived.
func (c *comPort) ResetInputBuffer() error {
	return windows.PurgeComm(c.handle, windows.PURGE_RXCLEAR|windows.PURGE_RXABORT)
}

// ResetOutputBuffer drops the bytes that have not left, and ends a write that waits for them.
func (c *comPort) ResetOutputBuffer() error {
	return windows.PurgeComm(c.handle, windows.PURGE_TXCLEAR|windows.PURGE_TXABORT)
}
