package engine

import (
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine/config"
)

func (b *bench) audit(body string) CameraPlan { return b.Audit(b.t.Context(), b.load(body)).Cameras[0] }

func (b *bench) wantCommands(body, want string) {
	b.t.Helper()
	b.apply(body)
	if got := b.commands(); got != strings.Join(strings.Fields("VERS "+want+" STOP"), " ") {
		b.t.Errorf("%s\nsent %s, want %s", body, got, want)
	}
}

func TestEachChangedRegisterCostsOneStore(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.apply(`title { text = "LINE 3 CAMERA 1" }`)
	wear := b.wear()
	if result := b.apply(`title { text = "LINE 3 CAMERA 2" }; gain { fixed = "6dB" }`); result.Frames != 2 || b.wear()-wear != 2 {
		t.Errorf("%d frames and %d stores, want 2 of each", result.Frames, b.wear()-wear)
	}
}

func TestAnAuditDoesNotPassAValueThatIsKnownToBeOnlyLive(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.apply(`persist = false; image { pedestal = 100 }`)
	audit := b.audit(`image { pedestal = 100 }`)
	if wantWarning(t, audit, "live-only write"); audit.Status != Unverified {
		t.Errorf("status %s", audit.Status)
	}
	wantChanges(t, b.audit(`image { pedestal = 101 }`), "image.pedestal live 100>101")
	wantChanges(t, b.apply(`image { pedestal = 100 }`), "image.pedestal stored >100")
	wantChanges(t, b.plan(`image { pedestal = 100 }`))
}

func TestTheRecordStandsInForAReadOnlyWithAUnit(t *testing.T) {
	b := newBench(t, "dxc-990")
	const settings = `preset { active = "a" }; image { pedestal = 5; negative = false }; lens { zoom = 255 }`
	const all = "EF00 AD85 EAB1 EBFB 85FF"
	b.wantCommands(settings, all)
	b.wantCommands(settings, all)
	b.wantCommands(`unit = "1"; `+settings, all)
	b.wantCommands(`unit = "1"; `+settings, "85FF")
	if plan, audit := b.plan(`unit = "1"; `+settings), b.audit(settings); plan.Status != Unverified || audit.Status != Unverified {
		t.Errorf("a plan finds it %s and an audit %s", plan.Status, audit.Status)
	}
	b.wantCommands(`unit = "1"; preset { active = "a" }; image { pedestal = 6; negative = false }`, "EF00 AD86 EBFB")
	b.wantCommands(`unit = "1"; persist = false; preset { active = "b" }; image { pedestal = 6 }`, "AD86")
	b.wantCommands(`unit = "1"; preset { active = "a" }; image { pedestal = 6; negative = false }`, "EF00 AD86 EBFB")
	b.opts.Resend = true
	b.wantCommands(`unit = "1"; `+settings, all)
}

func TestEachFileIsSavedOnceAndOnlyWhereItChanged(t *testing.T) {
	b := newBench(t, "dxc-990")
	body := func(a, other string) string {
		return `unit = "1"; preset { active = "a" }; image { pedestal = ` + a + ` }; bank "b" { image { pedestal = ` + other + ` } }`
	}
	b.wantCommands(body("1", "2"), "EF01 AD82 EBFA EF00 AD81 EBFB")
	b.wantCommands(body("1", "3"), "EF01 AD83 EBFA EF00")
	b.wantCommands(body("4", "3"), "EF00 AD84 EBFB")
	b.wantCommands(body("4", "3"), "")
}

func TestModesGoFirstAndTakeTheirValuesAlong(t *testing.T) {
	b := newBench(t, "dxc-990")
	const head = `unit = "1"; preset { active = "a" }; `
	b.wantCommands(head+`white_balance { red = 5; mode = "manual" }`, "EF00 EA33 A085 EBFB")
	b.wantCommands(head+`white_balance { red = 5; mode = "auto" }`, "EF00 EA31 A085 EBFB")
	b.wantCommands(head+`sharpness { target = true; level = 1 }`, "EF00 EC6A A581 EBFB")
	// Switching detail off ends its target mode, whatever the record says.
	b.wantCommands(head+`sharpness { level = "off" }`, "EF00 A500 EBFB")
	b.wantCommands(head+`sharpness { target = true }`, "EF00 EC6A EBFB")
}

