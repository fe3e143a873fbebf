package config_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

// files holds the contents of a folder by name.
type files map[string]string

func (f files) write(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range f {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func (f files) load(t *testing.T, opts config.Options) []config.Camera {
	t.Helper()
	c, err := config.Load(f.write(t), opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, camera := range c.Cameras {
		if err := camera.Validate(); err != nil {
			t.Fatalf("Validate refuses what Load took: %v", err)
		}
	}
	return c.Cameras
}

func (f files) refusal(t *testing.T, opts config.Options) *config.Error {
	t.Helper()
	_, err := config.Load(f.write(t), opts)
	refusal, ok := errors.AsType[*config.Error](err)
	if !ok {
		t.Fatalf("got %v, want a *config.Error", err)
	}
	return refusal
}

// only is a configuration of one file.
func only(text string) files { return files{"main.hcl": text} }

// camera returns a camera block on a simulator, with more lines.
func camera(model string, lines ...string) string {
	return "camera \"c\" {\nport = \"sim://c\"\nmodel = \"" + model + "\"\n" + strings.Join(lines, "\n") + "\n}\n"
}

func hd133(lines ...string) string { return camera("stc-hd133dv", lines...) }

// declared returns a camera's settings as "bank:path=value" words.
func declared(c config.Camera) string {
	var words []string
	for _, s := range c.Settings {
		words = append(words, strings.TrimPrefix(s.Bank+":", ":")+s.Path+"="+s.Value.HCL())
	}
	return strings.Join(words, " ")
}

func expect[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// expectOne checks that there is one error, and what it says outside the source line.
func expectOne(t *testing.T, refusal *config.Error, phrases ...string) {
	t.Helper()
	if len(refusal.Diagnostics) != 1 {
		t.Fatalf("want one error, got:\n%v", refusal)
	}
	for _, phrase := range phrases {
		if d := refusal.Diagnostics[0]; !strings.Contains(d.Summary+"\n"+d.Detail, phrase) {
			t.Errorf("want %q in:\n%v", phrase, refusal)
		}
	}
}

// block returns a block of some lines. Its header is all before the brace.
func block(header string, lines ...string) string {
	return header + " {\n" + strings.Join(lines, "\n") + "\n}\n"
}

func (f files) config(t *testing.T) *config.Config {
	t.Helper()
	c, err := config.Load(f.write(t), config.Options{NoUnits: true})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// expectRefusals checks that each configuration has one error, which says its key.
func expectRefusals(t *testing.T, cases map[string]string) {
	t.Helper()
	for says, text := range cases {
		t.Run(says, func(t *testing.T) { expectOne(t, only(text).refusal(t, none), says) })
	}
}

// warnings returns the summaries of a configuration's warnings.
func warnings(c *config.Config) string {
	var summaries []string
	for _, w := range c.Warnings {
		summaries = append(summaries, w.Summary)
	}
	return strings.Join(summaries, "; ")
}
