package main

import (
	"io"
	"net"
	"os"
	"syscall"
	"testing"
)

func TestDoctorOnARealPort(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("stc-af56")
	b.run(1, "doctor", port, "--model", "kp-fd30").expect("failed   family   The camera on this port is a stc-af56 or stc-af66")
	b.run(0, "doctor", port, "--timeout", "100ms").expect("ok       rights", "at 9600 baud", "Nothing is wrong")

	holder, err := os.OpenFile(port, os.O_RDWR|syscall.O_NOCTTY, 0)
	if err == nil {
		defer holder.Close()
		err = syscall.Flock(int(holder.Fd()), syscall.LOCK_EX)
	}
	if err != nil {
		t.Fatal(err)
	}
	b.run(1, "doctor", port).expect("ok       rights", "failed   lock")
	camera.stop().expect("0 EEPROM writes")
}

func TestDoctorOnATelnetPort(t *testing.T) {
	b := newBench(t)
	server, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	go func() {
		if conn, err := server.Accept(); err == nil {
			_, _ = io.WriteString(conn, "\xFF\xFB\x03\xFF\xFD\x2C")
			_, _ = io.Copy(io.Discard, conn)
			_ = conn.Close()
		}
	}()
	b.run(1, "doctor", "tcp://"+server.Addr().String()).expect("failed   telnet", "rfc2217://"+server.Addr().String())
}

// A camera that is served without pacing answers before its request can have left a real wire.
func TestACameraThatAnswersAtOnce(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("kp-fd30", "--listen", "127.0.0.1:0")
	b.run(0, "detect", port, "--timeout", "100ms").expect("kp-fd30")
	b.declare("kp-fd30", port, "image {\npedestal = 100\n}")
	b.run(0, "apply", "--auto-approve").expect("applied")
	camera.stop()
}
