package sim_test

import (
	"fmt"
	"testing"
	"time"
)

const enq, ack, nak = "\x05", "\x06", "\x15"

func kpFrame(text string) string {
	frame := "\x02" + text + "\x03"
	var sum byte
	for i := range len(frame) {
		sum += frame[i]
	}
	return fmt.Sprintf("%s%02X", frame, sum^0xFF)
}

func (b *bench) text(request string) string { return string(b.send([]byte(request))) }

func (b *bench) session(frame string) string {
	b.t.Helper()
	equal(b.t, "answer to ENQ", b.text(enq), ack)
	return b.text(frame)
}

func TestHitachiPrintedFrames(t *testing.T) {
	b := newBench(t, "kp-fd30")
	for _, row := range []struct {
		write, writeSum, read, readSum, data string
		zone                                 string
		address                              int
		value                                uint16
		stores                               int
	}{
		{"01FF013A020000", "16", "01FF813A000000", "10", "020000", "area1", 0x3A, 2, 1},
		{"01FF0109020900", "18", "01FF8109000000", "1B", "020900", "area1", 0x09, 0x209, 1},
		{"00FF0281FF0700", "F0", "01FF8281000000", "1A", "FF0700", "area2", 0x81, 0x7FF, 0},
		{"00FF014BFF0000", "EB", "01FF814B000000", "0E", "FF0000", "area1", 0x4B, 0xFF, 0},
		{"00FF0138020000", "20", "00FF8138000000", "1A", "020000", "area1", 0x38, 2, 0},
	} {
		equal(t, row.write, b.session("\x02"+row.write+"\x03"+row.writeSum), ack)
		equal(t, row.read, b.session("\x02"+row.read+"\x03"+row.readSum), ack+kpFrame(row.data))
		b.text(ack)
		b.holds(live(row.zone, row.address), row.value)
		equal(t, "wear", b.Wear()[stored(row.zone, 0, row.address)], row.stores)
	}
	b.PowerCycle()
	b.holds(live("area1", 0x09), 0x209)
	b.holds(live("area1", 0x38), 0)

	adjusted := b.Memory()[live("area2", 0x84)]
	equal(t, "AWC restart", b.session("\x0200FF0107000000\x0326"), ack)
	equal(t, "reset", b.session("\x0201FF014F000000\x0312"), ack)
	b.holds(stored("area1", 0, 0x09), 0)
	b.holds(live("area2", 0x84), adjusted)
	equal(t, "wear of a reset", b.Wear()[stored("eeprom", 0, 0)], 1)
	b.violated("")
}

func TestHitachiHandshake(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.Busy(0)
	equal(t, "busy", b.text(enq), nak)
	read, reply := kpFrame("01FF8108000000"), kpFrame("1A0000")
	equal(t, "damaged", b.session(read[:16]+"00"), "")
	equal(t, "first half", b.text(read[:9]), "")
	b.port.Sleep(time.Second)
	equal(t, "late half", b.text(read[9:]), "")
	equal(t, "repeated command", b.text(read), ack+reply)
	equal(t, "unacknowledged", string(b.listen(4*time.Second)), reply+reply+reply)
	b.session(read)
	b.text(ack)
	equal(t, "acknowledged", string(b.listen(4*time.Second)), "")

	b.IgnoreWrite(0)
	b.session(kpFrame("01FF011D010000")) // unreadable, so taken
	equal(t, "ignored", b.session(kpFrame("01FF011E414200")), ack)
	b.holds(live("area1", 0x1D), 1)
	b.holds(live("area1", 0x1E), 0x7F7F)
	b.session(kpFrame("01FF011E414200"))
	b.holds(live("area1", 0x1E), 0x4142)
	b.violated("")
	b.text(read)
	b.violated("without an acknowledged ENQ")
}

func TestHitachiViolations(t *testing.T) {
	for text, want := range map[string]string{
		"01FF012D890000": "out of range",
		"01FF011E204100": "out of range",
		"01FF011E416A00": "out of range",
		"01FF0138010000": "test video",
		"01FF0107000000": "action was stored",
		"00FF014F000000": "status 01",
		"01FF811D000000": "no row",
		"01FF0102000000": "no row",
		"01FF0106010100": "no row",
		"01ff0106010000": "upper case",
	} {
		t.Run(text, func(t *testing.T) {
			b := newBench(t, "kp-fd30")
			b.session(kpFrame(text))
			b.violated(want)
		})
	}
}
