package link

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
)

// PortInfo describes a serial port. Only Device is always known.
type PortInfo struct {
	Device      string
	USBSerial   string
	VendorID    string // four lower-case hex digits
	ProductID   string
	Description string
	ByID        string // the path under /dev/serial/by-id
}

// List returns the serial ports of this computer, COM2 before COM10. It opens none.
func List() ([]PortInfo, error) {
	ports, err := systemPorts()
	if err != nil {
		return nil, fmt.Errorf("cannot list serial ports: %w", err)
	}
	sortPorts(ports)
	return ports, nil
}

func sortPorts(ports []PortInfo) {
	stem := func(p PortInfo) string { return strings.TrimRight(p.Device, "0123456789") }
	slices.SortFunc(ports, func(a, b PortInfo) int {
		return cmp.Or(cmp.Compare(stem(a), stem(b)), cmp.Compare(len(a.Device), len(b.Device)), cmp.Compare(a.Device, b.Device))
	})
}

// findUSB returns the device of the one adapter with a USB serial number.
func findUSB(serial string) (string, error) {
	ports, err := List()
	if err != nil {
		return "", Unavailable("usb://%s: %v; name the device instead", serial, err)
	}
	var devices, others []string
	for _, p := range withSerial(ports, serial, runtime.GOOS) {
		devices = append(devices, cmp.Or(p.ByID, p.Device))
	}
	for _, p := range ports {
		if p.USBSerial != "" {
			others = append(others, "usb://"+p.USBSerial)
		}
	}
	switch {
	case len(devices) == 1:
		return devices[0], nil
	case len(devices) > 1:
		return "", Unavailable("usb://%s matches several ports; name one of them: %s", serial, strings.Join(devices, ", "))
	case len(others) > 0:
		return "", Unavailable("no adapter usb://%s is plugged in; plug it in, or use one of %s", serial, strings.Join(slices.Compact(others), ", "))
	}
	return "", Unavailable("no adapter usb://%s is plugged in; plug it in, and see `camform ports` for its serial number", serial)
}

const ftdiVendorID = "0403"

// withSerial returns the ports of the adapter with a USB serial number.
//
// FTDI's driver for Windows adds a letter for the adapter's channel, so that
// A50285BI shows as A50285BIA. Both spellings find that port there.
func withSerial(ports []PortInfo, serial, system string) []PortInfo {
	var exact, channels []PortInfo
	for _, p := range ports {
		rest, found := strings.CutPrefix(strings.ToUpper(p.USBSerial), strings.ToUpper(serial))
		switch {
		case found && rest == "":
			exact = append(exact, p)
		case found && system == "windows" && p.VendorID == ftdiVendorID && slices.Contains([]string{"A", "B", "C", "D"}, rest):
			channels = append(channels, p)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return channels
}
