package config_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/engine/config"
)

var none config.Options

func TestProfilesMerge(t *testing.T) {
	c, err := config.Load(files{"b.HCL": `
profile "base" {
  timeout = "2s"
  baud    = 9600
  image {
    mirror   = false
    contrast = 140
  }
  exposure { mode = "fixed" }
  bank "3" {
    image {
      mirror   = true
      contrast = 1
    }
  }
}
profile "hd" {
  extends = profile["base"]
  model   = "STC-HD133DV"
  baud    = 19200
}
policy {
  max_wear           = 0.8
  max_stores_per_day = 100
}`, "a.hcl": `
camera "left" {
  port    = "sim://left"
  profile = profile.hd
  unit    = "00123"
  IMAGE { Contrast = raw(0x96) }
  exposure { mode = null }
  bank "03" {
    image { contrast = 2 }
  }
  allow = ["calibration"]
  blemish "7" { x = 5 }
}
camera "right" {
  port    = "sim://right"
  profile = "hd"
}`, ".#a.hcl": "junk", "~$a.hcl": "junk", "a.hcl~": "junk", "old.hcl/c.hcl": "junk"}.write(t), none)
	if err != nil {
		t.Fatal(err)
	}
	left := c.Cameras[0]
	expect(t, declared(left), "image.mirror=false image.contrast=raw(150) 3:image.mirror=true 3:image.contrast=2 blemish[7].x=5")
	expect(t, declared(c.Cameras[1]), `image.mirror=false image.contrast=140 exposure.mode="fixed" 3:image.mirror=true 3:image.contrast=1`)
	expect(t, fmt.Sprintln(left.Model.Name, left.Baud, left.Unit, left.LiveOnly), "stc-hd133dv 19200 00123 false\n")
	expect(t, left.Timeout, 2*time.Second)
	expect(t, c.Policy, config.Policy{MaxWear: 0.8, MaxStoresPerDay: 100})
}

func TestEmptyFolderHasNoCameras(t *testing.T) {
	expect(t, len(files{}.load(t, none)), 0)
}

func TestChangedModeDropsInheritedSetting(t *testing.T) {
	c := only(`profile "p" {
gain {
  mode  = "fixed"
  fixed = "6dB"
}
}
`+camera("dxc-990", "profile = profile.p", "persist = false", "gain {", `mode = "auto"`, `max = "12dB"`, "}")).load(t, none)
	expect(t, declared(c[0]), `gain.mode="auto" gain.max="12dB"`)
}

func TestProfileMayLeaveTheModeToItsCameras(t *testing.T) {
	c := only(`profile "p" {
model = "dxc-990"
gain { fixed = unit.serial }
exposure { time = "1/125s" }
}
`+camera("dxc-990", "profile = profile.p", "persist = false", `unit = "6dB"`, `gain { mode = "fixed" }`, `exposure { mode = "fixed" }`)).load(t, none)
	expect(t, declared(c[0]), `gain.fixed="6dB" exposure.time="1/125s" gain.mode="fixed" exposure.mode="fixed"`)
}

