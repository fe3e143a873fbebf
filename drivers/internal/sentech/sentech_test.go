package sentech_test

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/sentech"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

func TestCostsAreWireTimes(t *testing.T) {
	for model, costs := range map[string]driver.Costs{af56: sentech.Costs49(9600, 0), hd133: sentech.Costs4A(38400, 0)} {
		r := newRig(t, model, fault.Plan{})
		_, err := r.Read(t.Context(), span(liveDSP, 0, 100))
		must(t, err)
		must(t, r.Probe(t.Context()))
		must(t, r.Write(t.Context(), driver.Frame{Area: bank0, First: plainPair[model], Values: []uint16{1, 2}}))
		text := screen(map[int]string{0: "Mixed Case and 28 characters", 11: "END"})
		must(t, r.Write(t.Context(), text))
		n, sequence := costs.Sequence(text)
		want := costs.Read + 100*costs.ReadCell + costs.Write + 2*costs.WriteCell + sequence
		if got := r.port.Elapsed(); (got-want).Abs() > time.Microsecond || r.faults.Exchanges() != 2+n {
			t.Errorf("%s: %d frames in %v, want %d in %v", model, r.faults.Exchanges(), got, 2+n, want)
		}
	}
}

// storeAndCheck does what an apply does, and fails the test if the driver tells a lie.
func storeAndCheck(t *testing.T, r rig, first int) error {
	t.Helper()
	want := []uint16{0xAA, 0x55}
	for i, v := range want {
		r.sim.Set(sim.Cell{Zone: "dsp", Stored: true, Address: first + i}, v)
	}
	read := func() error {
		got, err := r.Read(t.Context(), span(bank0, first, 2))
		if err == nil && !slices.Equal(got, want) {
			t.Errorf("%v: read %v, but the camera has %v", r.faults.Injected(), got, want)
		}
		return err
	}
	if err := read(); err != nil {
		return err
	}
	r.sim.IgnoreWrite(0) // its echo is then not what a read must return
	for _, values := range [][]uint16{{2, 3}, {5, 6}, {2, 9}} {
		before := r.sim.Writes()
		err := r.Write(t.Context(), driver.Frame{Area: bank0, First: first, Values: values})
		taken, unsure := r.sim.Writes()-before, errors.Is(err, driver.ErrUnconfirmed)
		if taken > 1 || !unsure && (taken == 1) != (err == nil) {
			t.Errorf("%v: %d writes taken, and the driver says %v", r.faults.Injected(), taken, err)
		}
		if taken == 1 && before > 0 {
			want = values
		}
		if err := read(); err != nil {
			return err
		}
	}
	return nil
}

func TestEachFaultAtEachExchange(t *testing.T) {
	for model, first := range plainPair {
		for _, kind := range fault.Kinds() {
			for i := range 7 * 4 {
				plan := fault.Plan{Seed: uint64(i), At: map[int]fault.Kind{i % 7: kind}}
				r := newRig(t, model, plan, "short_reply", strconv.FormatBool(i >= 21))
				var want error
				if kind == fault.Unplugged {
					want = link.ErrPort
				}
				if err := storeAndCheck(t, r, first); !errors.Is(err, want) || len(r.faults.Injected()) != 1 {
					t.Errorf("%s, %+v: %v after %v", model, plan, err, r.faults.Injected())
				}
			}
		}
	}
}

func TestNoisyLine(t *testing.T) {
	done := 0
	for seed := range uint64(200) {
		if storeAndCheck(t, newRig(t, af56, fault.Plan{Seed: seed, Rate: 0.25}), plainPair[af56]) == nil {
			done++
		}
	}
	if done < 190 {
		t.Errorf("only %d of 200 runs got through", done)
	}
}

