package sim_test

import (
	"strings"
	"testing"
	"time"
)

// command sends a line at the manual's pace for 9600 bps.
func (b *bench) command(text string) string {
	for _, c := range []byte(text + "\r") {
		must(b.t, b.port.Send([]byte{c}))
		b.port.Sleep(3050 * time.Microsecond)
	}
	return strings.TrimSuffix(string(b.listen(20*time.Millisecond)), "\r")
}

// script sends commands, each answered by its echo or by what follows a colon.
func (b *bench) script(commands string) {
	b.t.Helper()
	for step := range strings.FieldsSeq(commands) {
		command, reply, other := strings.Cut(step, ":")
		if !other {
			reply = command
		}
		equal(b.t, "reply to "+command, b.command(command), reply)
	}
}

func newDXC(t *testing.T, model string, options ...string) *bench {
	b := newBench(t, model, options...)
	equal(t, "greeting", string(b.listen(20*time.Millisecond)), "OKAY\r")
	b.command("VERS")
	return b
}

func TestDXCSession(t *testing.T) {
	b := newBench(t, "dxc-990")
	b.port.Sleep(2500 * time.Millisecond)
	equal(t, "greetings", string(b.listen(0)), "OKAY\rOKAY\rOKAY\r")
	b.script("VERS:V7.0")
	must(t, b.port.Close())
	b.port = b.Connect(false)
	equal(t, "left in external mode", string(b.listen(3*time.Second)), "")
	b.script("VERS:V7.0 E218 STOP:OKAY")
	b.holds(live("command", 0xE2), 0x18)
	b.violated("")
	b.script("E200:")
	b.violated("outside external")
}

func TestDXCScripts(t *testing.T) {
	const ntsc, pal, adapter = "dxc-990", "dxc-990p", "adapter=cma-d3"
	for _, test := range []struct {
		model, option, script, violation string
		cells                            map[int]uint16
	}{
		{ntsc, "", "E219:DERR E21E 1234:CERR e200:CERR EAC0:CERR SW3M EB03:DERR", "", map[int]uint16{0xE2: 0x1E, 0x530: 1}},
		{ntsc, "", "A01B:DERR A01C EA31 A175:DERR A176 C800:MERR EA33 A001", "", map[int]uint16{0xA0: 1, 0xA1: 0x76}},
		{ntsc, "", "EC63:MERR EA91 EC65 EC6A EC6C EC6D", "", map[int]uint16{0xEB8: 5, 0xEC6A: 1, 0xEC6C: 0}},
		{ntsc, "", "EC6A EC6C A500 EA58", "", map[int]uint16{0xEC6A: 0, 0xEC6C: 0}},
		{ntsc, "", "E349 E406 E349 E407:DERR", "", map[int]uint16{0xE3: 0x49, 0xE4: 6}},
		{pal, "", "E349 E438 E349 E439:DERR", "", map[int]uint16{0xE4: 0x38}},
		{ntsc, "", "8910 8A08 8B0A 8B0A 8C6D 8DAE 8DAE E200", "", map[int]uint16{0x891A: 8, 0x891D: 174}},
		{ntsc, "", "8921 8A20 8B30 8931 8D00 8921 8A40 8B40 8C00 E200", "", map[int]uint16{0x892A: 0x20, 0x892B: 0x30}},
		{ntsc, "", "8900 8A10 VERS:V7.0 E200", "", nil},
		{ntsc, adapter, "VERS:V6.0 EA80:MERR EAD1:MERR EB80:MERR EB81 EC63:ECEE EB38:MERR 8900:MERR EA31 EB38 8900", "", nil},
		{ntsc, "version=V5.0", "VERS:V5.0", "", nil},
		{ntsc, adapter, "E349 E438", "shutter value", nil},
		{ntsc, "", "E320 E405", "shutter value", nil},
		{ntsc, "", "E400", "without its E3", nil},
		{ntsc, "", "E320 E200", "between E3 and E4", nil},
		{ntsc, "", "E001:DERR", "forbidden bits", nil},
		{ntsc, "", "C400 E200:", "before the result", nil},
		{ntsc, "", "8A10", "out of order", nil},
		{ntsc, "", "8900 8A10 8C40", "out of order", nil},
		{ntsc, "", "8900 8A10 8B10 STOP:OKAY", "inside a window", nil},
		{ntsc, "", "8921 8910", "inside a window", nil},
		{ntsc, "", "8931", "zebra", nil},
		{ntsc, "", "8900 8A10 8B10 8C20 8D40", "coordinate 3", nil},
		{pal, "", "8910 8A08 8B20 8C40 8D40", "coordinate 1", nil},
	} {
		t.Run(test.script, func(t *testing.T) {
			b := newDXC(t, test.model, strings.Fields(test.option)...)
			b.script(test.script)
			b.violated(test.violation)
			for address, want := range test.cells {
				b.holds(live("command", address), want)
			}
		})
	}
}

func TestDXCTiming(t *testing.T) {
	b := newDXC(t, "dxc-990", "white_balance=C004")
	b.script("C800")
	equal(t, "result", string(b.listen(3*time.Second)), "C004\r")
	b.violated("")
	b.text("E200\rE201\r")
	b.violated("less than 2 ms")
	b.violated("before the last reply")
}

func TestDXCFiles(t *testing.T) {
	b := newDXC(t, "dxc-990")
	b.script("E201 AE10 EBFA E202 EBFB EF00")
	b.holds(stored("command", 1, 0xE2), 1)
	b.holds(stored("command", 0, 0xE2), 2)
	b.script("EF01")
	b.holds(live("command", 0xE2), 1)
	b.script("E203")
	equal(t, "wear of A", b.Wear()[stored("eeprom", 0, 0)], 1)
	equal(t, "wear of B", b.Wear()[stored("eeprom", 1, 0)], 2)
	b.PowerCycle()
	b.holds(live("command", 0xE2), 1)
	b.holds(live("command", 0xAE), 0x80)
	b.script("E200: VERS:V7.0 EF16")
	b.holds(live("command", 0xE2), 2)
	b.script("EF12 EF17:DERR")
	b.holds(stored("command", 1, 0xE2), 0)
	b.violated("")
}