// The commands are those of the manual's tables, each from a readable value.
func TestEveryTableValueOfTheDXC990(t *testing.T) {
	b := newBench(t, "dxc-990")
	for line := range strings.Lines(strings.TrimSpace(dxcTable)) {
		template, cases, _ := strings.Cut(strings.TrimSpace(line), " | ")
		for c := range strings.SplitSeq(cases, ", ") {
			value, want, _ := strings.Cut(c, " ")
			if strings.ContainsAny(value, "abcdefghijklmnopqrstuvwxyz") && value != "true" && value != "false" {
				value = `"` + value + `"`
			}
			b.wantCommands("persist = false; "+strings.ReplaceAll(template, "?", value), want)
		}
	}
}

const dxcTable = `
lens { iris_mode = ? } | auto SW3A, manual SW3M
lens { iris = ? } | 0 AE00, 255 AEFF
lens { focus = ? } | 0 8400, 255 84FF
lens { zoom = ? } | 0 8500, 255 85FF
gain { mode = "fixed"; fixed = ? } | 0dB E200, 12dB E20C, 24dB E218, hyper E21E
gain { mode = "auto"; max = ? } | 6dB E220, 12dB E221, 18dB E222, 24dB E223
exposure { mode = ? } | off E300 E400
exposure { mode = "long"; long_time = ? } | 0.1s E320 E401, 2 E320 E402, 0.5s E320 E404
exposure { mode = "fixed"; time = ? } | off E328 E400, flickerless E328 E401, 1/125s E328 E402, 5 E328 E405, 1/100000s E328 E40B
exposure { mode = "frames"; frames = ? } | 1 E340 E401, 14 E340 E40E
exposure { mode = "clear_scan"; lines = ? } | 0 E348 E400, 262 E349 E406
exposure { mode = "auto"; min_time = ? } | 1/250s E360 E400, 1/100000s E360 E408
exposure { target = ? } | -127 A201, 0 A280, 127 A2FF
metering { area = ? } | multi EA00, large EA01, mid EA02, spot EA03, slit EA04, manual EA05
metering { mode = "average" }; exposure { speed = ? } | slow EB00, mid EB01, fast EB02
metering { mode = "peak" }; exposure { speed = ? } | slow EB08, fast EB0A
exposure_window { left = 8; top = 10; right = ?; bottom = 174 } | 18 8910 8A08 8B0A 8C12 8DAE, 109 8910 8A08 8B0A 8C6D 8DAE
effect { mode = ? } | dcc_plus EA41, dynalatitude EA42, manual EA40
effect { knee = ? } | low EA10, normal EA11, high EA12, off EA13
effect { black_stretch = ? } | -10 E176, 0 E180, 10 E18A
effect { mode = "dynalatitude"; dynalatitude = ? } | -10 EA42 E576, 0 EA42 E580, 10 EA42 E58A
gamma { level = ? } | off E800, -10 E876, 0 E880, 10 E88A
image { pedestal = ? } | -127 AD01, 0 AD80, 127 ADFF
image { red_pedestal = ?; blue_pedestal = ? } | -127 A801 A901, 127 A8FF A9FF
white_balance { mode = ? } | 3200K EA34, 5600k EA35, one_push EA30, manual EA33, auto_wide EA32, auto EA31
white_balance { mode = "one_push"; red = ?; blue = ? } | -100 EA30 A01C A11C, 0 EA30 A080 A180, 100 EA30 A0E4 A1E4
white_balance { mode = "manual"; red = ?; blue = ? } | -127 EA33 A001 A101, 127 EA33 A0FF A1FF
white_balance { mode = "auto"; red = ?; blue = ? } | -10 EA31 A076 A176, 10 EA31 A08A A18A
white_balance { area = "normal"; speed = ? } | slow EB30, mid EB31, fast EB32
white_balance { area = "manual"; speed = ? } | slow EB38
white_balance_window { left = 8; top = 10; right = 32; bottom = ? } | 24 8900 8A08 8B0A 8C20 8D18
sharpness { level = ? } | off A500, -127 A501, 0 A580, 127 A5FF
sharpness { target = ? } | true EC6A, false EC6B
sharpness { frequency = ? } | low EA60, mid EA61, high EA62
matrix { enabled = false; mode = ? } | standard EA58
matrix { enabled = true; mode = ? } | standard EA50, red EA51, blue EA52, green EA53, manual EA54
matrix { red = ?; green = ?; blue = ? } | -30 AA62 AB62 AC62, 0 AA80 AB80 AC80, 30 AA9E AB9E AC9E
matrix { target = ? } | true EC6C, false EC6D
target_color { mode = ? } | all EB90, in EB91, out EB92
target_color { range = ? } | -10 E976, 0 E980, 10 E98A
target_color { x = 60; y = ? } | 90 8921 8A3C 8B5A 8D00
video { storage = ? } | field E700, frame E701
image { shading = ? } | off A300, -127 A301, 0 A380, 127 A3FF
trigger { mode = ? } | off EA90, on_1 EA91, on_2 EA92
image { negative = ? } | true EAB0, false EAB1
flicker { cancel = ? } | true EAA0, false EAA1
output { format = ? } | rgb EA20, y_cr_cb EA21
output { video = ? } | y_c EA80, vbs EA81
output { sync = ? } | composite EB80, wen1_1 EB81, wen1_2 EB82, wen2_1 EC63, wen2_2 EC64, wen3_1 EC65, wen3_2 EC66
output { rgb_sync = ? } | green E600, rgb E601, off E602
sync { direction = ? } | in EAD0, out EAD1
sync { signal = ? } | composite EA70, hd_vd EA71
sync { horizontal_phase = ? } | -20 A46C, 0 A480, 127 A4FF
video { test_pattern = "color_bars" }; sync { subcarrier_coarse = ? } | 180 E020, 0 E028
video { test_pattern = "off" }; sync { subcarrier_coarse = ? } | 180 E000, 0 E008
sync { subcarrier_fine = ? } | -127 A701, 0 A780, 127 A7FF
`