func TestErrors(t *testing.T) {
	profile := func(name string, lines ...string) string {
		return "profile \"" + name + "\" {\n" + strings.Join(lines, "\n") + "\n}\n"
	}
	bank := func(name string, lines ...string) string {
		return "bank \"" + name + "\" {\n" + strings.Join(lines, "\n") + "\n}"
	}
	other := func(lines string) string { return "camera \"d\" {\nmodel = \"stc-hd133dv\"\n" + lines + "\n}\n" }
	const calibration, gain = "factory { standard_gain = 1 }", "gain {\nmode = \"fixed\"\nfixed = \"6dB\"\n}"
	for says, text := range map[string]string{
		`Did you mean "image.contrast"?`:    hd133("image { contrst = 1 }"),
		`Did you mean "fixed"?`:             hd133(`exposure { mode = "fixd" }`),
		`did you mean "stc-af56"?`:          camera("stc-af5"),
		`as in white_balance "1" { red`:     camera("stc-af56", "white_balance { red = 1 }"),
		`Did you mean "port"?`:              hd133(`prot = "x"`),
		`Did you mean "camera"?`:            `camra "c" {}`,
		`Did you mean "base"?`:              profile("base") + hd133("profile = profile.bse"),
		`write it in quotes: "fixed"`:       hd133("exposure { mode = fixed }"),
		"takes 0 to 255":                    profile("unused", `model = "stc-hd133dv"`, "image { contrast = 256 }"),
		"A setting goes in its group":       hd133("contrast = 1"),
		"image.contrast is declared twice":  hd133("image { contrast = 1 }", "image { CONTRAST = 2 }"),
		`camera "c" is declared twice`:      hd133() + hd133(),
		"policy is declared twice":          "policy {}\npolicy {}",
		"has no port":                       other(""),
		"has no model":                      `camera "c" { port = "COM1" }`,
		"not SPI":                           other(`port = "spidev:///dev/spidev0.0"`),
		"two cameras have the port sim://c": hd133() + other(`port = "sim://c"`),
		"two cameras have the unit 7":       hd133(`unit = "7"`) + other("port = \"sim://d\"\nunit = \"7\""),
		"unit must be text":                 hd133("unit = 123"),
		"has lost its digits":               hd133(`unit = "1,2E+11"`),
		"takes 38400, 19200, 9600":          hd133("baud = 4800"),
		`timeout cannot be "5"`:             hd133("timeout = 5"),
		"persist cannot be":                 hd133(`persist = "maybe"`),
		"this cannot be allowed":            hd133(`allow = ["prohibited"]`),
		"For 80%, write 0.8":                "policy { max_wear = 80 }",
		"whole number from 1":               "policy { max_stores_per_day = 0 }",
		"cannot be a tuple":                 hd133("image { contrast = [1] }"),
		"camform run CAMERA lens.one_push":  camera("stc-af56", "lens { one_push_focus = true }"),
		`add allow = ["calibration"]`:       camera("kp-fd30", calibration),
		"which a profile cannot hold":       profile("p", calibration) + camera("kp-fd30", "profile = profile.p", `allow = ["calibration"]`),
		"It belongs in a camera block":      profile("p", `allow = ["calibration"]`),
		"differs from the profile's":        profile("p", `model = "stc-af56"`) + hd133("profile = profile.p"),
		"profile.a -> profile.b -> profile": profile("a", "extends = profile.b") + profile("b", "extends = profile.a"),
		"local.a -> local.b -> local.a":     "locals {\na = local.b\nb = local.a\n}",
		"has no banks":                      camera("kp-fd30", bank("1", `title { text = "A" }`)),
		`has no bank "28"`:                  hd133(bank("28", "image { mirror = true }")),
		"It selects the bank":               hd133(bank("1", "preset { active = 2 }")),
		"one for all banks":                 hd133(bank("1", `blemish "0" { x = 2 }`)),
		"never stores it":                   camera("dxc-990", bank("a", "lens { zoom = 2 }")),
		"with persist = false":              hd133("persist = false", bank("1", "image { mirror = true }")),
		"must be at most":                   hd133("buttons {", "contrast_min = 9", "contrast_max = 8", "}"),
		"storing needs preset.active":       camera("dxc-990", gain),
		"needs gain.mode declared too":      camera("dxc-990", gain, `preset { active = "a" }`, bank("b", `gain { fixed = "3dB" }`)),
		"does not exist in this mode":       camera("dxc-990", gain, `preset { active = "a" }`, bank("a", `gain { max = "6dB" }`)),
		`unless video.frame_rate is "50Hz"`: hd133(`video { frame_rate = "60Hz" }`, `exposure { time = "1/50s" }`),
		"unit.serial has no value":          camera("kp-fd30", "title { text = unit.serial }"),
		"unit cannot be used here":          "locals { a = unit.serial }",
		"each cannot be used here":          hd133("unit = each.key"),
		"row.name => row":                   hd133(`for_each = csvdecode("name\na")`),
		`for_each has "a" twice`:            hd133(`for_each = ["a", "a"]`),
		"var.v has no value":                "variable \"v\" {}\n" + hd133("image { contrast = var.v }"),
		"var.v is not a valid number":       "variable \"v\" {\ntype = number\ndefault = \"x\"\n}",
		`It has "name", "port"`:             `locals { a = csvdecode("name,port\na,b")[0].prot }`,
		"is outside any block":              `port = "x"`,
	} {
		t.Run(says, func(t *testing.T) { expectOne(t, only(text).refusal(t, none), says) })
	}
}

