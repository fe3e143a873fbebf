package hitachi_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/hitachi"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

const variableShutter, pedestal, sharpness, redReference = 0x09, 0x10, 0x15, 0x81

var (
	area1, area2  = schema.Area{Zone: "area1"}, schema.Area{Zone: "area2"}
	storePedestal = driver.Frame{Area: schema.Area{Zone: "area1", Stored: true}, First: pedestal, Values: []uint16{7}}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tap records what is sent. With answer set, that takes the camera's place and
// needs no time.
type tap struct {
	link.Stream
	sent   string
	answer func(string) string
	input  strings.Reader
}

func (s *tap) Send(p []byte) error {
	if s.sent += string(p); s.answer == nil {
		return s.Stream.Send(p)
	}
	s.input.Reset(s.answer(string(p)))
	return nil
}

func (s *tap) Receive(p []byte, deadline time.Time) (int, error) {
	switch {
	case s.answer == nil:
		return s.Stream.Receive(p, deadline)
	case s.input.Len() > 0:
		return s.input.Read(p)
	}
	s.Sleep(deadline.Sub(s.Now()))
	return 0, os.ErrDeadlineExceeded
}

// rig is a driver on a simulated camera, which must end without violations.
type rig struct {
	driver.Driver
	sim    *sim.Camera
	port   *sim.Port
	tap    *tap
	faults *fault.Injector
}

func newRig(t *testing.T, plan fault.Plan) *rig {
	t.Helper()
	model, err := schema.Builtin("kp-fd30")
	must(t, err)
	r := &rig{faults: fault.New(plan)}
	r.sim, err = sim.New(model.Name, 1)
	must(t, err)
	r.port = r.sim.Connect(false)
	r.tap = &tap{Stream: r.faults.Stream(r.port)}
	r.Driver = hitachi.Open(r.tap, driver.Options{Model: model, Bauds: model.Bauds})
	t.Cleanup(func() {
		for _, v := range r.sim.Violations() {
			t.Errorf("%v: %s", r.faults.Injected(), v)
		}
	})
	return r
}

// check reads a register and fails the test if the value is not the camera's.
func (r *rig) check(t *testing.T, area schema.Area, address int) error {
	t.Helper()
	got, err := r.Read(t.Context(), []driver.Span{{Area: area, First: address, Count: 1}})
	if want := r.sim.Memory()[sim.Cell{Zone: area.Zone, Address: address}]; err == nil && got[0] != want {
		t.Errorf("%v: %s %02X reads %X, but is %X", r.faults.Injected(), area.Zone, address, got[0], want)
	}
	return err
}

// apply reads, writes and stores, and fails the test if the driver tells a lie.
func (r *rig) apply(t *testing.T) error {
	t.Helper()
	err := errors.Join(r.check(t, area1, sharpness), r.check(t, area2, redReference),
		r.Write(t.Context(), driver.Frame{Area: area1, First: variableShutter, Values: []uint16{0x209}}))
	if got := r.sim.Memory()[sim.Cell{Zone: "area1", Address: variableShutter}]; err == nil && got != 0x209 {
		t.Errorf("%v: a confirmed write left %X", r.faults.Injected(), got)
	}
	for range 2 {
		before := r.sim.Writes()
		err := r.Write(t.Context(), storePedestal)
		if taken := r.sim.Writes() - before; taken > 1 || !errors.Is(err, driver.ErrUnconfirmed) && (taken == 1) != (err == nil) {
			t.Errorf("%v: %d stores taken, and the driver says %v", r.faults.Injected(), taken, err)
		}
	}
	return errors.Join(err, r.check(t, area1, variableShutter), r.check(t, area1, pedestal))
}

func TestCostsAreWireTimes(t *testing.T) {
	r, costs := newRig(t, fault.Plan{}), hitachi.Costs(9600, 0)
	must(t, r.check(t, area1, pedestal))
	must(t, r.Probe(t.Context()))
	must(t, r.Write(t.Context(), storePedestal))
	if got, want := r.port.Elapsed(), costs.Read+costs.Write; (got - want).Abs() > time.Microsecond {
		t.Errorf("took %v, want %v", got, want)
	}
}

func TestEachFaultAtEachExchange(t *testing.T) {
	const exchanges = 14
	for _, kind := range fault.Kinds() {
		for i := range exchanges * 8 {
			r := newRig(t, fault.Plan{Seed: uint64(i), At: map[int]fault.Kind{i % exchanges: kind}})
			err := r.apply(t)
			if fatal := kind == fault.Unplugged; fatal != errors.Is(err, link.ErrPort) || !fatal && err != nil || len(r.faults.Injected()) != 1 {
				t.Errorf("%s at %d: %v after %v", kind, i%exchanges, err, r.faults.Injected())
			}
		}
	}
}

// A late ACK must not stand in for the request after it, when that is lost.
func TestLateAnswerToALostRequest(t *testing.T) {
	for i := range 13 * 4 {
		r := newRig(t, fault.Plan{Seed: uint64(i), At: map[int]fault.Kind{i % 13: fault.ReplyLate, i%13 + 1: fault.RequestLost}})
		must(t, r.apply(t))
	}
}

// One ACK comes 1.6 s late, so that its ENQ is sent again. Then a request stalls: for 4.1 s,
// or for longer than even the timeout that the late ACK has lengthened. A driver that
// loses count there reads each later value from its neighbor.
func TestTwoStallsShiftNoValue(t *testing.T) {
	for _, enq := range []string{"always", "when_idle"} {
		for _, length := range []time.Duration{4100 * time.Millisecond, 7 * time.Second} {
			for i := range 12 * 5 * 4 {
				r, first := newRig(t, fault.Plan{}), i/5%12
				must(t, r.sim.Configure("enq", enq))
				r.tap.Stream = fault.Path{Seed: uint64(i), RoundTrip: 100 * time.Millisecond, Jitter: 5 * time.Millisecond, Stalls: []fault.Stall{
					{Send: first, Length: 1600 * time.Millisecond}, {Send: first + 1 + i%5, ToCamera: true, Length: length},
				}}.Stream(r.port)
				for _, address := range []int{0x81, 0x84, 0x9B, 0x9C, 0x9D, 0x9E, 0x9F, 0xA0} { // each unit has its own values here
					if err := r.check(t, area2, address); err != nil && length < 6*time.Second {
						t.Errorf("stalls at %d and %d: %v", first, first+1+i%5, err)
					}
				}
			}
		}
	}
}

func TestNoisyLine(t *testing.T) {
	// A copy of an ACK in place of the answer to a lost request is the same byte at the same place.
	kinds := slices.DeleteFunc(fault.Kinds(), func(k fault.Kind) bool { return k == fault.ReplyStale || k == fault.Unplugged })
	done := 0
	for seed := range uint64(500) {
		if newRig(t, fault.Plan{Seed: seed, Rate: 0.1, Kinds: kinds}).apply(t) == nil {
			done++
		}
	}
	if done < 475 {
		t.Errorf("only %d of 500 runs got through", done)
	}
}

// A host died before its ACK, and the repeat falls at each moment of the next read.
func TestPendingReplyIsNeverTaken(t *testing.T) {
	for _, kind := range []fault.Kind{"", fault.RequestLost} {
		for wait := 2950 * time.Millisecond; wait < 3050*time.Millisecond; wait += time.Millisecond {
			r := newRig(t, fault.Plan{At: map[int]fault.Kind{1: kind}})
			must(t, r.port.Send([]byte("\x05\x0201FF8110000000\x0323")))
			r.port.Sleep(wait)
			must(t, r.check(t, area2, redReference))
		}
	}
}

func TestBusyCamera(t *testing.T) {
	for naks, want := range map[int]error{3: nil, 4: driver.ErrRefused} {
		r := newRig(t, fault.Plan{})
		must(t, r.Probe(t.Context()))
		for n := range naks {
			r.sim.Busy(n)
		}
		err := r.Write(t.Context(), storePedestal)
		if !errors.Is(err, want) || errors.Is(err, driver.ErrUnconfirmed) || r.sim.Writes() != 4-naks {
			t.Errorf("%d NAKs: %v after %d writes", naks, err, r.sim.Writes())
		}
	}
}

func TestStoresAndActionsAreSentOnce(t *testing.T) {
	for _, f := range []driver.Frame{
		storePedestal,
		{Area: area1, First: 0x07, Values: []uint16{0}},
		{Area: storePedestal.Area, First: 0x4F, Values: []uint16{0}},
	} {
		r := newRig(t, fault.Plan{At: map[int]fault.Kind{3: fault.ReplyLost}})
		if err := r.Write(t.Context(), f); !errors.Is(err, driver.ErrUnconfirmed) || r.sim.Writes() != 1 {
			t.Errorf("%02X: %v after %d writes", f.First, err, r.sim.Writes())
		}
	}
}

func TestLinkWithNoWireTime(t *testing.T) {
	for _, foundBefore := range []bool{false, true} {
		r := newRig(t, fault.Plan{})
		if foundBefore {
			must(t, r.Probe(t.Context()))
		}
		r.tap.answer = func(request string) string {
			switch {
			case request == "\x06":
				return ""
			case strings.HasPrefix(request, "\x0201FF8"):
				return "\x06\x02020900\x03CF"
			}
			return "\x06"
		}
		must(t, r.Write(t.Context(), storePedestal))
		got, err := r.Read(t.Context(), []driver.Span{{Area: area1, First: variableShutter, Count: 1}, {Area: area1, First: pedestal, Count: 1}})
		if !slices.Equal(got, []uint16{0x209, 0x02}) || strings.Count(r.tap.sent, "01FF0110") != 1 {
			t.Errorf("read %X with %v after sending %q", got, err, r.tap.sent)
		}
	}
}

func TestStrangersGetNoWrite(t *testing.T) {
	for answer, want := range map[string]error{
		"":                                 driver.ErrSilent,
		"\x05":                             driver.ErrSilent,
		"\x06":                             driver.ErrGarbled,
		"login:":                           driver.ErrGarbled,
		"OKAY\r\n":                         driver.ErrWrongModel,
		"\x02\xFF\x00\x02\x01\x00\x02\x03": driver.ErrWrongModel,
	} {
		r := newRig(t, fault.Plan{})
		r.tap.answer = func(string) string { return answer }
		err := r.Write(t.Context(), storePedestal)
		if !errors.Is(err, want) || errors.Is(err, driver.ErrUnconfirmed) || strings.Contains(r.tap.sent, "FF01") || r.port.Elapsed() > 10*time.Second {
			t.Errorf("%q: %v after %v and sending %q, want %v", answer, err, r.port.Elapsed(), r.tap.sent, want)
		}
	}
}

func TestRefusesBeforeSending(t *testing.T) {
	r := newRig(t, fault.Plan{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	read := func(area schema.Area, address int) error {
		_, err := r.Read(t.Context(), []driver.Span{{Area: area, First: address, Count: 1}})
		return err
	}
	for name, err := range map[string]error{
		"stored read":     read(storePedestal.Area, pedestal),
		"write-only read": read(area1, 0x1D),
		"read of reset":   read(area1, 0x4F),
		"no register":     r.Write(t.Context(), driver.Frame{Area: area1, First: 0x02, Values: []uint16{0}}),
		"not a byte":      r.Write(t.Context(), driver.Frame{Area: area1, First: pedestal, Values: []uint16{0x100}}),
		"two registers":   r.Write(t.Context(), driver.Frame{Area: area1, First: pedestal, Values: []uint16{0, 0}}),
		"cancelled":       r.Write(cancelled, storePedestal),
	} {
		if err == nil || r.tap.sent != "" {
			t.Errorf("%s: %v after sending %q", name, err, r.tap.sent)
		}
	}
}
