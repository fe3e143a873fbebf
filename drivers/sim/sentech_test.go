package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/sim"
)

func sentechFrame(command, direction byte, data ...byte) []byte {
	frame := append([]byte{2, command, direction, byte(len(data))}, data...)
	var sum byte
	for _, v := range frame[1:] {
		sum += v
	}
	return append(frame, sum, 3)
}

func (b *bench) sentechAccess(direction, slave byte, first, last int, values []byte) []byte {
	if b.Model() == "stc-hd133dv" {
		head := []byte{slave, byte(first >> 8), byte(first), byte(last >> 8), byte(last)}
		return b.send(sentechFrame(0x4A, direction, slices.Concat(head, values)...))
	}
	return b.send(sentechFrame(0x49, direction, slices.Concat([]byte{slave, byte(first), byte(last)}, values)...))
}

func (b *bench) poke(slave byte, address int, values ...byte) []byte {
	return b.sentechAccess(0x80, slave, address, address+len(values)-1, values)
}

func (b *bench) peek(slave byte, address int) byte {
	reply := b.sentechAccess(0, slave, address, address, nil)
	return reply[len(reply)-3]
}

// pokeBits writes the bits under mask and keeps the others.
func (b *bench) pokeBits(slave byte, address int, mask, value byte) []byte {
	return b.poke(slave, address, b.peek(slave, address)&^mask|value)
}

func (b *bench) show(data string) { b.send(sentechFrame(0x50, 0x80, unhex(data)...)) }

func TestSentechPrintedFrames(t *testing.T) {
	af := newBench(t, "stc-af56")
	all := af.send(unhex("02 49 00 03 50 00 FF 9B 03"))
	equal(t, "header", fmt.Sprintf("% X", all[:7]), "02 49 01 03 50 00 FF")
	equal(t, "length", len(all), 265)
	equal(t, "target brightness", all[7+0x06], 105)
	af.expect("02 A0 00 01 06 A7 03", "02 A0 00 03 06 74 00 1D 03")
	af.expect("02 A0 00 01 07 A8 03", "02 A0 00 03 07 63 00 0D 03")
	af.violated("")
	af.expect("02 49 80 04 50 10 10 23 60 03", "02 49 00 04 50 10 10 23 E0 03")
	af.violated("stored dsp 0x10") // the manual's example writes an undocumented byte
	af.send(unhex("02 50 80 0A 00 1E 7E 88 60 D0 00 01 02 03 34 03"))
	equal(t, "row 3", af.Display().Rows[3].Text, "0123")
	af.violated("without FF")

	hd := newBench(t, "stc-hd133dv")
	equal(t, "length", len(hd.send(unhex("02 4A 00 05 50 00 00 07 FF A5 03"))), 2048+11)
	hd.expect("02 4A 80 06 50 00 10 00 10 23 63 03", "02 4A 00 06 50 00 10 00 10 23 E3 03")
	hd.holds(stored("dsp", 0, 0x10), 0x23)
	hd.holds(live("dsp", 0x10), 0)
	hd.violated("")
	hd.send(unhex("02 50 80 0A 00 1E 7E 88 60 C0 00 01 02 03 24 03"))
	equal(t, "row 3", hd.Display().Rows[3].Text, "0123")
}

func TestSentechErrors(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.expect("49 00", "02 FF 00 02 01 00 02 03")
	b.expect("02 49 00 03 50 00 FF 9B 00", "02 FF 00 02 02 00 03 03")
	b.expect("02 49 00 03 50 00 FF 9C 03", "02 FF 00 02 03 00 04 03")
	b.expect("02 4A 00 05 50 00 00 07 FF A5 03", "02 FF 00 02 04 00 05 03")
	b.Busy(0)
	b.expect("02 49 00 03 50 00 FF 9B 03", "02 FF 00 02 05 00 06 03")
	b.expect("02 49 00", "")
	equal(t, "timeout", fmt.Sprintf("% X", b.listen(2*time.Second)), "02 FF 00 02 06 00 07 03")
	must(t, b.Configure("error", "0A"))
	b.expect("02 A0 00 01 06 A7 03", "02 FF 00 02 0A 00 0B 03")
	b.expect("02 49 7F FF 00 00", "02 FF 00 02 0B 00 0C 03")
	b.violated("")
	b.expect("02 49 00 03 54 00 00 A0 03", "02 FF 00 02 10 00 11 03")
	newBench(t, "stc-hd133dv").expect("49 00", "")
}

