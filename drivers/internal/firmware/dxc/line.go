package dxc

import (
	"cmp"
	"regexp"
	"strconv"
	"time"
)

// Sections 2-3 and 2-4.
const (
	bytePause        = 2 * time.Millisecond
	greetingInterval = time.Second
	maxLine          = 16

	errCommand = "CERR"
	errMode    = "MERR"
	errData    = "DERR"
	errSwitch  = "ECEE" // the CMA-D3's MERR for EC6*
)

var fourDigits = regexp.MustCompile(`^[0-9A-F]{4}$`)

// Attach starts the greetings. An in-process host is spared the wait for one.
func (c *Camera) Attach(inProcess bool) {
	c.restarted, c.lastByte = false, -time.Hour
	switch {
	case c.External:
	case inProcess:
		c.greet()
	case !c.b.Pending("greeting"):
		c.b.After("greeting", greetingInterval, c.greet)
	}
}

func (c *Camera) greet() {
	c.say("OKAY")
	c.b.After("greeting", greetingInterval, c.greet)
}

func (c *Camera) say(text string) { c.b.Send(c.Rate, []byte(text+"\r")...) }

// Receive implements board.Machine.
func (c *Camera) Receive(b byte) {
	if len(c.line) == 0 {
		c.hasty, c.early = false, c.External && c.b.Quiet() > c.b.Now
	}
	c.hasty = c.hasty || c.b.Now-c.lastByte < c.b.ByteTime(c.Rate)+bytePause
	c.lastByte = c.b.Now
	if b == '\r' {
		c.handle(string(c.line))
		c.line = nil
	} else if len(c.line) < maxLine {
		c.line = append(c.line, b)
	}
}

func parse(text string) (command, bool) {
	switch {
	case text == "SW3A":
		return command{irisMode, 0}, true
	case text == "SW3M":
		return command{irisMode, 1}, true
	case !fourDigits.MatchString(text):
		return command{}, false
	}
	code, err := strconv.ParseUint(text, 16, 16)
	cmd := split(int(code))
	return cmd, err == nil && cmd.known()
}

// handle answers a line. One that is no command is no violation: the cable may
// be at fault.
func (c *Camera) handle(text string) {
	cmd, known := parse(text)
	session := text == "VERS" || text == "STOP"
	if (known || session) && !c.b.Jitter {
		if c.hasty {
			c.b.Violate("%s: less than 2 ms between bytes", text)
		}
		if c.early && !session {
			c.b.Violate("%s: sent before the last reply had ended", text)
		}
	}
	switch {
	case text == "VERS":
		c.enter()
	case !c.External:
		if known && !c.restarted {
			c.b.Violate("%s: sent outside external control mode", text)
		}
	case text == "STOP":
		c.leaveWindow(text)
		c.abandon()
		c.External = false
		c.greet()
	case !known:
		c.say(errCommand)
	case c.b.Pending("balance"):
		c.b.Violate("%s: sent before the result of a balance", text)
	default:
		c.say(cmp.Or(c.run(cmd, text), text))
	}
}

// enter also forgets a sequence that an earlier host left unfinished.
func (c *Camera) enter() {
	c.abandon()
	c.b.Cancel("greeting")
	c.External, c.restarted = true, false
	version := "V7.0"
	if c.Adapter {
		version = "V6.0"
	}
	c.say(cmp.Or(c.Version, version))
}

func (c *Camera) abandon() {
	c.shutter, c.window = nil, window{}
	c.b.Cancel("balance")
}