func TestAFailureSaysWhatBecameOfEachSetting(t *testing.T) {
	b := newBench(t, "dxc-990")
	b.port += "?adapter=cma-d3"
	result := b.tryApply(`preset { active = "a" }; image { pedestal = 1; negative = true }; output { video = "vbs" }`)
	wantError(t, result.Err, "output.video")
	var applied []string
	for _, c := range result.Changes {
		if c.Outcome != OutcomeNotApplied {
			applied = append(applied, c.Setting+" "+string(c.Target)+" "+string(c.Outcome))
		}
	}
	slices.Sort(applied)
	if got := strings.Join(applied, ", "); got != "image.pedestal live applied, preset.active live applied, preset.active stored applied" ||
		!strings.HasSuffix(b.commands(), "EA81 STOP") {
		t.Errorf("outcomes: %s; sent %s", got, b.commands())
	}
}

func TestACommitKeepsTheTrueValuesThatTheControllerHides(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.port += "?light=dim"
	b.apply(`unit = "1"; persist = false; image { pedestal = 2 }`)
	wantWarning(t, b.apply(`unit = "1"; image { mirror = true }`), "loses unsaved live values")
	b.wantCell(sim.Cell{Zone: "cat3", Address: 8}, 0x0F, 13)

	// The ledger knows them by now, but a record supplies no value.
	wantWarning(t, b.apply(`unit = "1"; image { mirror = false }`), "first reloaded from its EEPROM")
	b.wantCell(sim.Cell{Zone: "cat3", Stored: true, Address: 10}, 0xFF, 0x2F)
	b.wantCell(sim.Cell{Zone: "cat2", Address: 4}, 0x01, 0)
	if b.wear() != 2 {
		t.Errorf("%d commits, want 2", b.wear())
	}
}

func TestNoCommitFollowsAReloadThatRestartsTheController(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.port += "?light=dim&reload=clears_cpuext"
	if wantError(t, b.tryApply(`image { mirror = true }`).Err, "restarted the camera's controller"); b.wear() != 0 {
		t.Errorf("%d commits", b.wear())
	}
}

func TestPinsDecideAgainAfterPowerOn(t *testing.T) {
	b := newBench(t, "ss-11rm")
	const body = `white_balance { mode = "outdoor" }`
	wantWarning(t, b.apply(body), "after power-on the pin decides")
	b.wantCell(sim.Cell{Zone: "cat2", Address: 7}, 7, 7)
	b.powerCycle()
	wantChanges(t, b.audit(body), "white_balance.mode live auto>outdoor")
	if b.apply(body); b.wear() != 1 {
		t.Errorf("%d commits, though the stored value was right", b.wear())
	}
}

