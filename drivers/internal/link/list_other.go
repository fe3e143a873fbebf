//go:build !linux && !windows

package link

import (
	"path/filepath"
	"strings"
)

// systemPorts lists the call-out devices of macOS. Their USB details are out of
// reach without cgo, but an FTDI adapter is named after its serial number.
func systemPorts() ([]PortInfo, error) {
	devices, err := filepath.Glob("/dev/cu.*")
	ports := make([]PortInfo, len(devices))
	for i, device := range devices {
		_, serial, _ := strings.Cut(device, "cu.usbserial-")
		ports[i] = PortInfo{Device: device, USBSerial: serial}
	}
	return ports, err
}
