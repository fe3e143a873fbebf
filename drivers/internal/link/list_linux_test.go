package link

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// fakeSystem builds a root with one single and one dual USB adapter, a UART, a
// placeholder for one, and a console.
func fakeSystem(t *testing.T) string {
	t.Helper()
	root := t.TempDir()
	systemRoot = root
	t.Cleanup(func() { systemRoot = "/" })
	place := func(name string) string {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o700))
		return filepath.Join(root, name)
	}
	for name, value := range map[string]string{
		"devices/1-1/idVendor": "0403", "devices/1-1/idProduct": "6001", "devices/1-1/serial": "A50285BI",
		"devices/1-1/manufacturer": "FTDI", "devices/1-1/product": "FT232R", "devices/1-1/if0/port/uevent": "",
		"devices/1-2/idVendor": "0403", "devices/1-2/serial": "DUAL", "devices/1-2/if0/uevent": "",
		"devices/uart/uevent": "", "class/tty/ttyS0/type": "4", "class/tty/ttyS1/type": "0", "class/tty/tty1/dev": "4:1",
	} {
		must(t, os.WriteFile(place("sys/"+name), []byte(value+"\n"), 0o600))
	}
	for tty, device := range map[string]string{
		"ttyUSB10": "1-1/if0/port", "ttyUSB2": "1-2/if0", "ttyUSB3": "1-2/if0", "ttyS0": "uart", "ttyS1": "uart",
	} {
		must(t, os.Symlink("../../../devices/"+device, place("sys/class/tty/"+tty+"/device")))
	}
	must(t, os.Symlink("../../ttyUSB10", place("dev/serial/by-id/usb-FTDI")))
	return root
}

func TestList(t *testing.T) {
	dev := fakeSystem(t) + "/dev/"
	got, err := List()
	must(t, err)
	want := []PortInfo{
		{Device: dev + "ttyS0"},
		{Device: dev + "ttyUSB2", USBSerial: "DUAL", VendorID: "0403"},
		{Device: dev + "ttyUSB3", USBSerial: "DUAL", VendorID: "0403"},
		{dev + "ttyUSB10", "A50285BI", "0403", "6001", "FTDI FT232R", dev + "serial/by-id/usb-FTDI"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestUSB(t *testing.T) {
	camera, name := newPty(t)
	must(t, os.Symlink(name, fakeSystem(t)+"/dev/ttyUSB10"))
	if got := address(t, "usb://a50285bi").Identity(); got != name {
		t.Errorf("the adapter is %s, want %s", got, name)
	}
	checkStream(t, open(t, "usb://A50285BI"), camera)
	for port, cure := range map[string]string{"usb://DUAL": "ttyUSB3", "usb://OTHER": "usb://A50285BI"} {
		_, err := OpenStream(t.Context(), address(t, port), 9600)
		wantPortError(t, err, cure)
	}
}

func TestLatencyAdviceIsOnlyForATimerThatIsLong(t *testing.T) {
	root := fakeSystem(t)
	folder := filepath.Join(root, "sys/bus/usb-serial/devices/ttyUSB10")
	must(t, os.MkdirAll(folder, 0o700))
	must(t, os.WriteFile(root+"/dev/ttyUSB10", nil, 0o600))
	for _, c := range []struct {
		port, timer string
		roundTrip   time.Duration
		advised     bool
	}{
		{"usb://A50285BI", "16", 16 * time.Millisecond, true},
		{"buspirate://usb://A50285BI", "16", 16 * time.Millisecond, true},
		{"usb://A50285BI", "16", time.Millisecond, false},
		{"usb://A50285BI", "1", 16 * time.Millisecond, false}, // the camera itself is slow
		{root + "/dev/ttyS0", "16", 16 * time.Millisecond, false},
		{"tcp://127.0.0.1:4001", "16", 16 * time.Millisecond, false},
	} {
		must(t, os.WriteFile(filepath.Join(folder, "latency_timer"), []byte(c.timer+"\n"), 0o600))
		if advice := address(t, c.port).LatencyAdvice(c.roundTrip); c.advised != strings.HasSuffix(advice, folder+"/latency_timer") || !c.advised && advice != "" {
			t.Errorf("%+v: %q", c, advice)
		}
	}
}
