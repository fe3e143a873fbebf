package link

import (
	"strings"
	"testing"
)

func TestFTDIChannelLetterOnWindows(t *testing.T) {
	ports := []PortInfo{
		{Device: "COM3", USBSerial: "A50285BIA", VendorID: "0403"},
		{Device: "COM4", USBSerial: "FT2232A", VendorID: "0403"},
		{Device: "COM5", USBSerial: "FT2232B", VendorID: "0403"},
		{Device: "COM6", USBSerial: "0001A", VendorID: "10c4"},
		{Device: "COM7", USBSerial: "A50285BIAA", VendorID: "0403"},
		{Device: "COM1"},
	}
	for _, c := range []struct{ system, serial, want string }{
		{"windows", "A50285BI", "COM3"},
		{"windows", "a50285bi", "COM3"},
		{"windows", "A50285BIA", "COM3"}, // as `camform ports` shows it
		{"windows", "A50285B", ""},
		{"windows", "FT2232", "COM4 COM5"},
		{"windows", "FT2232B", "COM5"},
		{"windows", "0001", ""}, // another maker's adapter
		{"linux", "A50285BI", ""},
	} {
		var devices []string
		for _, p := range withSerial(ports, c.serial, c.system) {
			devices = append(devices, p.Device)
		}
		if got := strings.Join(devices, " "); got != c.want {
			t.Errorf("usb://%s on %s is %q, want %q", c.serial, c.system, got, c.want)
		}
	}
}
