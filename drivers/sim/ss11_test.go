package sim_test

import (
	"math/bits"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	linkCheck = "04 08 01 09"
	commit    = "04 02 02 02, 04 02 01 01, 04 02 01 00"
	reload    = "04 02 02 01, 04 02 01 01, 04 02 01 00"
)

func reversed(p []byte) []byte {
	out := make([]byte, len(p))
	for i, v := range p {
		out[i] = bits.Reverse8(v)
	}
	return out
}

func padded(p []byte) []byte { return reversed(slices.Concat(p, make([]byte, 16))[:16]) }

func (b *bench) transfer(frame ...byte) []byte {
	rx, err := b.port.Transfer(padded(frame))
	must(b.t, err)
	b.port.Sleep(20 * time.Millisecond)
	return reversed(rx)
}

// frames sends frames that are separated by commas, and returns the reply to the last.
func (b *bench) frames(list string) []byte {
	for frame := range strings.SplitSeq(list, ",") {
		b.transfer(unhex(frame)...)
	}
	if strings.HasSuffix(list, commit) {
		b.port.Sleep(4500 * time.Millisecond)
	}
	return b.transfer(unhex(linkCheck)...)
}

func (b *bench) readOut(register int) byte {
	b.transfer(6, 2, 1, 0x50, byte(register), byte(register>>8))
	return b.frames(linkCheck)[1]
}

// setBits writes the bits under mask and keeps the others.
func (b *bench) setBits(category, address, mask, value byte) {
	old := b.Memory()[live("cat"+string('0'+rune(category)), int(address))]
	b.transfer(4, category, address, byte(old)&^mask|value)
}

func (b *bench) stopController() { b.setBits(2, 4, 1, 1) }

func TestSS11ReadOut(t *testing.T) {
	b := newBench(t, "ss-11rm")
	equal(t, "GGAIN", b.readOut(0x247), 0x26)
	equal(t, "status of the printed frame", b.frames("07 03 04 A1 D1 01 5B")[0], 7)
	equal(t, "ASPRSTA", b.readOut(0x29A), 0xA1)
	equal(t, "YGAIN is overwritten", b.readOut(0x29D), 0x5A)
	b.Set(live("cat7", 13), 0x11)
	b.Set(live("cat7", 16), 0x12)
	equal(t, "CAT7 byte 13", b.readOut(0x2AA), 0x11)
	equal(t, "CAT7 byte 16", b.readOut(0x268), 0x12)
	equal(t, "monitor", string(b.frames("04 02 01 31, 04 08 01 05")[:4]), "\x04\x37\x26\x39")
	equal(t, "writes", b.Writes(), 1)
	for frame, status := range map[string]byte{"03 03 01": 0xF0, "04 0A 01 00": 0xF1, "05 03 13 00 00": 0xF2} {
		equal(t, frame, b.frames(frame)[0], status)
	}
	b.Busy(0)
	equal(t, "busy", b.frames("04 03 06 02")[0], 0xF4)
	b.IgnoreWrite(0)
	equal(t, "ignored", b.frames("04 02 01 00, 04 03 06 03")[0], 4)
	b.holds(live("cat3", 6), 1)
	b.violated("")
}

func TestSS11Commit(t *testing.T) {
	b := newBench(t, "ss-11rm", "light=dim")
	b.holds(live("cat3", 10), 0x17)
	b.stopController()
	b.frames(reload + ", 04 03 07 60, " + commit)
	b.setBits(2, 4, 1, 0)
	must(t, b.Configure("light", "bright"))
	b.holds(stored("cat3", 0, 10), 0x2F)
	b.holds(live("cat3", 7), 0x5A)
	b.PowerCycle()
	b.holds(live("cat3", 7), 0x60)
	equal(t, "wear", b.Wear()[stored("eeprom", 0, 0)], 1)
	b.violated("")

	b = newBench(t, "ss-11rm", "reload=clears_cpuext")
	b.stopController()
	b.frames(reload)
	equal(t, "CPUEXT", b.readOut(0x223)&1, 0)
}

