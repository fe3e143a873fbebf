package engine

import (
	"errors"
	"go/parser"
	"go/printer"
	"go/token"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

var (
	liveContrast   = sim.Cell{Zone: "dsp", Address: 0xC4}
	storedContrast = sim.Cell{Zone: "dsp", Stored: true, Address: 0xC4}
)

// exchanges sums up Sentech frames as "r81" or "w50": the direction and the slave.
func exchanges(frames []string) string {
	var words []string
	for _, frame := range frames {
		bytes := strings.Fields(frame)
		words = append(words, map[string]string{"00": "r", "80": "w"}[bytes[2]]+bytes[4])
	}
	return strings.Join(words, " ")
}

func TestLiveIsProvedBeforeAnyStoreAndTheLinkComesLast(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`link { short_reply = true }; preset { active = 2 }; image { contrast = 140 }`)
	want := "r11 r12 r52 " + // selector and link, live and stored; then the bank that it will use
		"w11 r11 r81 w81 r81 " + "w12 w52 r52 r12 " + "w11 r11 w12 r12 " + "r81 r11" // the last reads show that no restart has undone the live values
	if got := exchanges(b.sent()); got != want {
		t.Errorf("exchanges\n%s, want\n%s", got, want)
	}
}

func TestLiveAndStoredArePlannedApart(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`persist = false; image { contrast = 140 }`)
	wantChanges(t, b.plan(`image { contrast = 140 }`), "image.contrast stored0 128>140")
	wantChanges(t, b.plan(`image { contrast = 128 }`), "image.contrast live 140>128")
	if b.apply(`image { contrast = 128 }`); b.wear() != 0 {
		t.Errorf("%d EEPROM writes for a live difference", b.wear())
	}
}

func TestSettingsGoToTheBankThatTheCameraStartsFrom(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`preset { active = 5 }`)
	b.apply(`persist = false; preset { active = 7 }`)
	wantChanges(t, b.apply(`image { contrast = 140 }`), "image.contrast live 128>140", "image.contrast stored5 128>140")

	result := b.apply(`preset { active = 3 }; image { contrast = 1 }; bank "3" { image { contrast = 2 } }`)
	wantWarning(t, result, "its value wins")
	b.wantCell(liveContrast, 0xFF, 2)

	b.set(sim.Cell{Zone: "ucom", Stored: true, Address: 4}, 31)
	wantError(t, b.plan(`image { contrast = 9 }`).Err, "names no bank")
	b.apply(`preset { active = 0 }; image { contrast = 9 }`)
}

func TestPseudoColorModesShareABank(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.apply(`preset { active = 9 }; exposure { time = "1/1000s" }`)
	b.wantCell(sim.Cell{Zone: "dsp", Stored: true, Bank: 2, Address: 4}, 0x3C, 4<<2)
}

func TestExposureFollowsTheFrameRateThatTheCameraWillStartWith(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	exposure := sim.Cell{Zone: "dsp", Address: 0x10}
	b.apply(`persist = false; video { frame_rate = "50Hz" }; exposure { mode = "fixed"; time = "1/120s" }`)
	b.wantCell(exposure, 0xFF, 64)
	result := b.apply(`video { frame_rate = "50Hz" }; exposure { time = "1/200s" }`)
	wantWarning(t, result, "video.frame_rate takes effect after a power cycle")
	b.wantCell(exposure, 0xFF, 128)
	b.apply(`exposure { time = "20ms" }`)
	b.wantCell(exposure, 0xFF, 0)
}

func TestTheConnectionFollowsANewBaudRate(t *testing.T) {
	for _, when := range []string{"reply", "power_on"} {
		b := newBench(t, "stc-hd133dv")
		b.port += "?baud_change=" + when
		const body = `baud = 38400; link { baud = 9600 }; image { contrast = 1 }`
		b.apply(body)
		wantChanges(t, b.plan(body))
		b.powerCycle()
		wantChanges(t, b.plan(body))
		wantChanges(t, b.plan(`image { contrast = 1 }`))
	}
}

