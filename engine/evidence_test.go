package engine

import (
	"slices"
	"testing"

	"github.com/camform/camform/drivers/sim"
)

func TestARecordNeverSuppliesAValue(t *testing.T) {
	first, second := newBench(t, "ss-11rm"), newBench(t, "ss-11rm")
	second.opts.StateDir = first.opts.StateDir // the same camera, and a ledger of its own
	first.apply(`unit = "1"; image { mirror = true }`)
	second.apply(`unit = "1"; matrix { red_from_y = 60 }`)
	stored := second.memory()
	first.apply(`unit = "1"; image { mirror = false }`)
	changed := 0
	for cell, value := range first.memory() {
		if cell.Stored && stored[cell] != value {
			changed++
		}
	}
	if changed != 1 {
		t.Errorf("%d stored cells changed, and only the mirror's should", changed)
	}
}

func TestWhatNoReadProvesIsUnverified(t *testing.T) {
	for body, path := range map[string]string{
		`white_balance { mode = "manual" }`:        "white_balance.mode", // the pins say auto
		`persist = false; color { red_gain = 60 }`: "color.red_gain",     // the controller overwrites it
	} {
		b := newBench(t, "ss-11rm")
		for _, result := range []CameraPlan{b.apply(body), b.plan(body), b.audit(body)} {
			if result.Status != Unverified || !slices.Contains(result.Unverified, path) {
				t.Errorf("%s: %s, with %q unverified", body, result.Status, result.Unverified)
			}
		}
	}
}

func TestASpareUnderAnOldNumberGetsWhatCannotBeRead(t *testing.T) {
	b := newBench(t, "ss-11rm")
	const body = `unit = "1"; color { red_gain = 60 }`
	b.apply(body)
	b.port = "sim://spare"
	wantWarning(t, b.apply(body), "is not unit 1")
	if b.wantCell(sim.Cell{Zone: "cat3", Stored: true, Address: 10}, 0xFF, 60); b.wear() != 1 {
		t.Errorf("%d commits, want 1", b.wear())
	}
}

func TestOnlyAUnitMakesAnApplyReadTheFingerprint(t *testing.T) {
	frames := func(body string) int {
		b := newBench(t, "stc-hd133dv")
		b.apply(body)
		return len(b.sent())
	}
	// The selector live and stored, and then for each copy a read, a write and a
	// read-back. One last read shows that no restart has undone the live value.
	if without, with := frames(`image { contrast = 140 }`), frames(`unit = "1"; image { contrast = 140 }`); without > 10 || with <= without {
		t.Errorf("%d frames without a unit, and %d with one", without, with)
	}
}