func TestSS11Controller(t *testing.T) {
	b := newBench(t, "ss-11rm", "pins=0x21")
	b.setBits(2, 7, 7, 2)
	equal(t, "the pins decide", b.readOut(0x226)&7, 1)
	b.setBits(2, 4, 0x10, 0x10)
	b.setBits(2, 7, 7, 2)
	b.setBits(2, 7, 7, 6)
	equal(t, "wear of push, then hold", b.Wear()[stored("eeprom", 0, 0)], 1)
	b.setBits(5, 2, 2, 2)
	b.setBits(2, 7, 7, 2)
	equal(t, "wear of a triggered push", b.Wear()[stored("eeprom", 0, 0)], 2)

	b.setBits(1, 6, 1, 1)
	b.setBits(2, 7, 0x60, 0x40)
	b.setBits(2, 7, 0x60, 0)
	equal(t, "shifter, wrapped to 105h", b.readOut(0x271), 0x05)

	b.stopController() // section 8.1, example 2, on P5
	b.frames("05 02 12 87 70, " + commit)
	b.PowerCycle()
	equal(t, "AEUSR doubled", b.readOut(0x23D), 8)
	b.violated("")
}

func TestSS11Violations(t *testing.T) {
	stopped := func(list string) func(*bench) {
		return func(b *bench) { b.stopController(); b.frames(list) }
	}
	for want, do := range map[string]func(*bench){
		"forbidden bits 0x80": func(b *bench) { b.transfer(4, 3, 2, b.readOut(0x298)^0x80) },
		"only of forbidden":   func(b *bench) { b.transfer(4, 5, 4, b.readOut(0x248)) },
		"0 is out of range":   stopped("04 04 06 00"),
		"limit of 15":         stopped("10 06 01"),
		"SOBYTE 1":            stopped("04 08 01 01"),
		"without CPUEXT":      func(b *bench) { b.frames(commit) },
		"during a commit":     stopped(commit + ", 04 03 06 01"),
		"before CPUCMD":       stopped("05 02 01 01 02"),
		"no mode":             stopped("04 02 02 47, 04 02 01 01"),
		"is above":            stopped("04 03 04 FF, " + commit),
		"TV system":           func(b *bench) { b.setBits(1, 1, 1, 1); stopped("04 07 0F 11, " + commit)(b) },
		"pin P0":              stopped("04 02 08 44, " + commit),
		"split":               func(b *bench) { b.transfer(4, 7, 11, 0x80); b.setBits(7, 13, 3, 1) },
		"shift action":        func(b *bench) { b.setBits(2, 7, 0x20, 0x20); stopped(commit)(b) },
		"new base":            func(b *bench) { must(b.t, b.Configure("light", "dim")); stopped(commit)(b) },
		"less than a field":   func(b *bench) { _, _ = b.port.Transfer(padded(unhex(linkCheck))); b.frames(linkCheck) },
		"17 bytes":            func(b *bench) { _, _ = b.port.Transfer(make([]byte, 17)) },
	} {
		t.Run(want, func(t *testing.T) {
			b := newBench(t, "ss-11rm")
			do(b)
			b.violated(want)
		})
	}
}

func TestSS11NewHostDuringCommit(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.stopController()
	b.transfer(4, 2, 2, 2)
	b.transfer(4, 2, 1, 1)
	b.port = b.Connect(false)
	equal(t, "status", b.frames(linkCheck)[0], 0xF4)
	b.violated("")
}

func TestBusPirate(t *testing.T) {
	for _, test := range []struct {
		format, option string
		works          bool
	}{
		{"8C", "", true}, {"8A", "", false}, {"8A", "spi_mode=0", true},
		{"8C", "adapter=buspirate5", false}, {"8C", "bit_order=msb", false},
	} {
		b := newBench(t, "ss-11rm", strings.Fields(test.option)...)
		equal(t, "19 zeros", b.text(strings.Repeat("\x00", 19)), "")
		equal(t, "modes", b.text("\x00\x01"), "BBIO1SPI1")
		b.expect("61 49 FF"+test.format, "01 01 00 01")
		frame := slices.Concat([]byte{0x02, 0x1F}, padded(unhex(linkCheck)), []byte{0x03})
		b.send(frame)
		reply := b.send(frame)
		equal(t, "length", len(reply), 19)
		equal(t, test.format+" "+test.option, bits.Reverse8(reply[2]) == 4, test.works)
		equal(t, "leaving", b.text("\x00\x0F")[:6], "BBIO1\x01")
		b.violated("")
	}
}

func TestBusPirateIsOverrunAt30kHz(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.text(strings.Repeat("\x00", 20) + "\x01")
	b.send(slices.Concat([]byte{0x60, 0x8C, 0x02, 0x1F}, padded(unhex(linkCheck)), []byte{0x03}))
	b.violated("overrun")
}
