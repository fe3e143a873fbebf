package link

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/gofrs/flock"
)

// OpenStream opens a serial, usb, tcp or rfc2217 port at a baud rate. ctx
// bounds the opening only.
func OpenStream(ctx context.Context, a Address, baud int) (Stream, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch a.Scheme {
	case SchemeSerial:
		return openSerial(ctx, a.Target, baud)
	case SchemeUSB:
		device, err := findUSB(a.Target)
		if err != nil {
			return nil, err
		}
		return openSerial(ctx, device, baud)
	case SchemeTCP:
		return openTCP(ctx, a)
	case SchemeRFC2217:
		return openRFC2217(ctx, a, baud)
	}
	return nil, Unavailable("%s is not a serial line, which this camera needs; use a device, usb://, tcp:// or rfc2217://", a)
}

// OpenBus opens a spidev or buspirate port, already wrapped by Framed. ctx
// bounds the opening only. The timeout is that of OverPirate, and may be 0.
func OpenBus(ctx context.Context, a Address, timeout time.Duration) (Bus, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	o, err := a.busOptions()
	switch {
	case err != nil:
		return nil, fmt.Errorf("port %s: %w", a, err)
	case a.Scheme == SchemeBusPirate:
		return openPirate(ctx, a, timeout)
	case a.Scheme != SchemeSpidev:
		return nil, Unavailable("%s is not an SPI port, which this camera needs; use spidev://DEVICE or buspirate://DEVICE", a)
	}
	raw, err := openSpidev(a.Target, o)
	if err != nil {
		return nil, err
	}
	return newFramed(raw, o), nil
}

// Lock takes the lock file at path, in a folder that must exist, or fails with
// ErrPort if it is held. The lock lasts until Close or the end of the process;
// keep the result reachable, since a collected lock is released.
func Lock(path string) (io.Closer, error) {
	lock := flock.New(path)
	ok, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", path, err)
	}
	if !ok {
		return nil, because(ErrLocked, "the port is in use by another process, which holds %s; wait for it to finish, or stop it", path)
	}
	return lock, nil
}

type (
	streamKey struct{}
	busKey    struct{}
)

// WithStream asks whoever opens a camera under ctx to call open in place of
// opening its address. It is how tests hand over a prepared link.
func WithStream(ctx context.Context, open func() (Stream, error)) context.Context {
	return context.WithValue(ctx, streamKey{}, open)
}

// StreamFrom returns the function given to WithStream, or nil.
func StreamFrom(ctx context.Context) func() (Stream, error) {
	open, _ := ctx.Value(streamKey{}).(func() (Stream, error))
	return open
}

// WithBus is WithStream for a Bus.
func WithBus(ctx context.Context, open func() (Bus, error)) context.Context {
	return context.WithValue(ctx, busKey{}, open)
}

// BusFrom returns the function given to WithBus, or nil.
func BusFrom(ctx context.Context) func() (Bus, error) {
	open, _ := ctx.Value(busKey{}).(func() (Bus, error))
	return open
}