func TestAStoreThatTheCameraMakesByItselfIsCounted(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.apply(`persist = false; white_balance { mode = "push" }`)
	wantError(t, b.tryApply(`persist = false; white_balance { mode = "hold" }`).Err, "writes its EEPROM")
	if result := b.apply(`white_balance { mode = "hold" }`); result.Stores != 2 || b.wear() > 2 {
		t.Errorf("%d stores counted and %d made", result.Stores, b.wear())
	}
}

func TestAnyApplyRepairsControlBitsLeftSet(t *testing.T) {
	b := newBench(t, "ss-11rm")
	hold := sim.Cell{Zone: "cat2", Address: 4}
	b.set(hold, b.memory()[hold]|1)
	wantChanges(t, b.apply(`image { mirror = false }`), "control.held live true>false")
	if b.wantCell(hold, 1, 0); b.wear() != 0 {
		t.Errorf("%d commits", b.wear())
	}
}

func TestActions(t *testing.T) {
	for _, test := range []struct {
		model, options, action, want string
		stores                       bool
	}{
		{"stc-af56", "", "one-push-focus", "done", false},
		{"stc-af56", "", "lens.one_push_iris", "done", false},
		{"stc-af56", "", "zoom_voltage", "0.57 V", false},
		{"stc-af56", "", "focus_voltage", "0.48 V", false},
		{"stc-af56", "", "one_push_focs", `Did you mean "one_push_focus"`, false},
		{"stc-hd133dv", "", "reset", "has no actions", false},
		{"kp-fd30", "", "one_push", "sent", false},
		{"kp-fd30", "", "reset", "sent", true},
		{"dxc-990", "", "black_balance", "black is balanced", false},
		{"dxc-990", "?black_balance=C428", "black_balance", "close the iris", false},
		{"dxc-990", "", "load_microscope", "done", true},
		{"ss-11rm", "", "reload", "done", false},
		{"ss-11rm", "", "phase_up", "done", false},
		{"ss-11rm", "", "phase_reset", "done", false},
		{"ss-11rm", "", "monitor", "green 38", false},
		{"ss-11rm", "", "control.held", "has no action", false},
	} {
		b := newBench(t, test.model)
		b.port += test.options
		got, err := b.Run(t.Context(), b.load(``).Cameras[0], config.Policy{}, test.action)
		if err != nil {
			got = err.Error()
		}
		b.succeeded(CameraPlan{})
		counted := len(must(b.ledger.Wear(t.Context(), "", 0))) > 0
		if !strings.Contains(got, test.want) || counted != test.stores || b.wear() > 0 && !counted {
			t.Errorf("%s %s: %q, counted %t, %d stores", test.model, test.action, got, counted, b.wear())
		}
	}
}

func TestAnActionThatDiscardsSettingsVoidsTheirRecord(t *testing.T) {
	b := newBench(t, "dxc-990")
	const body = `unit = "1"; preset { active = "a" }; image { pedestal = 5 }`
	b.apply(body)
	must(b.Run(t.Context(), b.load(body).Cameras[0], config.Policy{}, "load_standard"))
	b.wantCommands(body, "EF00 AD85 EBFB")
	_, err := b.Run(t.Context(), b.load(`persist = false`).Cameras[0], config.Policy{}, "load_standard")
	wantError(t, err, "persist = false")
}

func TestWhatADeclaredSettingDependsOnOutlastsTheReload(t *testing.T) {
	for tuned, stored := range map[string]string{
		`sharpness { gain_suppress_end = 255 }`: `sharpness { gain_suppress_start = 240 }`,
		`exposure { mode = "manual" }`:          `exposure { time = "1/10000s" }; gain { fixed = "22dB" }`,
	} {
		b := newBench(t, "ss-11rm")
		b.apply(`persist = false; ` + tuned)
		b.apply(stored)
		wantChanges(t, b.plan(stored))
		wantChanges(t, b.plan(tuned))
	}
}

func TestAFailureInTheOtherFileStillEndsInTheDeclaredOne(t *testing.T) {
	b := newBench(t, "dxc-990")
	b.port += "?adapter=cma-d3"
	wantError(t, b.tryApply(`preset { active = "a" }; bank "b" { output { video = "vbs" } }`).Err, "MERR")
	if got := b.commands(); got != "VERS EF01 EA81 EF00 STOP" {
		t.Errorf("sent %s", got)
	}
}

func TestResendStoresWhatIsOnlyAssumedToBeStored(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.set(sim.Cell{Zone: "area1", Address: 0x10}, 5) // as another program would
	b.opts.Resend = true
	b.apply(`image { pedestal = 5 }`)
	b.wantCell(sim.Cell{Zone: "area1", Stored: true, Address: 0x10}, 0xFF, 5)
}

