package sim_test

import (
	"context"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func (b *bench) servePTY(paced bool) string {
	device := make(chan string, 1)
	background(b.t, func(ctx context.Context) error {
		defer close(device)
		return b.ServePTY(ctx, paced, func(name string) { device <- name })
	})
	return <-device
}

func openAt(t *testing.T, device string, speed uint32) *os.File {
	fd, err := unix.Open(device, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	must(t, err)
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	must(t, err)
	settings.Cflag = settings.Cflag&^unix.CBAUD | speed
	must(t, unix.IoctlSetTermios(fd, unix.TCSETS, settings))
	return os.NewFile(uintptr(fd), device)
}

func TestServePTY(t *testing.T) {
	for _, paced := range []bool{false, true} {
		b := newBench(t, "stc-af56")
		device, request := b.servePTY(paced), string(unhex("02 A0 00 01 06 A7 03"))
		for range 2 {
			client := openAt(t, device, unix.B9600)
			talk(t, client, request, string(unhex("02 A0 00 03 06 74 00 1D 03")))
			must(t, client.Close())
		}
		client := openAt(t, device, unix.B19200)
		talk(t, client, request, "\x90") // the start of a garbled framing error
		must(t, client.Close())
		b.violated("")
	}
}

func TestServePTYPlaysABusPirate(t *testing.T) {
	client := openAt(t, newBench(t, "ss-11rm").servePTY(false), unix.B115200)
	talk(t, client, strings.Repeat("\x00", 20)+"\x01\x8C", "BBIO1SPI1\x01")
	must(t, client.Close())
}
