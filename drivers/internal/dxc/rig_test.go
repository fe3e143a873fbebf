package dxc_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/dxc"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// tap records the words that the driver sends.
type tap struct {
	link.Stream
	text   []byte
	onWord func()
}

func (s *tap) Send(p []byte) error {
	if s.text = append(s.text, p...); s.onWord != nil && p[len(p)-1] == '\r' {
		s.onWord()
	}
	return s.Stream.Send(p)
}

// rig is a driver on a simulated camera, which must see no violation, or on a script.
type rig struct {
	*dxc.Camera
	t      *testing.T
	unit   *sim.Camera
	port   *sim.Port
	line   *tap
	faults *fault.Injector
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// newRig takes the simulator's options as name=value.
func newRig(t *testing.T, plan fault.Plan, options ...string) *rig {
	r := &rig{t: t, unit: must(sim.New("dxc-990", 7)), faults: fault.New(plan)}
	for _, option := range options {
		name, value, _ := strings.Cut(option, "=")
		r.ok(r.unit.Configure(name, value))
	}
	r.connect()
	t.Cleanup(func() {
		if v := r.unit.Violations(); len(v) > 0 {
			t.Errorf("with faults %v: violations %q", r.faults.Injected(), v)
		}
	})
	return r
}

// connect starts a new host, without closing the one before.
func (r *rig) connect() {
	r.port = r.unit.Connect(false)
	r.ok(r.port.SetBaud(9600))
	r.open(r.faults.Stream(r.port))
}

func (r *rig) open(stream link.Stream) {
	model := must(schema.Builtin("dxc-990"))
	r.line = &tap{Stream: stream}
	r.Camera = dxc.Open(r.line, driver.Options{Model: model, Bauds: model.Bauds}).(*dxc.Camera)
}

func (r *rig) ok(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatalf("with faults %v: %v", r.faults.Injected(), err)
	}
}

// sent checks the words since the last call.
func (r *rig) sent(want string) {
	r.t.Helper()
	if got := strings.TrimSpace(strings.ReplaceAll(string(r.line.text), "\r", " ")); got != want {
		r.t.Errorf("sent %q, want %q", got, want)
	}
	r.line.text = nil
}

func (r *rig) write(first int, values ...uint16) error {
	return r.Write(r.t.Context(), cells(first, values...))
}

func (r *rig) run(action string) (string, error) {
	return r.Command(r.t.Context(), must(schema.Builtin("dxc-990")).Setting(action).Run)
}

func (r *rig) live(address int) uint16 {
	return r.unit.Memory()[sim.Cell{Zone: "command", Address: address}]
}

func (r *rig) stores() (n int) {
	for _, writes := range r.unit.Wear() {
		n += writes
	}
	return n
}

func cells(first int, values ...uint16) driver.Frame {
	return driver.Frame{Area: schema.Area{Zone: "command"}, First: first, Values: values}
}

// script is a line that answers each word with the next of its replies, for
// behavior that the simulator lacks. A space in a reply ends a line.
type script struct {
	link.Stream
	now     time.Time
	replies []string
	pending string
	// endless, if set, arrives whenever nothing else does.
	endless string
}

// scripted returns a rig that is past the handshake.
func scripted(t *testing.T, replies ...string) *rig {
	r := &rig{t: t, faults: fault.New(fault.Plan{})}
	r.open(&script{pending: "OKAY\r", replies: append([]string{"V7.0"}, replies...)})
	r.ok(r.Probe(t.Context()))
	r.sent("VERS")
	return r
}

func (s *script) Now() time.Time        { return s.now }
func (s *script) Sleep(d time.Duration) { s.now = s.now.Add(d) }
func (*script) SetBaud(int) error       { return nil }
func (*script) Close() error            { return nil }

func (s *script) Send(p []byte) error {
	if p[0] == '\r' && len(s.replies) > 0 {
		for word := range strings.FieldsSeq(s.replies[0]) {
			s.pending += word + "\r"
		}
		s.replies = s.replies[1:]
	}
	return nil
}

func (s *script) Receive(p []byte, deadline time.Time) (int, error) {
	if s.pending == "" {
		s.pending = s.endless
	}
	n := copy(p, s.pending)
	if n == 0 {
		s.Sleep(max(0, deadline.Sub(s.now)))
		return 0, os.ErrDeadlineExceeded
	}
	s.pending = s.pending[n:]
	s.Sleep(time.Duration(n) * time.Millisecond)
	return n, nil
}
