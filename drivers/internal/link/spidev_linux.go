package link

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"periph.io/x/conn/v3/spi"
	"periph.io/x/host/v3/sysfs"
)

// spidev is a Linux SPI device.
type spidev struct {
	RealClock
	name string
	lock *os.File
	port spi.PortCloser
	conn spi.Conn // nil once closed
}

func openSpidev(name string, o busOptions) (Bus, error) {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		return nil, Unavailable("%s does not exist; enable SPI (on a Raspberry Pi, with raspi-config) and look for /dev/spidev*", name)
	}
	var bus, chip int
	if _, err := fmt.Sscanf(deviceIdentity(name), "/dev/spidev%d.%d", &bus, &chip); err != nil {
		return nil, Unavailable("%s is not an SPI device; name one like spidev:///dev/spidev0.0", name)
	}
	return connectSpidev(name, o, func() (spi.PortCloser, error) { return sysfs.NewSPI(bus, chip) })
}

// connectSpidev locks the device and only then opens it and sets its mode.
func connectSpidev(name string, o busOptions, open func() (spi.PortCloser, error)) (Bus, error) {
	lock, err := openLocked(name)
	if errors.Is(err, fs.ErrPermission) {
		return nil, because(ErrRights, "no permission to open %s; join its group, usually with `sudo usermod -aG spi $USER`, and log in again", name)
	}
	if err != nil {
		return nil, openError(name, err)
	}
	port, err := open()
	if err != nil {
		_ = closeLocked(lock)
		return nil, openError(name, err)
	}
	conn, err := port.Connect(o.clock, spi.Mode(o.mode), 8)
	if err != nil {
		_, _ = port.Close(), closeLocked(lock)
		return nil, Unavailable("%s cannot run in SPI mode %d at %s (%v); change the port's mode or clock option", name, o.mode, o.clock, err)
	}
	return &spidev{name: name, lock: lock, port: port, conn: conn}, nil
}

func (s *spidev) Transfer(tx []byte) ([]byte, error) {
	if s.conn == nil {
		return nil, errClosed(s.name)
	}
	rx := make([]byte, len(tx))
	if err := s.conn.Tx(tx, rx); err != nil {
		return nil, Unavailable("%s failed a transfer (%v); check that the controller is present and can run at the port's clock", s.name, err)
	}
	return rx, nil
}

func (s *spidev) Close() error {
	if s.conn == nil {
		return nil
	}
	s.conn = nil
	return errors.Join(s.port.Close(), closeLocked(s.lock))
}