func TestWhatTheCameraMovesIsNotDrift(t *testing.T) {
	b := newBench(t, "stc-af56")
	wantChanges(t, b.apply(`lens { iris = 100 }`), "lens.iris stored 500>100")
	plan := b.plan(`lens { iris = 100 }`)
	wantChanges(t, plan)
	wantWarning(t, plan, "lens.iris is moved by the camera")

	b.apply(`lens { iris = 100; iris_mode = "manual" }`)
	b.wantCell(sim.Cell{Zone: "cpu", Address: 0x0C}, 0xFF, 100)
}

func TestARunningActionIsNotStartedAgain(t *testing.T) {
	b := newBench(t, "stc-af56")
	control := sim.Cell{Zone: "cpu", Address: 1}
	b.set(control, b.memory()[control]|0x40)
	b.apply(`persist = false; lens { iris_mode = "manual" }`)
	b.wantCell(control, 0x70, 0)
}

func TestRulesAreCheckedOnTheResultingState(t *testing.T) {
	b := newBench(t, "stc-af56")
	wantError(t, b.tryApply(`white_balance { red_min = 34 }`).Err, "white_balance.red_min must be at most white_balance.red_max")
	if b.writes() != 0 {
		t.Error("a refused plan wrote")
	}
	b.apply(`white_balance { red_min = 34; red_max = 40 }`)
	b.set(sim.Cell{Zone: "dsp", Address: 0x27}, 200)
	wantWarning(t, b.apply(`gain { max = "12dB" }`), "gain.max has no effect") // the broken rule is not its business
}

func TestPolicyRefusesBeforeAnyWrite(t *testing.T) {
	for _, policy := range []config.Policy{{MaxStoresPerDay: 2}, {MaxWear: 0.000002}} {
		b := newBench(t, "stc-hd133dv")
		apply := func(body string) CameraPlan {
			cfg := b.load(body)
			cfg.Policy = policy
			return b.Converge(t.Context(), cfg, nil).Cameras[0]
		}
		b.succeeded(apply(`image { contrast = 1 }`))
		b.succeeded(apply(`image { contrast = 2 }`))
		writes := b.writes()
		if _, ok := errors.AsType[*ledger.LimitError](apply(`image { contrast = 3; mirror = false }`).Err); !ok || b.writes() != writes {
			t.Errorf("%+v let a third store, or its live write, through", policy)
		}
		b.succeeded(apply(`image { mirror = false }`))
		b.succeeded(apply(`persist = false; image { contrast = 3 }`))
	}
}

func TestTheJournalHasEveryTouchedCell(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	result := b.apply(`unit = "007"; image { contrast = 140 }`)
	want := []ledger.Entry{
		{Cell: ledger.Cell{Zone: "dsp", Address: 0xC4}, Old: 128, OldKnown: true, New: 140},
		{Cell: ledger.Cell{Zone: "dsp", Bank: "0", Address: 0xC4}, Stored: true, Old: 128, OldKnown: true, New: 140},
	}
	if got := must(b.ledger.Journal(t.Context(), result.Run)); !slices.Equal(got, want) {
		t.Errorf("journal %+v, want %+v", got, want)
	}
}

func TestOneFailureDoesNotStopTheOthers(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	cfg := b.load(`image { contrast = 140 }`)
	for _, port := range []string{filepath.Join(t.TempDir(), "missing"), "sim://shared", "sim://shared"} {
		camera := cfg.Cameras[0]
		camera.Name, camera.Port = port, port
		cfg.Cameras = append(cfg.Cameras, camera)
	}
	cameras := b.Converge(t.Context(), cfg, nil).Cameras
	if cameras[0].Status != Applied || !errors.Is(cameras[1].Err, drivers.ErrPort) {
		t.Errorf("got %s and %v", cameras[0].Status, cameras[1].Err)
	}
	wantError(t, cameras[2].Err, "on one port")
	wantError(t, cameras[3].Err, "on one port")
	failed := 0
	for _, err := range b.ledger.History(t.Context(), ledger.Filter{Outcome: ledger.Fail}) {
		if err != nil {
			t.Fatal(err)
		}
		failed++
	}
	if failed != 3 {
		t.Errorf("%d failures on record, want 3", failed)
	}
}

