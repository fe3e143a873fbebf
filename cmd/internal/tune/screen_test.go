package tune

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/sim"
)

const contrast = "image { contrast = 140 }"

func TestStepsAndTypedValuesReachTheCamera(t *testing.T) {
	r := newRig(t, "stc-hd133dv", contrast)
	r.on("image.contrast").press("right").has("image.contrast", "129").press("shift+right").has("image.contrast", "145")
	r.press("<", "left").has("image.contrast", "128").shows("> image.contrast 140 128 128")
	r.press("300", "enter").shows("image.contrast is out of range", "image.contrast = 300").has("image.contrast", "128")
	r.press("backspace", "enter").shows(">* image.contrast 140 30 128", "1 change not kept").has("image.contrast", "30")
	r.press("u").has("image.contrast", "128")
	r.on("color.red_hue").press("-1", "enter", "right", "right").has("color.red_hue", "1")
	r.on("exposure.time").shows(`exposure.time has no effect while exposure.mode is "auto"`).press("1/250s", "enter").has("exposure.time", "3.99ms")
	r.on("link.baud").press("left").shows("is not tuned").has("link.baud", "38400")
	r.on("display[0].text").press("enter")
	r.screen.Update(tea.PasteMsg{Content: "A\x1b[2J\n"})
	r.shows(`= A\x1b[2J`)
}

func TestAHeldKeySendsOnlyTheNewestValue(t *testing.T) {
	r := newRig(t, "stc-hd133dv", "").on("image.contrast")
	for range 100 {
		r.typeAhead("right")
	}
	jobs := 0
	for r.shows("image.contrast 228"); r.screen.job != nil; jobs++ {
		r.screen.Update(<-r.posted)
	}
	if r.has("image.contrast", "228"); jobs != 2 {
		t.Errorf("%d values were sent, want the first and the last", jobs)
	}
}

func TestKeysThatComeBeforeTheValueIsReadAreNotLost(t *testing.T) {
	r := newRig(t, "stc-hd133dv", "")
	for _, key := range []string{"/menu.x", "enter", "100", "enter", "right", "right", "space"} {
		r.typeAhead(key)
	}
	r.settle()
	r.shows("BEFORE").press("space").has("menu.x", "102")
}

func TestBeforeAndAfterCoverSettingsThatShareBits(t *testing.T) {
	r := newRig(t, "ss-11rm", "")
	r.on("exposure.time").press("left").shows("exposure.time has no effect")
	r.on("exposure.mode").press("enter", "manual", "enter").on("exposure.time").press("1/2000s", "enter")
	r.press("space").shows("BEFORE").has("exposure.mode", "auto", "exposure.backlight", "true", "exposure.flickerless", "false")
	r.press("left").has("exposure.mode", "manual", "exposure.time", "1/4000s")
	r.on("exposure.mode").press("right").has("exposure.mode", "fixed") // no pin drives this bit
	r.leave()
	r.has("exposure.mode", "auto", "exposure.backlight", "true", "control.ignore_pins", "false")
}

func TestAnotherBankAsksFirstAndIsPutBack(t *testing.T) {
	r := newRig(t, "stc-hd133dv", "")
	r.on("image.contrast").press("right").on("preset.active").press("right").shows("Another bank replaces", "image.contrast")
	r.press("n").has("preset.active", "0", "image.contrast", "129")
	r.press("right", "y").has("preset.active", "1", "image.contrast", "128").on("image.pedestal").press("9", "enter")
	r.press("space").has("preset.active", "0", "image.pedestal", "0").press("space").has("preset.active", "1", "image.pedestal", "9")
}

func TestTheControllerIsHeldOnTheRowsThatItOverwrites(t *testing.T) {
	r := newRig(t, "ss-11rm", "color { red_gain = 50 }")
	r.on("color.red_gain").shows("(50)").press("right").shows("HELD").has("color.red_gain", "51")
	// BYGAIN is not declared, so it starts from the controller's 1C.
	r.on("color.blue_gain").press("right").has("color.blue_gain", "29", "color.red_gain", "51")
	r.press("space").has("color.blue_gain", "28", "color.red_gain", "50").press("space")
	// A value is read only under the hold.
	r.on("image.pedestal").rest().has("color.red_gain", "")
	r.on("color.red_hue").rest().has("color.red_gain", "51", "color.blue_gain", "29")
	r.press("k").shows("color.red_gain = 51 (was 50)", "color.blue_gain = 29").leave()
	if r.has("color.red_gain", ""); r.close() != 0 {
		t.Error("the EEPROM was written")
	}
}

func TestAChangeThatStoresNeedsAYes(t *testing.T) {
	r := newRig(t, "ss-11rm", "").on("white_balance.mode")
	r.press("enter", "push", "enter", "enter", "hold", "enter").shows("writes its EEPROM by itself").press("enter", "n").has("white_balance.mode", "push")
	r.press("enter", "hold", "enter", "y").has("white_balance.mode", "hold")
	if wear := r.close(); wear != 1 {
		t.Errorf("%d EEPROM writes", wear)
	}
}

