package link

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// systemRoot holds sys and dev. Tests point it at a tree of their own.
var systemRoot = "/"

// systemPorts reads sysfs, because the serial library's listing opens and
// reconfigures every ttyS device.
func systemPorts() ([]PortInfo, error) {
	class := filepath.Join(systemRoot, "sys/class/tty")
	entries, err := os.ReadDir(class)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	byID := stableNames()
	var ports []PortInfo
	for _, entry := range entries {
		tty := filepath.Join(class, entry.Name())
		hardware, err := filepath.EvalSymlinks(filepath.Join(tty, "device"))
		// A console has no device, and a placeholder for a UART has type 0.
		if err != nil || attribute(tty, "type") == "0" {
			continue
		}
		port := usbDetails(hardware)
		port.Device = filepath.Join(systemRoot, "dev", entry.Name())
		port.ByID = byID[entry.Name()]
		ports = append(ports, port)
	}
	return ports, nil
}

// stableNames maps device names to their links under /dev/serial/by-id.
func stableNames() map[string]string {
	dir := filepath.Join(systemRoot, "dev/serial/by-id")
	entries, _ := os.ReadDir(dir) // it exists only while an adapter is plugged in
	names := map[string]string{}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if target, err := os.Readlink(path); err == nil {
			names[filepath.Base(target)] = path
		}
	}
	return names
}

// usbDetails describes the nearest USB device at or above a sysfs folder.
func usbDetails(dir string) PortInfo {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if vendor := attribute(dir, "idVendor"); vendor != "" {
			return PortInfo{
				USBSerial:   attribute(dir, "serial"),
				VendorID:    vendor,
				ProductID:   attribute(dir, "idProduct"),
				Description: strings.TrimSpace(attribute(dir, "manufacturer") + " " + attribute(dir, "product")),
			}
		}
	}
	return PortInfo{}
}

// attribute returns a sysfs value, or "" if the device has none.
func attribute(dir, name string) string {
	value, _ := os.ReadFile(filepath.Join(dir, name))
	return strings.TrimSpace(string(value))
}
