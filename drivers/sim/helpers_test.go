package sim_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/sim"
)

// bench is a camera with a host on a virtual clock.
type bench struct {
	*sim.Camera
	t    *testing.T
	port *sim.Port
}

// newBench takes options as name=value.
func newBench(t *testing.T, model string, options ...string) *bench {
	t.Helper()
	c, err := sim.New(model, 1)
	must(t, err)
	for _, option := range options {
		name, value, _ := strings.Cut(option, "=")
		must(t, c.Configure(name, value))
	}
	return &bench{c, t, c.Connect(false)}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

func unhex(s string) []byte {
	p, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return p
}

func live(zone string, address int) sim.Cell { return sim.Cell{Zone: zone, Address: address} }

func stored(zone string, bank, address int) sim.Cell {
	return sim.Cell{Zone: zone, Stored: true, Bank: bank, Address: address}
}

// listen returns what arrives until the line has been silent for the given time.
func (b *bench) listen(silence time.Duration) []byte {
	var all []byte
	buf := make([]byte, 256)
	for {
		n, err := b.port.Receive(buf, b.port.Now().Add(silence))
		if err != nil {
			return all
		}
		all = append(all, buf[:n]...)
	}
}

func (b *bench) send(p []byte) []byte {
	b.t.Helper()
	must(b.t, b.port.Send(p))
	return b.listen(60 * time.Millisecond)
}

// expect sends and compares bytes in hex.
func (b *bench) expect(request, reply string) {
	b.t.Helper()
	equal(b.t, "reply to "+request, fmt.Sprintf("% X", b.send(unhex(request))), reply)
}

func (b *bench) holds(cell sim.Cell, want uint16) {
	b.t.Helper()
	equal(b.t, fmt.Sprintf("%+v", cell), b.Memory()[cell], want)
}

// violated requires a violation with these words, or none at all for "".
func (b *bench) violated(words string) {
	b.t.Helper()
	all := strings.Join(b.Violations(), "\n")
	if !strings.Contains(all, words) || words == "" && all != "" {
		b.t.Errorf("violations: got %q, want %q", all, words)
	}
}