func TestSentechViolations(t *testing.T) {
	const af, hd = "stc-af56", "stc-hd133dv"
	for _, test := range []struct {
		name, model, want string
		do                func(*bench)
	}{
		{"shared byte", af, "", func(b *bench) { b.pokeBits(0x80, 0x1E, 0x08, 0x08) }},
		{"prohibited bit", af, "forbidden bits 0x10", func(b *bench) { b.poke(0x80, 0x1E, b.peek(0x80, 0x1E)^0x10) }},
		{"own value", af, "only of forbidden", func(b *bench) { b.poke(0x53, 0xA0, b.peek(0x53, 0xA0)) }},
		{"lost pages", hd, "only of forbidden", func(b *bench) { b.poke(0x81, 0x20, b.peek(0x81, 0x20)) }},
		{"range", af, "11 is out of range", func(b *bench) { b.pokeBits(0x80, 0x04, 0x3C, 11<<2) }},
		{"range unchanged", af, "", func(b *bench) { b.Set(live("cpu", 3), 9); b.poke(0x10, 3, 9) }},
		{"width", af, "768 is out", func(b *bench) { b.pokeBits(0x10, 0x43, 3, 3) }},
		{"wider", "stc-af66", "", func(b *bench) { b.pokeBits(0x10, 0x43, 3, 3) }},
		{"press function", hd, "", func(b *bench) { b.poke(0x11, 0x30, 0xC0) }},
		{"hold function", hd, "out of range", func(b *bench) { b.poke(0x11, 0x40, 0xC0) }},
		{"full frame", af, "", func(b *bench) { b.poke(0x10, 0x60, make([]byte, 16)...) }},
		{"long frame", af, "limit of 16", func(b *bench) { b.poke(0x10, 0x60, make([]byte, 17)...) }},
		{"split", af, "split", func(b *bench) { high := b.peek(0x10, 9); b.poke(0x10, 8, 99); b.poke(0x10, 9, high|1) }},
		{"two applies", af, "", func(b *bench) { b.poke(0x10, 8, 99); b.pokeBits(0x10, 9, 7, 1) }},
		{"stored split", af, "", func(b *bench) {
			high := b.peek(0x53, 9)
			b.poke(0x53, 8, 0)
			b.poke(0x53, 9, high|1)
			b.PowerCycle()
		}},
		{"stored half", af, "0 is out", func(b *bench) { b.poke(0x53, 8, 0); b.PowerCycle() }},
		{"stored action", af, "action was stored", func(b *bench) { b.pokeBits(0x53, 1, 0x40, 0x40) }},
		{"replayed action", af, "neighbor", func(b *bench) { b.pokeBits(0x10, 1, 0x40, 0x40); b.pokeBits(0x10, 1, 0x20, 0) }},
		{"long text", af, "limit of 16", func(b *bench) { b.show(strings.Repeat("7E", 17)) }},
		{"cut command", af, "inside command", func(b *bench) { b.show("88") }},
		{"column 28", af, "881C", func(b *bench) { b.show("88 1C") }},
		{"character", hd, "undocumented", func(b *bench) { b.show("7F C0 01 FF") }},
		{"colors", af, "no command 22", func(b *bench) { b.show("22") }},
		{"background", hd, "B300", func(b *bench) { b.show("B3 00") }},
		{"initial setting", hd, "B401", func(b *bench) { b.show("1C B4 01") }},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := newBench(t, test.model)
			test.do(b)
			b.violated(test.want)
		})
	}
}

