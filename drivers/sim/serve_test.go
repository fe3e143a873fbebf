package sim_test

import (
	"context"
	"io"
	"net"
	"testing"
	"time"
)

// background runs a server until the test ends.
func background(t *testing.T, serve func(context.Context) error) {
	done := make(chan error, 1)
	go func() { done <- serve(t.Context()) }()
	t.Cleanup(func() { must(t, <-done) })
}

type deadlineConn interface {
	io.ReadWriter
	SetDeadline(time.Time) error
}

func talk(t *testing.T, conn deadlineConn, request, want string) {
	t.Helper()
	must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	_, err := io.WriteString(conn, request)
	must(t, err)
	got := make([]byte, len(want))
	_, err = io.ReadFull(conn, got)
	must(t, err)
	equal(t, "reply", string(got), want)
}

func TestServeTCP(t *testing.T) {
	t.Parallel()
	b := newBench(t, "dxc-990")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	background(t, func(ctx context.Context) error { return b.ServeTCP(ctx, listener, true) })
	for _, gain := range []string{"E201\r", "E202\r"} {
		conn, err := net.Dial("tcp", listener.Addr().String())
		must(t, err)
		talk(t, conn, "", "OKAY\r")
		_, err = io.WriteString(conn, "VERS\r")
		must(t, err)
		for line := make([]byte, 5); string(line) != "V7.0\r"; { // more greetings may come first
			_, err = io.ReadFull(conn, line)
			must(t, err)
		}
		talk(t, conn, gain, gain)
		talk(t, conn, "STOP\r", "OKAY\r")
		must(t, conn.Close())
	}
	b.holds(live("command", 0xE2), 2)
	b.violated("")
}
