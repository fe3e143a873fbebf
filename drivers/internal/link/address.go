package link

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"net/url"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The values of Address.Scheme.
const (
	SchemeSerial    = "serial"
	SchemeUSB       = "usb"
	SchemeTCP       = "tcp"
	SchemeRFC2217   = "rfc2217"
	SchemeSpidev    = "spidev"
	SchemeBusPirate = "buspirate"
	SchemeSim       = "sim"
)

const portForms = "a device (/dev/ttyUSB0, COM12), usb://SERIAL, tcp://HOST:PORT, rfc2217://HOST:PORT, " +
	"spidev://DEVICE, buspirate://DEVICE or sim://NAME"

var (
	comName     = regexp.MustCompile(`(?i)^(?:\\\\\.\\|//\./)?(COM\d+):?$`)
	bareHost    = regexp.MustCompile(`^[^/\\]+:\d+$`)
	fewSlashes  = regexp.MustCompile(`(?i)^(usb|tcp|rfc2217|spidev|buspirate|sim):[/\\]*(.*)$`)
	spidevName  = regexp.MustCompile(`^(?:/?dev/)?(?:spidev)?(\d+\.\d+)$`)
	hostName    = regexp.MustCompile(`^[\pL\pN_.-]+$`)
	simName     = regexp.MustCompile(`^[\pL\pN_][\pL\pN_. +-]*$`)
	windowsName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// Address is a parsed port.
type Address struct {
	// Scheme is SchemeSerial for a bare device. For SchemeBusPirate, Target is
	// the port of the Bus Pirate's own serial line.
	Scheme, Target string
	Options        url.Values
}

// Parse checks the spelling of a port. It opens nothing. The options of a
// simulated port are passed on unchecked.
func Parse(port string) (Address, error) {
	a, err := parse(strings.TrimSpace(port))
	if err != nil {
		return Address{}, fmt.Errorf("port %q: %w", port, err)
	}
	return a, nil
}

func parse(port string) (Address, error) {
	port, query, _ := strings.Cut(port, "?")
	a := split(port)
	var err error
	if a.Target, err = a.cleanTarget(); err != nil {
		return a, err
	}
	if a.Options, err = url.ParseQuery(query); err != nil {
		return a, fmt.Errorf("write options as ?NAME=VALUE&NAME=VALUE (%w)", err)
	}
	return a, a.checkOptions()
}

func split(port string) Address {
	if scheme, target, ok := strings.Cut(port, "://"); ok {
		return Address{Scheme: strings.ToLower(scheme), Target: target}
	}
	return Address{Scheme: SchemeSerial, Target: port}
}

// cleanTarget checks the target and returns its usual spelling.
func (a Address) cleanTarget() (string, error) {
	if a.Target == "" {
		return "", errors.New("it names nothing; write " + portForms)
	}
	if strings.ContainsFunc(a.Target, func(r rune) bool { return r < ' ' }) {
		return "", errors.New("it holds a control character; in a quoted string, write each backslash twice")
	}
	switch a.Scheme {
	case SchemeSerial:
		return cleanDevice(a.Target)
	case SchemeUSB:
		return a.Target, nil
	case SchemeTCP, SchemeRFC2217:
		return cleanHost(a.Scheme, strings.TrimSuffix(a.Target, "/"))
	case SchemeSpidev:
		return spidevName.ReplaceAllString(a.Target, "/dev/spidev$1"), nil
	case SchemeBusPirate:
		return cleanPirateLine(split(a.Target))
	case SchemeSim:
		if !suitsFile(a.Target) {
			return "", errors.New("the name must suit a file on every system: use up to 64 letters, digits, - and _, as in sim://bench")
		}
		return a.Target, nil
	}
	return "", fmt.Errorf("%s:// is not a kind of port; write %s", a.Scheme, portForms)
}

func suitsFile(name string) bool {
	return simName.MatchString(name) && utf8.RuneCountInString(name) <= 64 &&
		name == strings.TrimRight(name, ". ") && !windowsName.MatchString(name)
}

func cleanDevice(name string) (string, error) {
	if m := comName.FindStringSubmatch(name); m != nil {
		return strings.ToUpper(m[1]), nil
	}
	if m := fewSlashes.FindStringSubmatch(name); m != nil {
		return "", fmt.Errorf("write it as %s://%s", strings.ToLower(m[1]), m[2])
	}
	if bareHost.MatchString(name) {
		return "", fmt.Errorf("write a serial server as tcp://%s or rfc2217://%[1]s", name)
	}
	if strings.Contains(name, "://") {
		return "", errors.New("write " + portForms)
	}
	if strings.HasPrefix(name, "dev/") { // buspirate://dev/ttyUSB0 is a slash short
		return "/" + name, nil
	}
	return name, nil
}

func cleanHost(scheme, target string) (string, error) {
	host, port, err := net.SplitHostPort(target)
	if err != nil || port == "" {
		return "", fmt.Errorf("it needs a host and a port number, as in %s://10.0.0.5:4001 or %[1]s://[fd00::5]:4001", scheme)
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		host = ip.Unmap().String()
	} else if !hostName.MatchString(host) {
		return "", fmt.Errorf("%q is not a host name or address; write %s://HOST:PORT", host, scheme)
	}
	n, err := strconv.ParseUint(port, 10, 16)
	if err != nil || n == 0 {
		return "", fmt.Errorf("the port number is %q; it must be 1 to 65535", port)
	}
	return net.JoinHostPort(host, strconv.FormatUint(n, 10)), nil
}

func cleanPirateLine(line Address) (string, error) {
	if !slices.Contains([]string{SchemeSerial, SchemeUSB, SchemeTCP, SchemeRFC2217}, line.Scheme) {
		return "", errors.New("a Bus Pirate is on a serial line: write buspirate://DEVICE, buspirate://usb://SERIAL or buspirate://tcp://HOST:PORT")
	}
	var err error
	line.Target, err = line.cleanTarget()
	return line.String(), err
}

func (a Address) checkOptions() error {
	if a.Scheme == SchemeSim {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(a.Options)) {
		switch {
		case !a.IsBus():
			return fmt.Errorf("this kind of port takes no options, so remove %q; baud and timeout belong in the camera block", name)
		case !slices.Contains(busOptionNames, name):
			return fmt.Errorf("there is no option %q; the options are %s", name, strings.Join(busOptionNames, ", "))
		case len(a.Options[name]) > 1:
			return fmt.Errorf("the option %s is given twice; keep one", name)
		}
	}
	_, err := a.busOptions()
	return err
}

// IsBus reports whether the port is one for OpenBus.
func (a Address) IsBus() bool { return a.Scheme == SchemeSpidev || a.Scheme == SchemeBusPirate }

// String returns the port as a user writes it.
func (a Address) String() string {
	s := a.Target
	if a.Scheme != SchemeSerial {
		s = a.Scheme + "://" + s
	}
	if len(a.Options) > 0 {
		s += "?" + a.Options.Encode()
	}
	return s
}

// Identity is equal for two names of one device, as things are plugged in now.
// It opens nothing and looks up no host name.
func (a Address) Identity() string {
	switch a.Scheme {
	case SchemeSerial, SchemeSpidev:
		return deviceIdentity(a.Target)
	case SchemeBusPirate:
		return split(a.Target).Identity()
	case SchemeUSB:
		if device, err := findUSB(a.Target); err == nil {
			return deviceIdentity(device)
		}
		return "usb://" + strings.ToUpper(a.Target)
	case SchemeTCP, SchemeRFC2217:
		target := strings.ToLower(a.Target)
		if port, ok := strings.CutPrefix(target, "localhost:"); ok {
			target = "127.0.0.1:" + port
		}
		return "tcp://" + target
	}
	return a.Scheme + "://" + a.Target
}

func deviceIdentity(name string) string {
	if runtime.GOOS == "windows" || comName.MatchString(name) {
		return strings.ToUpper(strings.TrimPrefix(name, `\\.\`))
	}
	if abs, err := filepath.Abs(name); err == nil {
		name = abs
	}
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
	}
	// macOS gives each port a dial-in and a call-out node.
	return strings.Replace(name, "/dev/tty.", "/dev/cu.", 1)
}
