package link

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
)

func address(t testing.TB, port string) Address {
	t.Helper()
	a, err := Parse(port)
	must(t, err)
	return a
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantPortError(t *testing.T, err error, cure string) {
	t.Helper()
	if !errors.Is(err, ErrPort) || !strings.Contains(err.Error(), cure) || strings.Contains(err.Error(), ErrPort.Error()) {
		t.Fatalf("got %v, want an ErrPort that says %q", err, cure)
	}
}

func TestParse(t *testing.T) {
	for port, want := range map[string][2]string{
		"/dev/ttyUSB0":                         {"serial", "/dev/ttyUSB0"},
		"/dev/serial/by-path/pci-0:1.0:2":      {"serial", "/dev/serial/by-path/pci-0:1.0:2"},
		`\\.\com10`:                            {"serial", "COM10"},
		"usb://A50285BI":                       {"usb", "A50285BI"},
		"TCP://moxa:4001/":                     {"tcp", "moxa:4001"},
		"rfc2217://[fd00:0::5]:4001":           {"rfc2217", "[fd00::5]:4001"},
		"spidev://0.1?order=MSB&clock=100khz":  {"spidev", "/dev/spidev0.1"},
		"spidev:///dev/spidev1.0?mode=0&gap=0": {"spidev", "/dev/spidev1.0"},
		"buspirate://dev/ttyACM0?clock=2.6MHz": {"buspirate", "/dev/ttyACM0"},
		"buspirate://tcp://host:1?gap=17ms":    {"buspirate", "tcp://host:1"},
		"sim://line-3.a?anything=goes":         {"sim", "line-3.a"},
	} {
		a := address(t, " "+port+" ")
		if got := [2]string{a.Scheme, a.Target}; got != want {
			t.Errorf("%s: got %q, want %q", port, got, want)
		}
		if again := address(t, a.String()); again.Target != a.Target || again.Options.Encode() != a.Options.Encode() {
			t.Errorf("%s changes when it is printed as %s", port, a)
		}
	}
}

func TestParseGivesTheRightSpelling(t *testing.T) {
	for port, want := range map[string]string{
		"":                                 "names nothing",
		"telnet://h:1":                     "rfc2217://HOST:PORT",
		"tcp://moxa":                       "port number",
		"tcp://moxa:70000":                 "1 to 65535",
		"tcp://me@moxa:1":                  "not a host name",
		"moxa:4001":                        "tcp://moxa:4001",
		"sim:bench":                        "sim://bench",
		"COM3?baud=9600":                   "camera block",
		"\tCOM\n3":                         "control character",
		"spidev://0.0?speed=1":             "order, gap, mode, clock",
		"spidev://0.0?mode=4":              "0 to 3",
		"spidev://0.0?mode=1&mode=2":       "twice",
		"spidev://0.0?gap=20":              "gap=20ms",
		"spidev://0.0?order=big":           "order=lsb",
		"spidev://0.0?clock=fast":          "clock=30kHz",
		"spidev://0.0?gap=1ms;mode=1":      "&NAME=VALUE",
		"buspirate://COM3?clock=100kHz":    "125kHz",
		"buspirate://sim://x":              "buspirate://DEVICE",
		"buspirate://tcp://h":              "port number",
		"sim://..":                         "sim://bench",
		"sim://a/../../b":                  "sim://bench",
		`sim://a\b`:                        "sim://bench",
		"sim://c:x":                        "sim://bench",
		"sim://NUL":                        "sim://bench",
		"sim://" + strings.Repeat("a", 65): "64",
	} {
		if _, err := Parse(port); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", port, err, want)
		}
	}
}

func TestIdentity(t *testing.T) {
	devices := [][]string{
		{"COM3", `\\.\com3`, "buspirate://com3?mode=0"},
		{"COM30"},
		{"tcp://Moxa:4001", "rfc2217://moxa:04001", "buspirate://tcp://moxa:4001"},
		{"tcp://moxa:4002"},
		{"tcp://localhost:1", "tcp://127.0.0.1:1"},
		{"sim://a", "sim://a?seed=2"},
		{"sim://b"},
	}
	seen := map[string]bool{}
	for _, names := range devices {
		id := address(t, names[0]).Identity()
		if seen[id] {
			t.Errorf("%s is taken for another device", names[0])
		}
		seen[id] = true
		for _, name := range names[1:] {
			if got := address(t, name).Identity(); got != id {
				t.Errorf("%s is %s, but %s is %s", name, got, names[0], id)
			}
		}
	}
}

func TestWrongKindOfPort(t *testing.T) {
	_, err := OpenStream(t.Context(), address(t, "sim://a"), 9600)
	wantPortError(t, err, "not a serial line")
	_, err = OpenBus(t.Context(), address(t, filepath.Join(t.TempDir(), "tty")), 0)
	wantPortError(t, err, "buspirate://DEVICE")
}

func TestLock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bench.lock")
	first, err := Lock(path)
	must(t, err)
	_, err = Lock(path)
	wantPortError(t, err, "in use")
	must(t, first.Close())
	second, err := Lock(path)
	must(t, err)
	must(t, second.Close())
}

func TestContextCarriesALink(t *testing.T) {
	if StreamFrom(t.Context()) != nil || BusFrom(t.Context()) != nil {
		t.Fatal("an empty context holds a link")
	}
	stream, bus := &fakeLink{}, &fakeLink{}
	ctx := WithStream(t.Context(), func() (Stream, error) { return stream, nil })
	ctx = WithBus(ctx, func() (Bus, error) { return bus, nil })
	s, _ := StreamFrom(ctx)()
	b, _ := BusFrom(ctx)()
	if s != stream || b != bus {
		t.Fatal("the links did not come back")
	}
}
