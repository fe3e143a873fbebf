package drivers

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// wiredTo has links to a simulator stand in for the port, which is never opened.
func wiredTo(t *testing.T, unit *sim.Camera) context.Context {
	ctx := link.WithStream(t.Context(), func() (link.Stream, error) { return unit.Connect(false), nil })
	return link.WithBus(ctx, func() (link.Bus, error) { return link.Framed(unit.Connect(false), link.Address{}) })
}

func openSim(t *testing.T, model string, allowCalibration bool) (*Camera, *sim.Camera) {
	t.Helper()
	m, err := schema.Builtin(model)
	if err != nil {
		t.Fatal(err)
	}
	unit, err := sim.New(model, 1)
	if err != nil {
		t.Fatal(err)
	}
	camera, err := Open(wiredTo(t, unit), Options{Model: m, Port: "sim://gate", AllowCalibration: allowCalibration})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = camera.Close() })
	return camera, unit
}

// asRead returns a frame of cells as the camera holds them, or of zeros where it cannot tell.
func asRead(t *testing.T, c *Camera, area schema.Area, first, count int) Frame {
	t.Helper()
	frame := Frame{Area: area, First: first, Values: make([]uint16, count)}
	for i := range count {
		if cell := (schema.Cell{Area: c.readArea(frame), Address: first + i}); c.model.Zone(area.Zone).Readable(cell.Address) {
			if err := c.Read(t.Context(), []Span{{Area: cell.Area, First: cell.Address, Count: 1}}); err != nil {
				t.Fatal(err)
			}
			frame.Values[i] = c.Memory()[cell]
		}
	}
	return frame
}

func TestGateRefuses(t *testing.T) {
	live := func(zone string) schema.Area { return schema.Area{Zone: zone} }
	stored := func(zone string) schema.Area { return schema.Area{Zone: zone, Stored: true} }
	for _, test := range []struct {
		name, model  string
		area         schema.Area
		first, count int
		flip, set    uint16 // applied to the first cell
		want         string
	}{
		{"a prohibited bit of a shared byte", "stc-af56", live("dsp"), 0x1E, 1, 0x10, 0, "1E.4, which is prohibited (CDS monitor"},
		{"the same, stored", "stc-af56", stored("dsp"), 0x7B, 1, 0x08, 0, "7B.3, which is prohibited"},
		{"an undocumented bit", "stc-af56", live("dsp"), 0x04, 1, 0x40, 0, "04.6, which is undocumented"},
		{"a reserved bit", "stc-hd133dv", live("dsp"), 0x80, 1, 0x02, 0, "80.1, which is reserved"},
		{"a prohibited byte with its own value", "stc-af56", live("dsp"), 0x02, 3, 0, 0, "dsp 03 is prohibited"},
		{"per-unit data", "stc-af56", stored("cpu"), 0xA0, 1, 0, 0, "per-unit"},
		{"the missing pages", "stc-hd133dv", live("dsp"), 0x20, 1, 0, 0, "undocumented"},
		{"a prohibited shutter value", "stc-af56", live("dsp"), 0x04, 1, 0, 0x3C, "exposure.time outside its legal values"},
		{"half a value whose other half is unread", "stc-af56", live("cpu"), 0x08, 1, 0x01, 0, "lens.zoom outside its legal values"},
		{"a frame over the limit", "stc-af56", live("cpu"), 0x60, 17, 0, 0, "limit of 16"},
		{"an action's bit", "stc-af56", live("cpu"), 0x01, 1, 0, 0x40, "action lens.one_push_focus"},
		{"a stored action's bit", "stc-af56", stored("cpu"), 0x01, 1, 0x40, 0, "never stored"},
		{"calibration", "stc-hd133dv", stored("ucom"), 0x200, 2, 0x01, 0, "calibration"},
		{"a store of calibration as it is live", "kp-fd30", stored("area1"), 0x4B, 1, 0, 0, "calibration"},
		{"a store of the test video", "kp-fd30", stored("area1"), 0x38, 1, 0, 0, "never stored"},
		{"a reset", "kp-fd30", live("area1"), 0x4F, 1, 0, 0, "action camera.reset"},
		{"an unpublished register", "kp-fd30", live("area1"), 0x02, 1, 0, 0, "undocumented"},
		{"a character that is not in the table", "kp-fd30", live("area1"), 0x1E, 1, 0, 0xFF, "no character FF"},
		{"half the shutter", "dxc-990", live("command"), 0xE3, 1, 0, 0, "whole sequence"},
		{"a private command", "dxc-990", live("command"), 0xEAC, 1, 0, 0, "command EAC"},
		{"a fixed bit of a command", "dxc-990", live("command"), 0xE0, 1, 0, 0x01, "E0.0"},
		{"the command bytes", "ss-11rm", live("cat2"), 1, 1, 0, 0x01, "CPUCMD"},
		{"a pin aimed at the command bytes", "ss-11rm", live("cat2"), 8, 2, 0x07, 0, "pin[0].target outside"},
	} {
		t.Run(test.name, func(t *testing.T) {
			camera, unit := openSim(t, test.model, false)
			frame := asRead(t, camera, test.area, test.first, test.count)
			frame.Values[0] = frame.Values[0] ^ test.flip | test.set
			err := camera.Write(t.Context(), frame)
			if !errors.Is(err, ErrForbidden) || !strings.Contains(err.Error(), test.want) || unit.Writes() != 0 {
				t.Errorf("error %v after %d writes, want a refusal with %q", err, unit.Writes(), test.want)
			}
		})
	}
}

