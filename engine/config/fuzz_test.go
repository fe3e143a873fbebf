package config_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/camform/camform/engine/config"
)

// FuzzLoad checks that any text is refused in printable words or gives valid
// cameras, which neither formatting nor JSON changes.
func FuzzLoad(f *testing.F) {
	f.Add(siteAsBlocks(2)["main.hcl"])
	f.Add(siblings + camera("child", "extra { level = raw(0x3) }", "exposure { time = 1/240s }"))
	f.Add("variable \"v\" {\ntype = list(string)\ndefault = [\"a\"]\n}\n" + camera("kp-fd30", "for_each = var.v", `title { text = "${upper(each.key)}${unit.serial}" }`))
	f.Add("locals {\na = [for r in csvdecode(<<-E\n a;b\n 1;=\"02\"\n E\n) : format(\"%d\", r.b)]\n}\n" + hd133("image { contrast = try(local.a[0], -1) }"))
	f.Add(hd133(`unit = “a”`, `baud = 1,5`, `timeout = "C:\new"`, "persist = 1E3"))
	path := filepath.Join(f.TempDir(), "main.hcl")
	load := func(t *testing.T, text []byte) (*config.Config, error) {
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		return config.Load(path, config.Options{NoUnits: true})
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ReplaceAll(strings.ReplaceAll(text, "profile", ""), "\x00", ""), "file") {
			t.Skip("it could read any file of this machine")
		}
		c, err := load(t, []byte(text))
		if err != nil {
			if strings.ContainsFunc(err.Error(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
				t.Fatalf("control characters in %q", err)
			}
			return
		}
		_, formatted, err := config.Format(path)
		if err != nil {
			expect(t, strings.Contains(err.Error(), "save it as UTF-8"), true)
			return
		}
		after, err := load(t, formatted)
		if err != nil || len(after.Cameras) != len(c.Cameras) {
			t.Fatalf("formatted as %q: %v", formatted, err)
		}
		for i, camera := range c.Cameras {
			expect(t, declared(after.Cameras[i]), declared(camera))
			data, err := json.Marshal(camera)
			var back config.Camera
			if err = errors.Join(err, json.Unmarshal(data, &back)); err != nil {
				t.Fatal(err)
			}
			expect(t, back.Hash(), camera.Hash())
			if err := back.Validate(); err != nil && !strings.Contains(text, "unit") { // the placeholder may leave out a port
				t.Fatal(err)
			}
		}
	})
}