func TestBusyWriteIsRepeated(t *testing.T) {
	r := newRig(t, af56, fault.Plan{At: map[int]fault.Kind{1: fault.ReplyStale}})
	r.sim.Busy(1)
	must(t, r.Write(t.Context(), driver.Frame{Area: bank0, First: 0x42, Values: []uint16{9}}))
	if got := r.cells(bank0, 0x42, 1)[0]; got != 9 || r.sim.Writes() != 1 {
		t.Errorf("the cell is %d after %d writes", got, r.sim.Writes())
	}
}

func TestStaleReplyAtTheEndsOfAZone(t *testing.T) {
	for _, first := range []int{0, 0xF0} {
		r := newRig(t, af56, fault.Plan{At: map[int]fault.Kind{0: fault.ReplyStale}})
		for _, want := range []uint16{1, 2} {
			r.sim.Set(sim.Cell{Zone: "dsp", Address: 0xFF}, want)
			got, err := r.Read(t.Context(), span(liveDSP, first, 0x100-first))
			must(t, err)
			if !slices.Equal(got, r.cells(liveDSP, first, 0x100-first)) {
				t.Errorf("from %02X: got %v, want it to end in %d", first, got, want)
			}
		}
	}
}

// trap starts a frame in the camera whenever the host has used a wrong rate.
type trap struct {
	*sim.Port
	right, baud int
}

func (p *trap) SetBaud(baud int) error {
	p.baud = baud
	return p.Port.SetBaud(baud)
}

func (p *trap) Send(data []byte) error {
	if p.baud == p.right {
		return p.Port.Send(data)
	}
	return errors.Join(p.Port.SetBaud(p.right), p.Port.Send([]byte{0x02, 0x4A, 0x03, 0x00}), p.Port.SetBaud(p.baud))
}

func TestFindsEachRate(t *testing.T) {
	for _, baud := range []int{9600, 19200, 38400} {
		for _, trapped := range []bool{false, true} {
			r := newRig(t, hd133, fault.Plan{}, "baud", strconv.Itoa(baud))
			if trapped {
				r.Camera = open(t, hd133, &trap{r.port, baud, r.Baud()})
			}
			got, err := r.Read(t.Context(), span(liveDSP, 0, 8))
			if !slices.Equal(got, r.cells(liveDSP, 0, 8)) || r.Baud() != baud || !trapped && r.port.Elapsed() > time.Second {
				t.Errorf("%d baud, trapped %v: %v, %v at %d baud after %v", baud, trapped, got, err, r.Baud(), r.port.Elapsed())
			}
		}
	}
}

// hasty is a slow link whose change of rate returns at once, as a virtual COM port's may.
type hasty struct {
	link.Stream
	port *sim.Port
}

func (h hasty) SetBaud(baud int) error { return h.port.SetBaud(baud) }

func TestALateAnswerDoesNotNameTheNextRate(t *testing.T) {
	for _, roundTrip := range []time.Duration{1000, 1400, 1700} {
		r := newRig(t, hd133, fault.Plan{})
		c := open(t, hd133, hasty{fault.Path{RoundTrip: roundTrip * time.Millisecond}.Stream(r.port), r.port})
		if err := c.Probe(t.Context()); err != nil || c.Baud() != 38400 {
			t.Errorf("at %d ms: %v at %d baud", roundTrip, err, c.Baud())
		}
	}
}

func TestFindsACameraLeftInsideAFrame(t *testing.T) {
	for model := range families {
		r := newRig(t, model, fault.Plan{})
		must(t, r.port.Send([]byte{0x02, 0x49, 0x00, 0xF0}))
		must(t, r.Probe(t.Context()))
	}
}

func TestADXCsGreetingsAreNoLateAnswers(t *testing.T) {
	other, err := sim.New("dxc-990", 1)
	must(t, err)
	port := other.Connect(false)
	must(t, port.SetBaud(9600))
	if err := open(t, "stc-af56", port).Probe(t.Context()); err == nil || port.Elapsed() > 6*time.Second {
		t.Errorf("%v after %v of simulated time", err, port.Elapsed())
	}
}

