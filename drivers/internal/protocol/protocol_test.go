package protocol

import (
	"go/build"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

func builtin(t *testing.T, name string) *schema.Model {
	t.Helper()
	m, err := schema.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryBuiltInModelHasARowWithItsSimulator(t *testing.T) {
	for _, name := range schema.Names() {
		if p, err := Of(builtin(t, name)); err != nil || p.Simulators[name] == nil {
			t.Errorf("%s: error %v, simulators %v", name, err, p.Simulators)
		}
	}
}

func TestARowThatLacksAnEntryFitsNoModel(t *testing.T) {
	m := builtin(t, "stc-hd133dv")
	for entry, forget := range map[string]func(*Protocol){
		"Serial": func(p *Protocol) { p.Serial = nil }, "Costs": func(p *Protocol) { p.Costs = nil },
		"Simulators": func(p *Protocol) { p.Simulators = nil }, "store": func(p *Protocol) { p.store = "" },
		"width": func(p *Protocol) { p.width = 0 }, "size": func(p *Protocol) { p.size = 0 }, "isArea": func(p *Protocol) { p.isArea = nil },
	} {
		p, _ := Of(m)
		if forget(&p); p.check(m) == nil {
			t.Errorf("a row without %s passes a model", entry)
		}
	}
}

func TestASecondNameForAnAreaIsRefused(t *testing.T) {
	for name, number := range map[string]int{"stc-af56": 0xD0, "stc-hd133dv": 0xD1, "kp-fd30": 0x81, "dxc-990": 1} {
		m := *builtin(t, name)
		m.Zones = []*schema.Zone{{Name: "other", Size: 16, Width: 8, Live: number}}
		if _, err := Of(&m); err == nil || !strings.Contains(err.Error(), "only another name") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A simulator can check a driver or a model file only if it shares nothing with them.
func TestTheFirmwareImportsNeitherDriversNorModels(t *testing.T) {
	dirs, _ := filepath.Glob("../firmware/*")
	if len(dirs) == 0 {
		t.Fatal("no firmware was found")
	}
	for _, dir := range dirs {
		pkg, err := build.ImportDir(dir, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if strings.Contains(path, "/camform/") && !strings.Contains(path, "/firmware/") {
				t.Errorf("%s imports %s", dir, path)
			}
		}
	}
}
