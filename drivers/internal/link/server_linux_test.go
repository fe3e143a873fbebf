package link

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

var accepters = map[string]string{"tcp": "tcp", "rfc2217": "telnet(rfc2217),tcp"}

func listen(t *testing.T) net.Listener {
	t.Helper()
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return l
}

// ser2net serves a device on loopback and returns the port that reaches it.
func ser2net(t *testing.T, scheme, device string) string {
	t.Helper()
	program, err := exec.LookPath("ser2net")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/ser2net")
	}
	if err != nil && os.Getenv("CAMFORM_TEST_SERVERS") != "required" {
		t.Skip("ser2net is not installed")
	}
	must(t, err)
	l := listen(t)
	number := l.Addr().(*net.TCPAddr).Port
	config := filepath.Join(t.TempDir(), "ser2net.yaml")
	must(t, os.WriteFile(config, fmt.Appendf(nil, `connection: &camera
  accepter: %s,127.0.0.1,%d
  connector: serialdev,%s,2400n81,local
  options:
    chardelay: false
`, accepters[scheme], number, device), 0o600))
	must(t, l.Close())
	server := exec.CommandContext(t.Context(), program, "-n", "-d", "-u", "-c", config)
	must(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	// A trial connection would occupy the port, so watch for the listening socket.
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(5 * time.Millisecond) {
		sockets, err := os.ReadFile("/proc/net/tcp")
		must(t, err)
		if strings.Contains(string(sockets), fmt.Sprintf(":%04X 00000000:0000 0A", number)) {
			return scheme + "://" + l.Addr().String()
		}
	}
	t.Fatal("ser2net did not start")
	return ""
}

// firstError returns the error of opening a port or else of its first exchange,
// since a raw port learns of a refusal only then.
func firstError(t *testing.T, port string) error {
	t.Helper()
	s, err := OpenStream(t.Context(), address(t, port), 9600)
	if err != nil {
		return err
	}
	defer func() { must(t, s.Close()) }()
	if err = s.Send([]byte{5}); err == nil {
		_, err = s.Receive(make([]byte, 1), s.Now().Add(patience))
	}
	return err
}

func TestSer2net(t *testing.T) {
	for scheme, speed := range map[string]uint32{"tcp": unix.B2400, "rfc2217": unix.B19200} {
		t.Run(scheme, func(t *testing.T) {
			camera, name := newPty(t)
			port := ser2net(t, scheme, name)
			for range 5 { // a closed port is free again at once
				checkStream(t, open(t, port), camera)
			}
			s := open(t, port)
			must(t, s.SetBaud(19200))
			must(t, s.Send([]byte{1}))
			expect(t, camera, []byte{1})
			wantSpeed(t, camera, speed)
			// Now and then ser2net hangs up without its excuse; either message has the cure.
			wantPortError(t, firstError(t, port), "other client")

			must(t, camera.Close())
			_, err := s.Receive(make([]byte, 1), s.Now().Add(patience))
			wantPortError(t, err, "closed the connection")
		})
	}
}

func TestTelnetPortIsNotTakenForARawOne(t *testing.T) {
	_, name := newPty(t)
	port := ser2net(t, "rfc2217", name)
	err := firstError(t, strings.Replace(port, "rfc2217", "tcp", 1))
	if wantPortError(t, err, "use "+port); !errors.Is(err, ErrTelnet) {
		t.Errorf("%v is not ErrTelnet", err)
	}
}

func TestRawPortMayStartWithFF(t *testing.T) {
	decode := new(tcpStream).raw()
	var got []byte
	for _, b := range []byte{0xFF, 0x02, 0xFF, 0xFB} {
		data, err := decode([]byte{b})
		must(t, err)
		got = append(got, data...)
	}
	if string(got) != "\xFF\x02\xFF\xFB" {
		t.Errorf("got % X", got)
	}
}

func TestSer2netWithoutItsDevice(t *testing.T) {
	for scheme := range accepters {
		port := ser2net(t, scheme, filepath.Join(t.TempDir(), "missing"))
		wantPortError(t, firstError(t, port), "adapter")
	}
}

func TestConnectionRefused(t *testing.T) {
	// A socket that is bound but not listening refuses, and keeps its number.
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	must(t, err)
	defer func() { must(t, unix.Close(fd)) }()
	must(t, unix.Bind(fd, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}))
	bound, err := unix.Getsockname(fd)
	must(t, err)
	wantPortError(t, firstError(t, fmt.Sprint("tcp://127.0.0.1:", bound.(*unix.SockaddrInet4).Port)), "server is running")
}

func TestRFC2217ServersThatWillNot(t *testing.T) {
	t.Parallel()
	for script, cure := range map[string]string{
		"":                        "use tcp:// instead",
		"Port already in use\r\n": "in use by another client",
		"Device open failure: Value or file not found\r\n": "cannot open its serial device",
		"\xff\xfe\x2c": "refuses RFC 2217",
		"\xff\xfc\x00": "binary data",
		"\xff\xfd\x2c\xff\xfa\x2c\x65\x00\x00\x09\x60\xff\xf0": "did not accept 9600 baud",
	} {
		l := listen(t)
		go func() {
			if conn, err := l.Accept(); err == nil {
				_, _ = io.WriteString(conn, script)
				_, _ = io.Copy(io.Discard, conn)
				_ = conn.Close()
			}
		}()
		wantPortError(t, firstError(t, "rfc2217://"+l.Addr().String()), cure)
	}
}