func TestGateWantsEachAreaFreshlyRead(t *testing.T) {
	camera, unit := openSim(t, "stc-af56", false)
	frame := asRead(t, camera, schema.Area{Zone: "dsp"}, 0x04, 1)
	frame.Values[0] ^= 0x80
	elsewhere := frame
	elsewhere.Stored = true
	if err := camera.Write(t.Context(), elsewhere); !errors.Is(err, ErrForbidden) {
		t.Errorf("a live reading vouched for a stored byte: %v", err)
	}
	if err := camera.Write(t.Context(), frame); err != nil || unit.Writes() != 1 {
		t.Fatalf("a lawful write: %v", err)
	}
	if err := camera.Write(t.Context(), frame); !errors.Is(err, ErrForbidden) {
		t.Errorf("a write vouched for the next: %v", err)
	}

	frame = asRead(t, camera, schema.Area{Zone: "dsp"}, 0x04, 1)
	selector := asRead(t, camera, schema.Area{Zone: "cpu"}, 0x04, 1)
	selector.Values[0] |= 1
	if err := camera.Write(t.Context(), selector); err != nil {
		t.Fatal(err)
	}
	if err := camera.Write(t.Context(), frame); !errors.Is(err, ErrForbidden) {
		t.Errorf("a reading outlived a change of bank: %v", err)
	}
}

func TestGateRefusesCellsThatDoNotExist(t *testing.T) {
	camera, _ := openSim(t, "stc-af56", true)
	for _, frame := range []Frame{
		{Area: schema.Area{Zone: "rom"}, Values: []uint16{0}},
		{Area: schema.Area{Zone: "dsp"}, First: 0x104, Values: []uint16{0}},
		{Area: schema.Area{Zone: "dsp"}, First: -1, Values: []uint16{0}},
		{Area: schema.Area{Zone: "dsp", Stored: true, Bank: 3}, First: 6, Values: []uint16{0}},
		{Area: schema.Area{Zone: "dsp"}, First: 6},
	} {
		if err := camera.Write(t.Context(), frame); !errors.Is(err, ErrForbidden) {
			t.Errorf("%+v: %v", frame, err)
		}
	}
}

func TestGateRefusesACommitWithTheControllerRunning(t *testing.T) {
	camera, unit := openSim(t, "ss-11rm", false)
	asRead(t, camera, schema.Area{Zone: "cat2"}, 4, 1)
	if err := camera.Commit(t.Context(), 0); !errors.Is(err, ErrForbidden) || len(unit.Wear()) != 0 {
		t.Errorf("error %v, wear %v", err, unit.Wear())
	}
}

func TestDetectFindsEachFamilyByReadsAlone(t *testing.T) {
	for _, test := range []struct {
		model, port, baud string
		want              int
	}{
		{"stc-af56", "COM1", "", 9600}, {"stc-hd133dv", "COM1", "19200", 19200}, {"kp-fd30", "COM1", "", 9600},
		{"dxc-990", "COM1", "2400", 2400}, {"ss-11rm", "buspirate://COM1", "", 0},
	} {
		unit, err := sim.New(test.model, 1)
		if err == nil && test.baud != "" {
			err = unit.Configure("baud", test.baud)
		}
		if err != nil {
			t.Fatal(err)
		}
		found, err := Detect(wiredTo(t, unit), Options{Port: test.port})
		if err != nil || found.Models[0] != test.model || found.Baud != test.want || unit.Writes() != 0 || len(unit.Violations()) != 0 {
			t.Errorf("%s: found %+v, error %v, %d writes, violations %q", test.model, found, err, unit.Writes(), unit.Violations())
		}
	}
}

func TestWhatTheControllerMovesIsReadAgainOnceItIsHeld(t *testing.T) {
	c, _ := openSim(t, "ss-11rm", false)
	contrast := schema.Cell{Area: schema.Area{Zone: "cat3"}, Address: 7}
	asRead(t, c, contrast.Area, contrast.Address, 1)
	hold := asRead(t, c, schema.Area{Zone: "cat2"}, 4, 1)
	hold.Values[0] |= 1 // CPUEXT
	if err := c.Write(t.Context(), hold); err != nil {
		t.Fatal(err)
	}
	if value, known := c.Memory()[contrast]; known {
		t.Errorf("%#x, read while the controller ran, still counts as known", value)
	}
}
