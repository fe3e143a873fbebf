package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// patience is how long a test waits for what must happen.
const patience = 20 * time.Second

// newPty returns the camera's end and the device's name. It keeps the slave open
// too, as a simulator does.
func newPty(t testing.TB) (*os.File, string) {
	t.Helper()
	blocking, slave, err := pty.Open()
	must(t, err)
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	must(t, errors.Join(err, blocking.Close(), unix.SetNonblock(fd, true)))
	master := os.NewFile(uintptr(fd), "master")
	must(t, master.SetDeadline(time.Now().Add(patience)))
	t.Cleanup(func() { _, _ = master.Close(), slave.Close() })
	return master, slave.Name()
}

func open(t testing.TB, port string) Stream {
	t.Helper()
	s, err := OpenStream(t.Context(), address(t, port), 9600)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func expect(t *testing.T, camera io.Reader, want []byte) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(camera, got); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("the camera got % X (%v), want % X", got, err, want)
	}
}

func wantSpeed(t *testing.T, camera *os.File, want uint32) {
	t.Helper()
	must(t, control(camera, func(fd int) error {
		settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
		if err == nil && settings.Cflag&unix.CBAUD != want {
			return fmt.Errorf("the speed code is %d, want %d", settings.Cflag&unix.CBAUD, want)
		}
		return err
	}))
}

// checkStream checks the contract of Stream, and closes s.
func checkStream(t *testing.T, s Stream, camera io.ReadWriter) {
	t.Helper()
	all := []byte{'\r', 0, '\r', '\n', 255, 255}
	for b := range 256 {
		all = append(all, byte(b))
	}
	must(t, s.Send(all))
	expect(t, camera, all)
	buf := make([]byte, 100)
	for _, wait := range []time.Duration{-time.Second, 5 * time.Millisecond} {
		deadline := s.Now().Add(wait)
		if n, err := s.Receive(buf, deadline); n != 0 || !errors.Is(err, os.ErrDeadlineExceeded) || s.Now().Before(deadline) {
			t.Fatalf("a silent line gave %d bytes and %v", n, err)
		}
	}
	for _, wait := range []time.Duration{patience, -time.Second} { // waiting, then polling
		_, err := camera.Write(all)
		must(t, err)
		var got []byte
		for end := time.Now().Add(patience); len(got) < len(all) && time.Now().Before(end); {
			n, _ := s.Receive(buf, s.Now().Add(wait))
			got = append(got, buf[:n]...)
		}
		if !bytes.Equal(got, all) {
			t.Fatalf("received % X", got)
		}
	}
	must(t, s.Send([]byte("STOP")))
	must(t, s.Close())
	expect(t, camera, []byte("STOP"))
	must(t, s.Close())
	wantPortError(t, s.Send(all), "closed")
	_, err := s.Receive(buf, s.Now())
	wantPortError(t, err, "closed")
}

func TestSerial(t *testing.T) {
	camera, name := newPty(t)
	s := open(t, name)
	wantSpeed(t, camera, unix.B9600)
	must(t, s.SetBaud(38400))
	wantSpeed(t, camera, unix.B38400)
	checkStream(t, s, camera)
}

func TestSerialOnAHighDescriptor(t *testing.T) {
	for fd := 0; fd < 1024; {
		var err error
		if fd, err = unix.Open(os.TempDir(), unix.O_CLOEXEC, 0); err != nil {
			t.Skip("too few descriptors:", err)
		}
		held := fd
		t.Cleanup(func() { _ = unix.Close(held) })
	}
	camera, name := newPty(t)
	checkStream(t, open(t, name), camera)
}

func TestUnusableDevices(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "file"), nil, 0o600))
	for name, cure := range map[string]string{"missing": "plugged in", "file": "not a serial device", ".": "not a serial device"} {
		_, err := OpenStream(t.Context(), address(t, filepath.Join(dir, name)), 9600)
		wantPortError(t, err, cure)
	}
	// Root, which may run these tests, is never refused.
	wantPortError(t, openError("tty", &os.PathError{Err: unix.EACCES}), "dialout")
}

