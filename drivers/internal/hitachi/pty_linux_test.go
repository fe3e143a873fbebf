package hitachi_test

import (
	"context"
	"testing"

	"github.com/camform/camform/drivers/internal/hitachi"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/schema"
)

// The driver judges answers by their time, which a real clock blurs.
func TestOnAPseudoTerminal(t *testing.T) {
	model, err := schema.Builtin("kp-fd30")
	must(t, err)
	for _, paced := range []bool{true, false} {
		r := newRig(t, fault.Plan{})
		ctx, stop := context.WithCancel(t.Context())
		device, done := make(chan string, 1), make(chan error, 1)
		go func() {
			defer close(device)
			done <- r.sim.ServePTY(ctx, paced, func(name string) { device <- name })
		}()
		address, err := link.Parse(<-device)
		must(t, err)
		stream, err := link.OpenStream(ctx, address, 9600)
		must(t, err)
		r.Driver = hitachi.Open(stream, driver.Options{Model: model, Bauds: model.Bauds})
		must(t, r.Write(ctx, storePedestal))
		must(t, r.check(t, area2, redReference))
		must(t, r.check(t, area1, pedestal))
		if n := r.sim.Writes(); n != 1 {
			t.Errorf("paced %v: %d writes, want 1", paced, n)
		}
		must(t, r.Close())
		stop()
		must(t, <-done)
	}
}