func TestAnUnwritableLedgerStopsTheApplyBeforeAnyWrite(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	folder := filepath.Join(t.TempDir(), "state")
	b.ledger = must(store.Open(t.Context(), filepath.Join(folder, "ledger.db")))
	plan := b.Plan(t.Context(), b.load(`image { contrast = 140 }`))
	if err := os.WriteFile(folder, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	result := b.Apply(t.Context(), plan).Cameras[0]
	if wantError(t, result.Err, "ledger"); b.writes() != 0 || result.Changes[0].Outcome != OutcomeNotApplied {
		t.Errorf("%d writes, changes %+v", b.writes(), result.Changes)
	}
}

func TestTheGateRefusesAHandBuiltPlan(t *testing.T) {
	b := newBench(t, "stc-af56")
	cfg := b.load(``)
	// The table's misprint: the fixed gain's ninth bit at 1E.4, which is prohibited.
	misprinted := *cfg.Cameras[0].Model.Setting("gain.fixed")
	misprinted.Fields = []schema.Field{{Address: 0x1D, Mask: 0xFF}, {Address: 0x1E, Mask: 0x10}}
	flipped := ^b.memory()[sim.Cell{Zone: "dsp", Address: 0x1E}] >> 4 & 1
	task := b.tasks(cfg)[0]
	conn, run := must(b.open(t.Context(), task)), b.newRun(task)
	found := evidence{identity: must(b.identify(t.Context(), task, conn.Reader, false))}
	goal := planner.Goal{Setting: &misprinted, Area: schema.Area{Zone: "dsp"}, Pattern: schema.Pattern{7, flipped}}
	if err := run.begin(t.Context(), found); err != nil {
		t.Fatal(err)
	}
	_, err := writer.Write(t.Context(), conn, run.journal, &planner.Plan{Steps: []planner.Step{{Goals: []planner.Goal{goal}}}})
	result := run.finish(t.Context(), found, errors.Join(err, conn.Close()))
	if wantError(t, result.Err, "1E.4, which is prohibited"); !errors.Is(result.Err, drivers.ErrForbidden) || b.writes() != 0 {
		t.Errorf("error %v after %d writes", result.Err, b.writes())
	}
}

func TestOnScreenTextIsSentButIsNoChange(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	const body = `display "3" { text = "Line 12 camera B"; column = 2; height = 2; blink = true }; display { background_color = "red" }`
	for range 2 {
		writes := b.writes()
		if result := b.apply(body); result.Status != Unverified || len(result.Changes) != 0 || len(result.Sends) != 5 || b.writes()-writes != result.Frames {
			t.Errorf("status %s, sends %+v, %d frames of %d planned", result.Status, result.Sends, b.writes()-writes, result.Frames)
		}
	}
	b.with(func(unit *sim.Camera) {
		if row := unit.Display().Rows[3]; strings.TrimRight(row.Text, " ") != "  Line 12 camera B" || row.Height != 2 {
			t.Errorf("row 3 is %+v", row)
		}
	})
	if audit := b.Audit(t.Context(), b.load(body)).Cameras[0]; audit.Status != Unverified {
		t.Errorf("an audit finds it %s", audit.Status)
	}
}

func TestTheEnginesCodeNamesNoModel(t *testing.T) {
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		// Printing a file that was parsed without its comments leaves only the code.
		var code strings.Builder
		files := token.NewFileSet()
		if err := printer.Fprint(&code, files, must(parser.ParseFile(files, path, nil, 0))); err != nil {
			return err
		}
		source := strings.ToLower(code.String())
		for _, name := range append(schema.Names(), "sentech", "hitachi", "sony", "af56", "hd133", "fd30", "dxc", "ss11", "cxd3142") {
			if strings.Contains(source, name) {
				t.Errorf("%s names %s", path, name)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestARawServerPortRefusesANewBaudRate(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	unit, listener := must(sim.New(b.model, 1)), must(net.Listen("tcp", "127.0.0.1:0"))
	go func() { _ = unit.ServeTCP(t.Context(), listener, false) }()
	b.port = "tcp://" + listener.Addr().String()
	if wantError(t, b.tryApply(`link { baud = 9600 }; image { contrast = 1 }`).Err, "would cut the camera off"); unit.Writes() != 0 {
		t.Errorf("%d writes", unit.Writes())
	}
}

func TestTheCommitSaysWhenTheFilesDifferFromIt(t *testing.T) {
	dir := t.TempDir()
	git := func(args ...string) string {
		out, err := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...).Output()
		if err != nil {
			t.Fatal("git", args, err)
		}
		return strings.TrimSpace(string(out))
	}
	after := func(file, text, want string) {
		t.Helper()
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644); err != nil || gitCommit(dir) != want {
			t.Errorf("after writing %s: %q, want %q; error %v", file, gitCommit(dir), want, err)
		}
	}
	git("init")
	after("main.hcl", "a", "")
	git("add", ".")
	git("commit", "-m", "Start")
	head := git("rev-parse", "HEAD")
	after("report.html", "a", head)
	after("main.hcl", "b", head+"-dirty")
	after("main.hcl", "a", head)
	after("new.hcl", "a", head+"-dirty")
}

func TestHandingTheBankToThePinsWarnsOfBankedSettings(t *testing.T) {
	plan := newBench(t, "stc-af56").plan(`external { preset = true }; image { mirror = false }`)
	wantWarning(t, plan, "may start from another bank")
}

func TestAValueOnTheMoveIsPlannedEvenWhereItPassesTheDeclaredOne(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.port += "?scene=still"
	b.apply(`persist = false; lens { iris = 100; iris_mode = "manual" }`)
	b.apply(`persist = false; lens { iris_mode = "auto" }`)
	wantChanges(t, b.plan(`persist = false; lens { iris = 100; iris_mode = "manual" }`), "lens.iris live 100>100", "lens.iris_mode live auto>manual")
}

func TestAPartOfAPlanAppliesUnderItsOwnPolicy(t *testing.T) {
	for _, saved := range []bool{false, true} {
		b := newBench(t, "stc-hd133dv")
		cfg := b.load(`image { contrast = 140 }`)
		other := cfg.Cameras[0]
		other.Name, other.Port = "other", "sim://other"
		cfg.Cameras, cfg.Policy = append(cfg.Cameras, other), config.Policy{MaxStoresPerDay: 1}
		whole := b.Plan(t.Context(), cfg)
		part := func(i int) CameraPlan {
			plan := &Plan{Cameras: whole.Cameras[i : i+1]}
			if path := filepath.Join(t.TempDir(), "part.plan"); saved {
				if err := plan.Save(path); err != nil {
					t.Fatal(err)
				}
				plan = must(ReadPlan(path))
			}
			return b.Apply(t.Context(), plan).Cameras[0]
		}
		if result := part(1); result.Status != Applied || result.Name != "other" || b.writes() != 0 {
			t.Errorf("saved %t: %+v", saved, result)
		}
		b.apply(`image { contrast = 1 }`)
		b.apply(`image { contrast = 128 }`)
		wantError(t, part(0).Err, "max_stores_per_day")
	}
}

func TestOneQuestionTellsAGoodRunOnEveryModel(t *testing.T) {
	for model, body := range typicalBodies {
		b := newBench(t, model)
		planned, applied := b.plan(body), b.apply(body)
		b.port = filepath.Join(t.TempDir(), "missing")
		if model == "ss-11rm" {
			b.port = "buspirate://" + b.port
		}
		if failed := b.tryApply(body); planned.Succeeded() || !applied.Succeeded() || failed.Succeeded() {
			t.Errorf("%s: planned %t, applied %t, unplugged %t", model, planned.Succeeded(), applied.Succeeded(), failed.Succeeded())
		}
	}
}