func TestUnplugged(t *testing.T) {
	camera, name := newPty(t)
	s := open(t, name)
	must(t, camera.Close())
	for _, wait := range []time.Duration{patience, 0} {
		_, err := s.Receive(make([]byte, 1), s.Now().Add(wait))
		wantPortError(t, err, "unplugged")
	}
	wantPortError(t, s.Send([]byte{1}), "unplugged")
	wantPortError(t, s.SetBaud(19200), "unplugged")
	must(t, s.Close())
}

func TestSendGivesUpOnAFullLine(t *testing.T) {
	t.Parallel()
	_, name := newPty(t)
	wantPortError(t, open(t, name).Send(make([]byte, 1<<20)), "takes no more data")
}

func TestOneProcessPerPort(t *testing.T) {
	if name := os.Getenv("LINK_TEST_HOLD"); name != "" {
		open(t, name)
		fmt.Println("open")
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	camera, name := newPty(t)
	alias := filepath.Join(t.TempDir(), "alias")
	must(t, os.Symlink(name, alias))
	if address(t, alias).Identity() != address(t, name).Identity() {
		t.Error("a link to a device is taken for another device")
	}
	holder := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestOneProcessPerPort$")
	holder.Env = append(os.Environ(), "LINK_TEST_HOLD="+name)
	_, err := holder.StdinPipe()
	must(t, err)
	out, err := holder.StdoutPipe()
	must(t, errors.Join(err, holder.Start()))
	expect(t, out, []byte("open\n"))

	_, err = OpenStream(t.Context(), address(t, alias), 1200)
	wantPortError(t, err, "in use by another process")
	wantSpeed(t, camera, unix.B9600)

	must(t, holder.Process.Kill())
	_ = holder.Wait()
	// Root ignores the exclusive flag, so opening alone would prove too little.
	probe, err := openLocked(name)
	must(t, err)
	must(t, control(probe, func(fd int) error {
		if exclusive, _ := unix.IoctlGetUint32(fd, unix.TIOCGEXCL); exclusive != 0 {
			return errors.New("the killed process left the port exclusive")
		}
		return nil
	}))
	must(t, closeLocked(probe))
	checkStream(t, open(t, alias), camera)
}

func TestPortsWaitTheirTurn(t *testing.T) {
	const slots = 250
	if maxSerialPorts() < slots {
		t.Skip("too few descriptors")
	}
	usual, few := serialSlots, make(chan struct{}, slots)
	serialSlots = func() chan struct{} { return few }
	t.Cleanup(func() { serialSlots = usual })
	var last Stream
	for range slots {
		_, name := newPty(t)
		last = open(t, name)
	}
	camera, name := newPty(t)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := OpenStream(ctx, address(t, name), 9600); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("one port too many gave %v", err)
	}
	time.AfterFunc(10*time.Millisecond, func() { _ = last.Close() })
	checkStream(t, open(t, name), camera)
}

func TestLowLatencyIsSetAndPutBack(t *testing.T) {
	const otherFlags = 0x40
	usual := serialIoctl
	t.Cleanup(func() { serialIoctl = usual })
	for _, before := range []int32{otherFlags, otherFlags | lowLatency} {
		flags := before
		serialIoctl = func(_ int, request uintptr, settings *serialSettings) error {
			if request == unix.TIOCSSERIAL {
				flags = settings.flags
			}
			settings.flags = flags
			return nil
		}
		_, name := newPty(t)
		s := open(t, name)
		during := flags
		if must(t, s.Close()); during != otherFlags|0x2000 || flags != before {
			t.Errorf("the flags were %X, then %X, and are left as %X", before, during, flags)
		}
	}
}

func BenchmarkEmptyPoll(b *testing.B) {
	_, name := newPty(b)
	s, buf := open(b, name), make([]byte, 1)
	for b.Loop() {
		_, _ = s.Receive(buf, time.Time{})
	}
}