func TestAllErrorsComeAtOnceAndOnlyOnce(t *testing.T) {
	dir := files{"line3.hcl": `profile "p" {
  lens {
    zoom = 1500
  }
}
camera "site" {
  for_each = ["a", "b", "c"]
  model    = "stc-af56"
  profile  = profile.p
  port     = "sim://${each.key}"
  lens { focus = 010 }
  gain { fixed = each.key == "a" ? "9dB" : [] }
}
`}.write(t)
	t.Chdir(dir)
	_, err := config.Load(".", none)
	expect(t, fmt.Sprint(err), `Error: lens.zoom is out of range

  on line3.hcl line 3, in profile "p":
  3:     zoom = 1500

The stc-af56 takes 25 (wide) to 1197 (tele).

Error: 010 can be read in several ways

  on line3.hcl line 11, in camera "site":
  11:   lens { focus = 010 }

Write 10 for the decimal number, 0x010 for hex, or "010" for text such as a serial number.

Error: gain.fixed cannot be a tuple

  on line3.hcl line 12, in camera "site":
  12:   gain { fixed = each.key == "a" ? "9dB" : [] }

A setting is a boolean, a number, a string or raw(N). This concerns site["b"] and 1 more.`)
}

func TestVariablePrecedence(t *testing.T) {
	site := only("variable \"v\" {\ntype = number\ndefault = 1\n}\n" + hd133("image { contrast = var.v }"))
	dir := files{"a.vars": "v = 0x03", "b.json": `{"v": 4}`, "bad.vars": "w = 1"}.write(t)
	a, b := filepath.Join(dir, "a.vars"), filepath.Join(dir, "b.json")
	environ := []string{"CAMFORM_VAR_v=2", "CAMFORM_VAR_other=9"}
	for i, opts := range []config.Options{
		{},
		{Environ: environ},
		{Environ: environ, VarFiles: []string{b, a}},
		{Environ: environ, VarFiles: []string{a, b}},
		{Environ: environ, VarFiles: []string{a}, Vars: map[string]string{"v": "0x5"}},
	} {
		expect(t, declared(site.load(t, opts)[0]), fmt.Sprint("image.contrast=", i+1))
	}
	expectOne(t, site.refusal(t, config.Options{Vars: map[string]string{"vv": "1"}}), `Did you mean "v"?`)
	expectOne(t, site.refusal(t, config.Options{Vars: map[string]string{"v": "010"}}), "several ways")
	expectOne(t, site.refusal(t, config.Options{Vars: map[string]string{"v": "ten"}}), "not a valid number")
	expectOne(t, site.refusal(t, config.Options{VarFiles: []string{filepath.Join(dir, "bad.vars")}}), `no variable "w"`)
}

func TestVariablesFromText(t *testing.T) {
	c := only(`
variable "serial" {}
variable "keep" { type = bool }
variable "levels" { type = map(number) }
`+hd133("unit = var.serial", "persist = var.keep", "image { contrast = var.levels.high }")).
		load(t, config.Options{Vars: map[string]string{"serial": "007", "keep": "False", "levels": `{ high = "9" }`}})[0]
	expect(t, fmt.Sprintln(c.Unit, c.LiveOnly, declared(c)), "007 true image.contrast=9\n")
}

