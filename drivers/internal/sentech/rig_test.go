package sentech_test

import (
	"encoding/hex"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/sentech"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

const af56, hd133 = "stc-af56", "stc-hd133dv"

var (
	families = map[string]struct {
		open  func(link.Stream, driver.Options) driver.Driver
		costs func(int, time.Duration) driver.Costs
	}{af56: {sentech.Open49, sentech.Costs49}, hd133: {sentech.Open4A, sentech.Costs4A}}
	liveDSP = schema.Area{Zone: "dsp"}
	bank0   = schema.Area{Zone: "dsp", Stored: true}
	// plainPair is the first of two DSP bytes that take any value.
	plainPair = map[string]int{af56: 0x42, hd133: 0x18}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, name string, s link.Stream) *sentech.Camera {
	t.Helper()
	model, err := schema.Builtin(name)
	must(t, err)
	return families[name].open(s, driver.Options{Model: model, Bauds: model.Bauds}).(*sentech.Camera)
}

// rig is a driver on a simulated camera, which must end without violations.
type rig struct {
	*sentech.Camera
	sim    *sim.Camera
	port   *sim.Port
	faults *fault.Injector
}

func newRig(t *testing.T, name string, plan fault.Plan, options ...string) rig {
	t.Helper()
	cam, err := sim.New(name, 1)
	must(t, err)
	for option := range slices.Chunk(options, 2) {
		must(t, cam.Configure(option[0], option[1]))
	}
	r := rig{sim: cam, port: cam.Connect(false), faults: fault.New(plan)}
	r.Camera = open(t, name, r.faults.Stream(r.port))
	must(t, r.port.SetBaud(r.Baud()))
	t.Cleanup(func() {
		if v := cam.Violations(); len(v) > 0 {
			t.Errorf("violations with %+v: %q", plan, v)
		}
	})
	return r
}

func (r rig) cells(area schema.Area, first, count int) []uint16 {
	memory := r.sim.Memory()
	cells := make([]uint16, count)
	for i := range cells {
		cells[i] = memory[sim.Cell{Zone: area.Zone, Stored: area.Stored, Bank: area.Bank, Address: first + i}]
	}
	return cells
}

func span(area schema.Area, first, count int) []driver.Span {
	return []driver.Span{{Area: area, First: first, Count: count}}
}

// peer is a port whose far end is a function. Only waiting takes time.
type peer struct {
	answer func(request []byte) []byte
	sent   []string
	input  []byte
	now    time.Time
}

// canned returns a peer that gives the same reply, written in hex, to everything.
func canned(t *testing.T, reply string) *peer {
	t.Helper()
	p, err := hex.DecodeString(strings.ReplaceAll(reply, " ", ""))
	must(t, err)
	return &peer{answer: func([]byte) []byte { return p }}
}

func (p *peer) Now() time.Time        { return p.now }
func (p *peer) Sleep(d time.Duration) { p.now = p.now.Add(d) }
func (p *peer) SetBaud(int) error     { return nil }
func (p *peer) Close() error          { return nil }

func (p *peer) Send(request []byte) error {
	p.sent = append(p.sent, fmt.Sprintf("% X", request))
	p.input = append(p.input, p.answer(request)...)
	return nil
}

func (p *peer) Receive(into []byte, deadline time.Time) (int, error) {
	n := copy(into, p.input)
	if p.input = p.input[n:]; n > 0 {
		return n, nil
	}
	p.Sleep(max(deadline.Sub(p.now), 0))
	return 0, os.ErrDeadlineExceeded
}

// connected returns a driver that has found its camera on p.
func connected(t *testing.T, name string, p *peer) *sentech.Camera {
	t.Helper()
	c := open(t, name, p)
	c.SkipSearch()
	return c
}

func wantSent(t *testing.T, p *peer, frames ...string) {
	t.Helper()
	if !slices.Equal(p.sent, frames) {
		t.Errorf("sent %q, want %q", p.sent, frames)
	}
}
