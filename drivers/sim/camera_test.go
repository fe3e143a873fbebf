package sim_test

import (
	"errors"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/sim"
)

func TestNoise(t *testing.T) {
	one := newBench(t, "stc-af56").Memory()
	other, err := sim.New("stc-af56", 2)
	must(t, err)
	two := other.Memory()
	var byZone, byUnit int
	for address := 0xA0; address <= 0xFF; address++ {
		equal(t, "per-unit data", one[live("cpu", address)], one[stored("cpu", 0, address)])
		if one[live("cpu", address)] != two[live("cpu", address)] {
			byUnit++
		}
		if v := one[stored("dsp", 0, address)]; v != one[live("dsp", address)] && v != one[stored("dsp", 1, address)] {
			byZone++
		}
	}
	if byZone < 90 || byUnit < 90 {
		t.Errorf("of 96 bytes, %d differ between zones and %d between units", byZone, byUnit)
	}
	equal(t, "a setting", two[live("dsp", 0x06)], 105)
}

// Garbage must neither crash a camera nor make its file lose anything.
func TestEveryModelSurvivesGarbageAndSaving(t *testing.T) {
	for _, model := range sim.Models() {
		b := newBench(t, model)
		random := rand.New(rand.NewPCG(1, 2))
		for range 2000 {
			frame := make([]byte, 16)
			for i := range frame {
				frame[i] = byte(random.IntN(1 << random.IntN(9)))
			}
			must(t, b.port.Send(frame))
			b.transfer(frame...)
			b.send(sentechFrame([]byte{0x49, 0x4A, 0x50}[frame[0]%3], frame[1]&0x80, frame[2:2+frame[2]%14]...))
		}
		b.PowerCycle()
		path := filepath.Join(t.TempDir(), "camera.json")
		must(t, b.Save(path))
		loaded, err := sim.Load(path)
		must(t, err)
		equal(t, "model", loaded.Model(), model)
		equal(t, model+" memory", maps.Equal(loaded.Memory(), b.Memory()), true)
		equal(t, model+" wear", maps.Equal(loaded.Wear(), b.Wear()), true)
		equal(t, model+" violations", slices.Equal(loaded.Violations(), b.Violations()), true)
		equal(t, model+" writes", loaded.Writes(), b.Writes())
	}
}

func TestSaveSkipsAnUnchangedCamera(t *testing.T) {
	path := filepath.Join(t.TempDir(), "camera.json")
	b := newBench(t, "stc-hd133dv", "baud=9600", "baud_change=power_on")
	b.show("C0 0A FF")
	must(t, b.Save(path))
	c, err := sim.Load(path)
	must(t, err)
	equal(t, "display", c.Display(), b.Display())
	must(t, os.Remove(path))

	b = &bench{c, t, c.Connect(false)}
	equal(t, "contrast", b.peek(0x81, 0xC4), 128)
	must(t, c.Save(path))
	if _, err := sim.Load(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("after a read: %v", err)
	}
	b.poke(0x81, 0xC4, 1)
	must(t, c.Save(path))
	_, err = sim.Load(path)
	must(t, err)
}

func TestBadInput(t *testing.T) {
	refused := func(err error, words string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	for content, words := range map[string]string{
		`{"format_version":2,"model":7}`:                                         "newer camform",
		`{"model":"kp-fd30"}`:                                                    "no format_version",
		`{"format_version":1,"model":"x"}`:                                       "choose one of dxc-990",
		`{"format_version":1,"model":"kp-fd`:                                     "delete it",
		`{"format_version":1,"model":"dxc-990","board":{},"machine":{"baud":0}}`: "baud rate is 0",
	} {
		path := filepath.Join(t.TempDir(), "camera.json")
		must(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := sim.Load(path)
		refused(err, words)
	}
	refused(newBench(t, "kp-fd30").Configure("pins", "1"), `no option "pins"`)
	refused(newBench(t, "stc-af56").Configure("baud", "19200"), "not one of 9600")
	refused(newBench(t, "ss-11rm").Configure("pins", "256"), "0 to 255")
	refused(newBench(t, "dxc-990", "baud=19200").Configure("adapter", "cma-d3"), "9600 bps at most")
}

func TestVirtualClockMeasuresTheWire(t *testing.T) {
	b := newBench(t, "stc-af56")
	must(t, b.port.Send(unhex("02 49 00 03 50 00 FF 9B 03")))
	buf := make([]byte, 300)
	if _, err := b.port.Receive(buf, time.Time{}); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("before anything could arrive: %v", err)
	}
	for b.port.Received() < 265 {
		_, err := b.port.Receive(buf, b.port.Now().Add(time.Second))
		must(t, err)
	}
	must(t, b.port.Close())
	equal(t, "sent", b.port.Sent(), 9)
	equal(t, "elapsed", b.port.Elapsed().Round(time.Millisecond), 285*time.Millisecond) // 274 bytes of 10 bits
	equal(t, "the clock carries on", b.Connect(false).Now(), b.port.Now())
}

func TestPacedPort(t *testing.T) {
	b := newBench(t, "stc-af56")
	port, start := b.Connect(true), time.Now()
	must(t, port.Send(unhex("02 A0 00 01 06 A7 03")))
	buf := make([]byte, 9)
	for port.Received() < 9 {
		_, err := port.Receive(buf, start.Add(time.Minute))
		must(t, err)
	}
	if elapsed := time.Since(start); elapsed < 16*time.Millisecond {
		t.Errorf("16 bytes took only %v", elapsed)
	}
	time.AfterFunc(time.Millisecond, func() { _ = port.Close() })
	if _, err := port.Receive(buf, start.Add(time.Hour)); !errors.Is(err, os.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}

func BenchmarkLoadAndSave(b *testing.B) {
	path := filepath.Join(b.TempDir(), "camera.json")
	c, err := sim.New("stc-hd133dv", 1)
	must(b, err)
	c.PowerCycle() // which replaces all the live noise: the largest file
	must(b, c.Save(path))
	for b.Loop() {
		c, err := sim.Load(path)
		must(b, err)
		must(b, c.Save(path))
	}
}
