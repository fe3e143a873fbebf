package keep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// keepIn saves a file, keeps values given as "path=value" in its camera c, and returns the file.
func keepIn(t *testing.T, text string, request Request, values ...string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "main.hcl")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	source := Source{path, config.Options{Cameras: []string{"c"}}}
	cfg, err := source.load(nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Live = Values{}
	for _, pair := range values {
		name, value, _ := strings.Cut(pair, "=")
		s := cfg.Cameras[0].Model.Setting(name)
		request.Settings, request.Live[s] = append(request.Settings, s), schema.Text(value)
	}
	rewrite, err := Prepare(source, request)
	if err == nil {
		err = rewrite.Save()
	}
	after, _ := os.ReadFile(path)
	return string(after), err
}

func camera(model, body string) string {
	return "camera \"c\" {\n  model = \"" + model + "\"\n  port  = \"sim://c\"\n" + body + "}\n"
}

func hd(body string) string { return camera("stc-hd133dv", body) }

func TestOnlyTheValuesChange(t *testing.T) {
	const (
		profile = "profile \"p\" {\n  image { contrast = 140 }\n  bank \"3\" {\n    image { pedestal = 1 }\n  }\n}\n"
		uses    = "\n  profile = profile.p\n"
	)
	for name, c := range map[string]struct {
		before, after, values string
		request               Request
	}{
		"comments and odd layout": {
			hd("image   {   contrast=/* a */140/* b */ } // }\n"), hd("image   {   contrast=/* a */9/* b */ } // }\n"), "image.contrast=9", Request{},
		},
		"hex, a fraction and capitals": {
			hd("  Image { CONTRAST = 0x8C }\n  exposure { time = 1/240s }\n"), hd("  Image { CONTRAST = 0x0A }\n  exposure { time = \"1/500s\" }\n"),
			"image.contrast=10 exposure.time=2ms", Request{},
		},
		"another spelling of the same value": {
			hd("  image { mirror = \"on\" }\n"), hd("  image { mirror = \"on\" }\n"), "image.mirror=true", Request{},
		},
		"comments in a column": {
			hd("  image {\n    contrast = 140 # a\n    pedestal = 1   # b\n  }\n"), hd("  image {\n    contrast = 140 # a\n    pedestal = 20  # b\n  }\n"),
			"image.pedestal=20", Request{},
		},
		"a null": {hd("  image { contrast = null }\n"), hd("  image { contrast = 9 }\n"), "image.contrast=9", Request{}},
		"new groups": {
			hd(""), hd("\n  gamma \"3\" {\n    point = -4\n  }\n  image {\n    contrast = 9\n    pedestal = 2\n  }\n"),
			"image.contrast=9 image.pedestal=2 gamma[3].point=-4", Request{},
		},
		"a block on one line": {
			hd("  image { contrast = 1 } # c\n"), hd("  image {\n    contrast = 9\n    mirror   = true\n  } # c\n"), "image.mirror=on image.contrast=9", Request{},
		},
		"a longer name, and tabs": {
			hd("\timage {\n\t\tmirror = true\n\t}\n"), hd("\timage {\n\t\tmirror = true\n\n\t\tcontrast = 9\n\t}\n"), "image.contrast=9", Request{},
		},
		"an override of a profile": {profile + hd(uses), profile + hd(uses+"\n  image {\n    contrast = 9\n  }\n"), "image.contrast=9", Request{}},
		"in the profile":           {profile + hd(uses), strings.Replace(profile, "140", "9", 1) + hd(uses), "image.contrast=9", Request{Profile: true}},
		"the bank in use": {
			profile + hd(uses+"  preset { active = 3 }\n"),
			profile + hd(uses+"  preset { active = 3 }\n  bank \"3\" {\n    image {\n      pedestal = 9\n    }\n  }\n"), "image.pedestal=9", Request{},
		},
		"a forced expression": {
			hd("  image {\n    contrast = max(1,\n 2) # c\n  }\n"), hd("  image {\n    contrast = 9 # c\n  }\n"), "image.contrast=9", Request{Force: true},
		},
		"a setting of the old mode": {
			camera("ss-11rm", "  exposure {\n    mode      = \"auto\"\n    backlight = true\n  }\n"),
			camera("ss-11rm", "  exposure {\n    mode      = \"manual\"\n    backlight = null\n  }\n"), "exposure.mode=manual", Request{},
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := keepIn(t, c.before, c.request, strings.Fields(c.values)...)
			if diff := cmp.Diff(c.after, got); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
		})
	}
}

func TestRefusalsNameTheLineAndWriteNothing(t *testing.T) {
	const variable = "variable \"v\" { default = 1 }\n"
	for text, want := range map[string]string{
		hd("  image { contrast = var.v }\n") + variable:                       "main.hcl line 4: image.contrast is an expression: var.v",
		hd("  image { contrast = \"1${var.v}\" }\n") + variable:               "line 4: image.contrast is an expression",
		hd("  image { contrast = 100/2 }\n"):                                  "line 4: image.contrast is an expression: 100/2",
		hd("  image { contrast = true ? \"1\" : \"2\" }\n"):                   "line 4: image.contrast is an expression",
		hd("  for_each = [\"a\"]\n"):                                          "line 4: this block has for_each",
		hd("  model \"stc-hd133dv\" {\n    image { contrast = null }\n  }\n"): "would be overridden",
	} {
		if got, err := keepIn(t, text, Request{}, "image.contrast=9"); err == nil || !strings.Contains(err.Error(), want) || got != text {
			t.Errorf("got %v, want %q, in\n%s", err, want, got)
		}
	}
	if got, err := keepIn(t, hd(""), Request{}, "blemish[0].x=9"); err == nil || !strings.Contains(err.Error(), "calibration") || got != hd("") {
		t.Errorf("calibration that is not allowed: %v\n%s", err, got)
	}
}

func TestEncodingAndLineEndsStay(t *testing.T) {
	before := "# Größe\n" + hd("  image {\u00a0contrast = 140 }\n")
	after := "# Größe\n" + hd("  image {\u00a0contrast = 9 }\n  gain {\n    digital = 3\n  }\n")
	for name, save := range map[string]func(string) (string, error){
		"CRLF and a mark": func(s string) (string, error) { return "\uFEFF" + strings.ReplaceAll(s, "\n", "\r\n"), nil },
		"mixed line ends": func(s string) (string, error) { return strings.Replace(s, "\n", "\r\n", 3) + "\x1a", nil },
		"CR":              func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\r"), nil },
		"UTF-16":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String,
		"Windows-1252":    charmap.Windows1252.NewEncoder().String,
	} {
		saved, _ := save(before)
		want, _ := save(after)
		if got, err := keepIn(t, saved, Request{}, "image.contrast=9", "gain.digital=3"); err != nil || got != want {
			t.Errorf("%s: %v\n%q", name, err, got)
		}
	}
}