func TestFollow(t *testing.T) {
	for when, want := range map[string]int{"reply": 9600, "power_on": 38400} {
		for _, kind := range []fault.Kind{"", fault.ReplyLost, fault.ReplyStale} {
			r := newRig(t, hd133, fault.Plan{At: map[int]fault.Kind{1: kind}}, "baud_change", when)
			ucom := schema.Area{Zone: "ucom"}
			err := r.Write(t.Context(), driver.Frame{Area: ucom, First: 0x0F, Values: []uint16{r.cells(ucom, 0x0F, 1)[0] &^ 3}})
			if errors.Is(err, driver.ErrUnconfirmed) != (kind == fault.ReplyLost) {
				t.Errorf("%s, %q: the write gave %v", when, kind, err)
			}
			if err := r.Follow(t.Context(), 9600); err != nil || r.Baud() != want {
				t.Errorf("%s, %q: %v at %d baud, want %d", when, kind, err, r.Baud(), want)
			}
		}
	}
}

func TestStrangersGetNoWrite(t *testing.T) {
	for name, tc := range map[string]struct {
		answer func([]byte) []byte
		want   error
		within time.Duration
	}{
		"silent":   {func([]byte) []byte { return nil }, driver.ErrSilent, 7 * time.Second},
		"loopback": {func(p []byte) []byte { return p }, driver.ErrSilent, 7 * time.Second},
		"DXC":      {func([]byte) []byte { return []byte("OKAY\r\n") }, driver.ErrWrongModel, time.Second},
		"49":       {func([]byte) []byte { return []byte{0x02, 0x49, 0, 0, 0x49, 0x03} }, driver.ErrWrongModel, time.Second},
		"flood":    {func([]byte) []byte { return slices.Repeat([]byte{0x02}, 1<<16) }, driver.ErrGarbled, 10 * time.Second},
	} {
		p := &peer{answer: tc.answer}
		err := open(t, hd133, p).Write(t.Context(), printedWrite)
		if took := p.now.Sub(time.Time{}); !errors.Is(err, tc.want) || errors.Is(err, driver.ErrUnconfirmed) || took > tc.within {
			t.Errorf("%s: %v after %v, want %v", name, err, took, tc.want)
		}
		if slices.ContainsFunc(p.sent, func(f string) bool { return f[6] != '0' }) {
			t.Errorf("%s: a write is among %q", name, p.sent)
		}
	}
	for model, other := range map[string]string{af56: hd133, hd133: af56} {
		r := newRig(t, other, fault.Plan{}, "baud", "9600")
		c := open(t, model, r.port)
		must(t, r.port.SetBaud(c.Baud()))
		if err := c.Write(t.Context(), printedWrite); !errors.Is(err, driver.ErrWrongModel) || r.sim.Writes() != 0 {
			t.Errorf("%s on a %s: %v after %d writes", model, other, err, r.sim.Writes())
		}
	}
}

func TestRefusesBeforeSending(t *testing.T) {
	p := canned(t, "")
	c := connected(t, af56, p)
	for name, f := range map[string]driver.Frame{
		"too long":     {Area: bank0, Values: make([]uint16, 17)},
		"empty":        {Area: bank0},
		"past the end": {Area: bank0, First: 0xFF, Values: []uint16{0, 0}},
		"not a byte":   {Area: bank0, Values: []uint16{0x100}},
		"no such bank": {Area: schema.Area{Zone: "dsp", Stored: true, Bank: 3}, Values: []uint16{0}},
		"part of text": {Area: schema.Area{Zone: "display"}, Values: []uint16{0}},
	} {
		if err := c.Write(t.Context(), f); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := c.Write(ctx, printedWrite); !errors.Is(err, context.Canceled) || errors.Is(err, driver.ErrUnconfirmed) {
		t.Errorf("cancelled: %v", err)
	}
	wantSent(t, p)
}