func TestSelection(t *testing.T) {
	site := only(hd133(`unit = "1"`) + `
camera "site" {
  for_each = { a = "2", ab = "3", "x/y" = "4" }
  model    = "stc-af56"
  port     = "sim://s${each.value}"
  unit     = each.value
}`)
	selected := func(opts config.Options) (names string) {
		for _, c := range site.load(t, opts) {
			names += c.Name + c.Unit + " "
		}
		return strings.TrimSpace(names)
	}
	for pattern, want := range map[string]string{
		"c": "c1", `site["a"]`: `site["a"]2`, "site[ab]": `site["ab"]3`, "a": `site["a"]2`, "x*": `site["x/y"]4`,
		`site["a*"]`: `site["a"]2 site["ab"]3`, "site": `site["a"]2 site["ab"]3 site["x/y"]4`,
	} {
		expect(t, selected(config.Options{Cameras: []string{pattern}}), want)
	}
	expect(t, selected(config.Options{Unit: "3"}), `site["ab"]3`)
	expect(t, selected(config.Options{Unit: "3", Cameras: []string{"a"}}), `site["a"]3`)
	expect(t, selected(config.Options{Units: map[string]string{"c": "09"}, Cameras: []string{"c"}}), "c09")
	expectOne(t, site.refusal(t, config.Options{Unit: "9"}), "needs exactly one camera")
	expectOne(t, site.refusal(t, config.Options{Cameras: []string{"sitte"}}), `Did you mean "site"?`)
}

func TestEachEvaluationHasItsOwnUnit(t *testing.T) {
	source, err := config.Parse(only(`
locals {
  hall  = local.halls
  halls = { "007" = "A", "008" = "B" }
}
profile "p" {
  model = "kp-fd30"
  title { text = "${local.hall[unit.serial]} ${unit.serial}" }
}
camera "c" {
  for_each = ["1", "2"]
  profile  = profile.p
  port     = "sim://u${unit.serial}"
}`).write(t))
	if err != nil {
		t.Fatal(err)
	}
	if c, err := source.Eval(config.Options{NoUnits: true}); err != nil || c.Cameras[1].Port != "sim://u0" || c.Cameras[1].Unit != "" || c.Cameras[1].Validate() != nil {
		t.Fatal(c, err)
	}
	for unit, want := range map[string]string{"007": `sim://u007 title.text="A 007"`, "008": `sim://u008 title.text="B 008"`} {
		c, err := source.Eval(config.Options{Unit: unit, Cameras: []string{"2"}})
		if err != nil {
			t.Fatal(err)
		}
		expect(t, c.Cameras[0].Port+" "+declared(c.Cameras[0]), want)
	}
	_, err = source.Eval(config.Options{Unit: "009", Cameras: []string{"2"}})
	expect(t, strings.Contains(fmt.Sprint(err), `nothing under the key "009"`), true)
}

func TestExpressions(t *testing.T) {
	for expr, want := range map[string]string{
		`0x10 + 1`: "17", `10 % 4`: "2", `10%4`: "2", `7 -2`: "5", `1.5e+1`: "15", `max([1,9]...)`: "9", `[3, 4].1`: "4",
		`true ? raw(3) : "x"`: "raw(3)", `try({}.a, 4)`: "4", `can(1/0) ? 1 : 2`: "2", `length({ a = 1 })`: "1",
		`length(toset(["a", "a"]))`: "1", `tonumber("007")`: "7", `lookup({ a = 1 }, "b", 6)`: "6", `keys({ "8" = 0 })[0]`: `"8"`,
		`format("%02x", 16)`: `"10"`, `join("", [for r in csvdecode("N\n1\n2") : r.n])`: `"12"`, `([{ a = 5 }][*].a)[0]`: "5",
		`"%{for i in range(1, 3)}${i}%{endfor}"`: `"12"`, `regex("\\d+", "a12")`: `"12"`, `trimspace(file("sub\\n.txt"))`: `"42"`,
		`coalesce(null, "", 140)`: "140", `trimspace(file("${path.module}/sub/n.txt"))`: `"42"`, `can(replace("a1", "/[0-9]/", "")) ? 1 : 2`: "2",
		`startswith("ab", "a") && endswith("ab", "b") && !strcontains("ab", "c") ? 1 : 2`: "1", `replace("/dev/7", "/dev/", "")`: `"7"`,
		"trimspace(<<-E\n 13\n E\n)": `"13"`, `length("a \"b\" 010 # “x”")`: "15", `jsondecode("[8]")[0]`: "8",
	} {
		t.Run(expr, func(t *testing.T) {
			site := files{"main.hcl": hd133("image {", "contrast = "+expr, "}"), "sub/n.txt": "42\r\n"}
			expect(t, declared(site.load(t, none)[0]), "image.contrast="+want)
		})
	}
}