func TestACameraThatCannotBeReadIsNeverGuessedAt(t *testing.T) {
	r := newRig(t, "dxc-990", dxcStarter)
	r.on("image.pedestal").shows("image.pedestal 5 (5) ?").press("right").has("image.pedestal", "6")
	r.on("metering.mode").press("enter", "peak", "enter").shows("peak...", "1 value not sent", "it depends on exposure.speed").has("metering.mode", "")
	r.on("exposure.speed").press("right").has("metering.mode", "peak", "exposure.speed", "mid")
	r.on("gain.mode").press("right").has("gain.mode", "").on("gain.max").press("18dB", "enter").has("gain.mode", "auto", "gain.max", "18dB")
	r.press("space").shows("These stay as they are", "exposure.speed, metering.mode").has("image.pedestal", "5", "gain.mode", "fixed", "gain.fixed", "6dB")
	r.press("k").has("image.pedestal", "6", "gain.max", "18dB")
	for _, want := range []string{"pedestal = 6", "fixed = null", `"18dB"`, `mode = "peak"`} {
		if !strings.Contains(r.file(), want) {
			t.Errorf("the file lacks %s:\n%s", want, r.file())
		}
	}
}

func TestKeepAsksBeforeItOverwritesAnExpression(t *testing.T) {
	r := newRig(t, "stc-hd133dv", "image { contrast = 2 * 70 }")
	r.on("image.contrast").press("right", "q", "k").shows("line 4: image.contrast is an expression").press("n")
	if !strings.Contains(r.file(), "2 * 70") || r.screen.done {
		t.Fatal(r.file())
	}
	if r.press("q", "k", "y"); !strings.Contains(r.file(), "contrast = 129") || !r.screen.done {
		t.Fatal(r.file())
	}
	r.leave()
	r.has("image.contrast", "129")
}

func TestWhatIsStoredIsNotPutBackAndStillWantsKeeping(t *testing.T) {
	r := newRig(t, "stc-hd133dv", contrast).on("image.contrast")
	r.press("right", "s").shows("image.contrast 128 -> 129 stored in bank 0", "1 EEPROM cell").press("y")
	r.shows("image.contrast 140 129 129", "1 change not kept").press("right")
	if outcome := r.leave(); len(outcome.Left) != 1 || outcome.Left[0].Value.String() != "129" {
		t.Errorf("%+v", outcome)
	}
	if r.has("image.contrast", "129"); r.close() != 1 || !strings.Contains(r.file(), contrast) {
		t.Error("not one write, or the file has changed")
	}
}

func TestValuesThatTheCameraMovesAreRefreshed(t *testing.T) {
	r := newRig(t, "stc-af56", "").on("lens.iris")
	if first := r.shows("The camera moves it").text(); r.rest().text() == first {
		t.Errorf("it stands still:\n%s", first)
	}
	r.press("right").shows("It goes by lens.iris_mode")
}

func TestWhatAnActionFindsCanBeKept(t *testing.T) {
	r := newRig(t, "stc-af56", "")
	r.on("lens.focus_mode").press("enter", "manual", "enter").on("lens.focus").press("u")
	r.on("one_push_focus").press("enter").shows("lens.one_push_focus: done").press("k").shows("lens.focus = ")
}

func TestAnAdjustmentRunsInsideTheScreen(t *testing.T) {
	r := newRig(t, "ss-11rm", `allow = ["calibration"]`)
	r.on("image.pedestal").press("left").on("agc_minimum").press("enter", "y").shows("400 mV").press("15", "enter")
	r.press("enter", "enter", "A10442", "enter").shows("gain.min cannot be").press("shift+right", "right", "ok", "enter")
	// The commit has reloaded the camera, which drops the pedestal that was only tried.
	r.shows("stored gain.min = 32", "BEFORE").press("space").has("gain.min", "32", "image.pedestal", "12")
	if wear := r.close(); wear != 1 {
		t.Errorf("%d EEPROM writes", wear)
	}
}

// The simulated DXC-990 saves its live values into the file that it leaves. AD is the pedestal, with 0 at 80h.
func TestSwitchingFilesStoresNothingThatWasOnlyTried(t *testing.T) {
	r := newRig(t, "dxc-990", dxcStarter)
	r.on("image.pedestal").press("99", "enter").on("preset.active").press("right", "y").shows("writes its EEPROM by itself").press("y")
	if strings.Contains(r.text(), "Error") {
		t.Error(r.text())
	}
	if left := r.leave().Left; len(left) != 1 || left[0].Path != "preset.active" || r.close() != 1 {
		t.Errorf("left %v", left)
	}
	camera, closer, err := drivers.Simulator(r.Camera.Model, r.Camera.Port, r.dir)
	if err != nil {
		t.Fatal(err)
	}
	defer closer.Close()
	if stored := camera.Memory()[sim.Cell{Zone: "command", Stored: true, Address: 0xAD}]; stored != 0x85 {
		t.Errorf("file A has the pedestal %02X", stored)
	}
}

func TestPuttingBackThatStoresIsAskedFor(t *testing.T) {
	r := newRig(t, "ss-11rm", "").on("white_balance.mode")
	r.press("enter", "hold", "enter", "k", "enter", "push", "enter")
	r.press("space").shows("would write its EEPROM").has("white_balance.mode", "push")
	r.press("q").shows("then writes its EEPROM by itself").press("y").leave()
	if r.has("white_balance.mode", "hold"); r.close() != 1 || r.counted() != 1 {
		t.Errorf("%d writes are counted", r.counted())
	}
}
