package conformance

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// sibling is the start of a user's model for the protocol of a built-in one.
type sibling struct{ builtin, head, zone, port string }

var siblings = []sibling{
	{"stc-af56", `driver = "sentech-49"; store = "separate"; baud = [9600]`, `zone "dsp" {; last = "FF"; live = "80"; stored = "50"`, ""},
	{"stc-hd133dv", `driver = "sentech-4a"; store = "separate"; baud = [38400]`, `zone "ucom" {; last = "FF"; live = "11"; stored = "12"`, ""},
	{"kp-fd30", `driver = "hitachi"; store = "flag"; baud = [9600]`, `zone "main" {; last = "FF"; width = 16; live = "01"`, ""},
	{"dxc-990", `driver = "dxc"; store = "commit"; baud = [9600]`, `zone "commands" {; last = "FF"; write_only = true`, ""},
	{"ss-11rm", `driver = "ss11"; store = "commit"`, `zone "cat4" {; last = "0E"; live = "04"`, "buspirate://"},
}

// randomModel returns a small model with flags thrown on its settings at random.
func (s sibling) randomModel(random *rand.Rand) string {
	flags := []string{
		`baud = true; access = "link"`, `access = "link"`, `access = "calibration"`, `write_only = true`, `live_only = true`,
		`overwritten = true`, `restart = true`, `pin = true`, `moves_when = { "a.s0" = 1 }`, `when = { "a.s0" = 1 }`,
		`only_when = { "a.s0" = 1 }`, `at_most = ["a.s0"]`, `after = ["a.s0"]`,
	}
	maybe := func(oneIn int, text string) string {
		if random.IntN(oneIn) > 0 {
			return ""
		}
		return text + ";"
	}
	text := `model "own" {; endurance = 1000;` + s.head + ";" + maybe(8, `pins {; override = "a.flag"; patterns = [1, 2]; }`) +
		maybe(8, `side_store {; from = { "a.s0" = 0 }; to = { "a.s0" = 1 }; }`) + maybe(12, `banks = "0-1"; selector = "a.s0"`) +
		s.zone + ";" + maybe(4, `fingerprint = "0C"`) + maybe(10, `banked = true`) +
		maybe(3, `setting "a.flag" {; about = "A flag."; bits = "0A.0"; live_only = true; }`)
	for i := range 3 {
		bits := []string{"%02X", "%02X.3-0", "%02X %02X", "%02X.7-4 %02X.0"}[random.IntN(4)]
		bits = strings.Split(fmt.Sprintf(bits, 2*i+1, 2*i+2), "%!")[0]
		text += fmt.Sprintf(`setting "a.s%d" {; about = "A value."; bits = %q;`, i, bits)
		for _, flag := range flags {
			text += maybe(14, flag)
		}
		if strings.Contains(text[strings.LastIndex(text, "setting"):], "baud") {
			text += `values = [9600, 19200];`
		}
		text += "};"
	}
	kind := []string{"hold", "trigger", "pulse", "send"}[random.IntN(4)]
	text += maybe(2, fmt.Sprintf(`action "a.act" {; about = "An action."; bits = "0B.0"; kind = %q; }`, kind))
	return strings.ReplaceAll(text+"};};", ";", "\n")
}

// TestWhateverModelLoadsAlsoRuns takes users' models through every command. They
// describe no real camera, so a command may fail, but it must end and say why.
func TestWhateverModelLoadsAlsoRuns(t *testing.T) {
	t.Parallel()
	e, path := openEngine(t, engine.Options{}), filepath.Join(t.TempDir(), "main.hcl")
	for _, s := range siblings {
		loaded := 0
		for seed := range uint64(80 * *seeds) {
			random := newRandom(seed)
			text := s.randomModel(random) + fmt.Sprintf("camera \"c\" {\nmodel = \"own\"\nport = %q\n}\n", s.port+path+".port")
			if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
			if cfg, err := config.Load(path, config.Options{}); err == nil {
				loaded++
				runEveryCommand(t, e, s, cfg.Cameras[0], random)
			}
		}
		if loaded < 4 {
			t.Errorf("only %d siblings of the %s loaded", loaded, s.builtin)
		}
	}
}

func runEveryCommand(t *testing.T, e *engine.Engine, s sibling, camera config.Camera, random *rand.Rand) {
	r := newRig(t, must(schema.Builtin(s.builtin)), e, 1)
	r.camera.Model, r.camera.Port, r.camera.LiveOnly = camera.Model, camera.Port, random.IntN(4) == 0
	var settings []config.Setting
	for _, setting := range camera.Model.Settings {
		if random.IntN(4) > 0 {
			settings = append(settings, config.Setting{Path: setting.Path, Value: setting.Exact(ends(setting)[random.IntN(2)])})
		}
	}
	ctx, cfg := r.context(t.Context()), r.config(settings)
	backup, backupErr := e.Backup(ctx, cfg)
	results := []*engine.Plan{e.Audit(ctx, cfg), e.Apply(ctx, e.Plan(ctx, cfg)), e.Converge(ctx, cfg, nil)}
	if undo, err := e.PlanUndo(ctx, results[1].Cameras[0].Run, engine.Selection{}); err == nil {
		results = append(results, e.Apply(ctx, undo))
	}
	if backupErr == nil {
		results = append(results, e.Apply(ctx, must(e.PlanRestore(ctx, backup, engine.Selection{}))))
	}
	_, _ = e.Import(ctx, r.camera, engine.CaptureOptions{All: true, Calibration: true})
	_, _ = e.Run(ctx, r.camera, config.Policy{}, "a.act")
	for _, result := range results {
		if c := result.Cameras[0]; c.Status == "" || (c.Status == engine.Failed) != (c.Error != "") {
			t.Errorf("status %q with error %q for\n%s", c.Status, c.Error, camera.Model.Source)
		}
	}
}
