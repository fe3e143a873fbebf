package link

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"periph.io/x/conn/v3/conntest"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/conn/v3/spi/spitest"
)

// fakePirate plays the firmware, with a chip that returns each byte inverted.
type fakePirate struct {
	sync.Mutex
	mode     string // terminal, binary or spi
	zeros    int
	bulk     int // data bytes still expected
	refuse   bool
	longest  int // bulk transfer
	selected bool
	frames   [][]byte
	setup    []byte
}

func (f *fakePirate) serve(line io.ReadWriter) {
	for b := make([]byte, 1); ; {
		if _, err := line.Read(b); err != nil {
			return
		}
		f.Lock()
		reply := f.answer(b[0])
		f.Unlock()
		_, _ = line.Write([]byte(reply))
	}
}

func (f *fakePirate) answer(b byte) string {
	switch {
	case f.bulk > 0:
		f.bulk--
		if last := len(f.frames) - 1; f.selected {
			f.frames[last] = append(f.frames[last], b)
		}
		return string([]byte{^b})
	case f.mode == "terminal" && (b != 0 || f.zeros < 19):
		f.zeros++
		return ""
	case b == 0x00:
		f.mode, f.selected = "binary", false
		return "BBIO1"
	case b == 0x01:
		f.mode = "spi"
		return "SPI1"
	case f.mode == "binary" && b == 0x0F:
		f.mode, f.zeros = "terminal", 0
		return "\x01\r\nBus Pirate v3\r\nHiZ>"
	case f.mode == "spi":
		return f.command(b)
	}
	return "\x00"
}

func (f *fakePirate) command(b byte) string {
	switch {
	case b == 0x02 && f.refuse:
		f.refuse = false
		return "\x00"
	case b == 0x40: // changes nothing while the chip is selected
	case b == 0x02:
		f.selected, f.frames = true, append(f.frames, nil)
	case b == 0x03:
		f.selected = false
	case b>>4 == 1:
		f.bulk = int(b&15) + 1
		f.longest = max(f.longest, f.bulk)
	default:
		f.setup = append(f.setup, b)
	}
	return "\x01"
}

func TestBusPirate(t *testing.T) {
	frame := []byte("\x04\x08\x01\x09 and padding")
	for name, c := range map[string]struct {
		pirate  *fakePirate
		options string
		setup   []byte
		longest int
	}{
		"fresh":            {&fakePirate{mode: "terminal"}, "", []byte{0x60, 0x8C, 0x41}, 1},
		"left in SPI mode": {&fakePirate{mode: "spi"}, "&clock=125kHz&mode=0", []byte{0x61, 0x8A, 0x41}, 4},
		"left mid-command": {&fakePirate{mode: "spi", bulk: 16}, "&clock=8MHz&mode=1", []byte{0x67, 0x88, 0x41}, 4},
		"refuses once":     {&fakePirate{mode: "binary", refuse: true}, "&mode=2", []byte{0x60, 0x8E, 0x41, 0x60, 0x8E, 0x41}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			line, device := newPty(t)
			f, refuses := c.pirate, c.pirate.refuse
			go f.serve(line)
			bus, err := OpenBus(t.Context(), address(t, "buspirate://"+device+"?order=msb&gap=0"+c.options), 0)
			must(t, err)
			if refuses {
				if _, err := bus.Transfer(frame); err == nil || errors.Is(err, ErrPort) {
					t.Fatalf("a refused transfer gave %v", err)
				}
			}
			for range 2 {
				rx, err := bus.Transfer(frame)
				must(t, err)
				if !slices.EqualFunc(rx, frame, func(a, b byte) bool { return a == ^b }) {
					t.Fatalf("received % X", rx)
				}
			}
			must(t, bus.Close())
			f.Lock()
			defer f.Unlock()
			if !slices.EqualFunc(f.frames, [][]byte{frame, frame}, bytes.Equal) || !bytes.Equal(f.setup, c.setup) ||
				f.longest != c.longest || f.mode != "terminal" {
				t.Errorf("frames % X, setup % X, longest transfer %d, left in %s mode", f.frames, f.setup, f.longest, f.mode)
			}
		})
	}
}

func TestNoBusPirate(t *testing.T) {
	t.Parallel()
	_, device := newPty(t)
	_, err := OpenBus(t.Context(), address(t, "buspirate://"+device), 0)
	wantPortError(t, err, "no Bus Pirate")
	open(t, device) // the lock is released
}

type recordedSPI struct {
	spitest.Playback
	clock physic.Frequency
	mode  spi.Mode
}

func (r *recordedSPI) Connect(clock physic.Frequency, mode spi.Mode, bits int) (spi.Conn, error) {
	r.clock, r.mode = clock, mode
	return r.Playback.Connect(clock, mode, bits)
}

func TestSpidev(t *testing.T) {
	name := filepath.Join(t.TempDir(), "spidev0.0")
	a := address(t, "spidev://"+name)
	_, err := OpenBus(t.Context(), a, 0)
	wantPortError(t, err, "enable SPI")
	must(t, os.WriteFile(name, nil, 0o600))
	_, err = OpenBus(t.Context(), a, 0)
	wantPortError(t, err, "not an SPI device")

	port := &recordedSPI{}
	port.DontPanic, port.Ops = true, []conntest.IO{{W: []byte{4, 8}, R: []byte{1, 2}}}
	openPort := func() (spi.PortCloser, error) { return port, nil }
	options, err := a.busOptions()
	must(t, err)
	bus, err := connectSpidev(name, options, openPort)
	must(t, err)
	_, err = connectSpidev(name, options, openPort)
	wantPortError(t, err, "in use")
	rx, err := bus.Transfer([]byte{4, 8})
	must(t, err)
	if !bytes.Equal(rx, []byte{1, 2}) || port.clock != 30*physic.KiloHertz || port.mode != spi.Mode3 {
		t.Errorf("received % X in %s at %s", rx, port.mode, port.clock)
	}
	_, err = bus.Transfer([]byte{4, 8})
	wantPortError(t, err, "failed a transfer")
	must(t, bus.Close())
	lock, err := openLocked(name)
	must(t, err)
	must(t, closeLocked(lock))
}