func TestSentechBanks(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.poke(0x53, 0xC4, 150)
	b.poke(0x81, 0xC4, 99)
	b.pokeBits(0x11, 4, 0x1F, 3)
	b.holds(live("dsp", 0xC4), 150)
	b.poke(0xD1, 0xC4, 151)
	equal(t, "wear", b.Wear()[stored("dsp", 3, 0xC4)], 2)
	equal(t, "writes", b.Writes(), 4)
	b.PowerCycle()
	b.holds(live("dsp", 0xC4), 128)
	b.violated("")

	b = newBench(t, "stc-af56")
	b.poke(0x52, 0x06, 7)
	b.pokeBits(0x10, 4, 0x1F, 20)
	equal(t, "alias", b.peek(0xD0, 0x06), 7)
	b.holds(live("dsp", 0x06), 7)
}

func TestSentechLens(t *testing.T) {
	b := newBench(t, "stc-af56")
	if before := b.peek(0x10, 0x0C); before == b.peek(0x10, 0x0C) {
		t.Error("the auto iris stands still")
	}
	b.pokeBits(0x10, 1, 0x40, 0x40)
	equal(t, "during", b.peek(0x10, 1)&0x40, 0x40)
	equal(t, "focus", b.peek(0x10, 0x0A), 78)
	b.port.Sleep(time.Second)
	equal(t, "after", b.peek(0x10, 1)&0x40, 0)
	equal(t, "focus moved", b.peek(0x10, 0x0A) != 78, true)
	b.violated("")

	b = newBench(t, "stc-af56", "scene=still")
	equal(t, "still iris", b.peek(0x10, 0x0C), b.peek(0x10, 0x0C))
}

func TestSentechLink(t *testing.T) {
	const read, reply = "02 4A 00 05 81 00 C4 00 C4 58 03", "02 4A 00 06 81 00 C4 00 C4 80 D9 03"
	b := newBench(t, "stc-hd133dv")
	equal(t, "reply at the old rate", b.pokeBits(0x11, 0x0F, 3, 1)[1], 0x4A)
	if garbage := b.send(unhex(read)); len(garbage) == 0 || slices.Contains(garbage, 2) {
		t.Errorf("at the wrong rate: % X", garbage)
	}
	must(t, b.port.SetBaud(19200))
	b.expect(read, reply)
	b.violated("")

	b = newBench(t, "stc-hd133dv", "baud_change=power_on", "baud=9600", "short_reply=true")
	equal(t, "short reply", fmt.Sprintf("% X", b.pokeBits(0x11, 0x0F, 3, 2)), "02 4A 00 00 4A 03")
	b.pokeBits(0x12, 0x0F, 0x83, 2)
	b.expect(read, reply)
	b.PowerCycle()
	must(t, b.port.SetBaud(38400))
	b.expect("02 4A 00 05 81 00 C4 00 C4 00 03", reply) // the checksum is off
}

func TestSentechIgnoredWrite(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.IgnoreWrite(1)
	b.poke(0x53, 6, 1)
	b.show("00")
	equal(t, "acknowledged", b.poke(0x53, 6, 2)[1], 0x49)
	b.holds(stored("cpu", 0, 6), 1)
	b.poke(0x53, 6, 3)
	b.holds(stored("cpu", 0, 6), 3)
}

func TestSentechDisplay(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.show("00 B4 43 88 22 C0 0A FE FF 7F C2 0B FF 99 81 29 74 39 7D B3 C0 1E")
	want := sim.Display{
		On: true, BlinkRate: 2, BackgroundColor: 4, WhiteOutline: true, Reverse: true,
		BlueBack: true, WhiteBack: true, Mirror: true, LowStart: true,
	}
	want.RGB.On, want.RGB.Background, want.RGB.Outline = true, 3, true
	for i := range want.Rows {
		want.Rows[i].Width, want.Rows[i].Height = 1, 1
	}
	row := &want.Rows[1]
	row.Text, row.Blink[4], row.Width, row.Height = "  A b", true, 3, 2
	equal(t, "display", b.Display(), want)
	b.violated("")
	b.PowerCycle()
	equal(t, "after a power cycle", b.Display().Rows[1].Text, "")
}
