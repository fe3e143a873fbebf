package drivers

import (
	"fmt"
	"hash/crc32"
	"os"
	"testing"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// The files in testdata were written in format version 1, and must always
// open. They hold a seed and what differs from it, so the sum of the whole
// memory also pins what a seed stands for.
func TestSimulatorsOfFormatVersion1StillOpen(t *testing.T) {
	state := t.TempDir()
	if err := os.CopyFS(state, os.DirFS("testdata/version1")); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		model, zone string
		address     int
		value       uint16
		sum         uint32
	}{
		{"stc-af56", "cpu", 0x06, 9, 0xC8B25B2A}, {"stc-hd133dv", "dsp", 0xC6, 9, 0xCE52E7FC}, {"kp-fd30", "area1", 0x10, 9, 0xC09BF358},
		{"dxc-990", "command", 0xAD, 0x89, 0x766F6FA5}, {"ss-11rm", "cat3", 8, 9, 0x330C2643},
	} {
		m, err := schema.Builtin(test.model)
		if err != nil {
			t.Fatal(err)
		}
		unit, closer, err := Simulator(m, "sim://"+test.model, state)
		if err != nil {
			t.Fatal(err)
		}
		memory := unit.Memory()
		stored := memory[sim.Cell{Zone: test.zone, Stored: true, Address: test.address}] &^ m.Zone(test.zone).Protected(test.address)
		sum := crc32.ChecksumIEEE(fmt.Append(nil, memory)) // a map prints in the order of its keys
		if stored&test.value != test.value || sum != test.sum || len(unit.Wear()) == 0 {
			t.Errorf("%s: stored %02X, sum 0x%08X, wear %v", test.model, stored, sum, unit.Wear())
		}
		if err := closer.Close(); err != nil {
			t.Error(err)
		}
	}
}