func TestAPortIsOneUnitUnderAnyOfItsNames(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.apply(`persist = false; image { pedestal = 5 }`)
	b.port += "?pace=false"
	wantChanges(t, b.plan(`image { pedestal = 5 }`), "image.pedestal stored >5")
}

func TestALiveApplyPassesThroughNoStateThatStores(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.apply(`persist = false; white_balance { push_trigger = true }`)
	if b.apply(`persist = false; white_balance { mode = "push"; push_trigger = false }`); b.wear() != 0 {
		t.Errorf("%d EEPROM writes", b.wear())
	}
}

func TestASideStoreIsCountedWhenTheControllerIsFoundHeld(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.apply(`persist = false; white_balance { mode = "push" }`)
	hold := sim.Cell{Zone: "cat2", Address: 4}
	b.set(hold, b.memory()[hold]|1)
	if result := b.apply(`white_balance { mode = "hold" }`); result.Stores < b.wear() {
		t.Errorf("%d stores counted and %d made", result.Stores, b.wear())
	}
}

func TestTheRecordOfOneFileFollowsASideEffectThere(t *testing.T) {
	b := newBench(t, "dxc-990")
	const head = `unit = "1"; preset { active = "a" }; `
	b.apply(head + `sharpness { target = true; level = 5 }`)
	b.apply(head + `sharpness { level = "off" }; bank "b" { sharpness { target = false } }`)
	b.wantCommands(head+`sharpness { target = true; level = 5 }`, "EF00 EC6A A585 EBFB")
}

func TestAReloadKeepsTheRecordAndAResetKeepsToThePolicy(t *testing.T) {
	b := newBench(t, "ss-11rm")
	const body = `unit = "1"; image { contrast = 100 }`
	b.apply(body)
	must(b.Run(t.Context(), b.load(body).Cameras[0], config.Policy{}, "reload"))
	wantChanges(t, b.plan(body))

	b = newBench(t, "kp-fd30")
	_, err := b.Run(t.Context(), b.load(``).Cameras[0], config.Policy{MaxWear: 1e-9}, "reset")
	if wantError(t, err, "allows no EEPROM write"); b.wear() != 0 {
		t.Errorf("%d stores", b.wear())
	}
}

func TestANewBaseIsWrittenAlthoughTheControllerShowsIt(t *testing.T) {
	b := newBench(t, "ss-11rm")
	b.apply(`unit = "1"; image { contrast = 100 }`)
	b.powerCycle()
	b.apply(`unit = "1"; image { contrast = 90 }`) // the controller goes on with 100 until power-on
	b.apply(`unit = "1"; image { contrast = 100 }`)
	b.wantCell(sim.Cell{Zone: "cat3", Stored: true, Address: 7}, 0xFF, 100)
}

func TestACommitWithoutTheUnitOutdatesItsRecordAndTheReverse(t *testing.T) {
	for _, heads := range [][2]string{{`unit = "1"; `, ``}, {``, `unit = "1"; `}} {
		b := newBench(t, "ss-11rm")
		b.apply(heads[0] + `white_balance { mode = "manual" }`) // a pin's target
		b.apply(heads[1] + `white_balance { mode = "outdoor" }`)
		wantChanges(t, b.plan(heads[0]+`white_balance { mode = "manual" }`), "white_balance.mode live outdoor>manual", "white_balance.mode stored >manual")
	}
}

func TestAPinsTargetThatReadsRightOnlyWhileHeldIsTakenOver(t *testing.T) {
	b := newBench(t, "ss-11rm")
	const body = `persist = false; white_balance { mode = "manual" }`
	b.apply(body)
	control := sim.Cell{Zone: "cat2", Address: 4}
	b.set(control, b.memory()[control]&^0x10|1) // CPUDIP off and CPUEXT on, as a reload leaves them
	b.apply(body)
	wantChanges(t, b.plan(body))
}

func TestReleasingTheControllerSparesWhatTheSameStepHasRead(t *testing.T) {
	b := newBench(t, "ss-11rm")
	hold := sim.Cell{Zone: "cat2", Address: 4}
	b.set(hold, b.memory()[hold]|1)
	const body = `persist = false; sync { phase_interval = 3 }` // shares a byte with sync.phase
	b.apply(body)
	wantChanges(t, b.plan(body))
}
