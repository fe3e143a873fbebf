package config_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const siblings = `
model "child" {
  extends = "sibling"
}
model "sibling" {
  extends = "stc-hd133dv"
  zone "dsp" {
    setting "extra.level" {
      about   = "A page that the manual lacks."
      bits    = "020"
      default = 0x10
    }
  }
}
`

func TestUsersModels(t *testing.T) {
	dir := files{"models.hcl": siblings + `camera "ignored" {}`}.write(t)
	models, err := config.LoadModels(dir, filepath.Join(dir, "models.hcl"))
	if err != nil || len(models) != 2 || models[0].Name != "child" || models[0].Base != "stc-hd133dv" {
		t.Fatal(models, err)
	}
	c := only(camera("Child", "extra { level = 3 }")).load(t, config.Options{ModelFiles: []string{dir}})[0]
	expect(t, declared(c), "extra.level=3")

	expectOne(t, only(siblings+camera("siblin")).refusal(t, none), `did you mean "sibling"?`)
	expectOne(t, only(`model "a" { extends = "a" }`+"\n"+camera("a")).refusal(t, none), "cycle")
	_, sibling, _ := strings.Cut(siblings, "}")
	expectOne(t, only(strings.Replace(sibling, "0x10", "010", 1)).refusal(t, none), "several ways")
}

func TestJSONRoundTrip(t *testing.T) {
	c := only(siblings+camera("child", `unit = "07"`, `timeout = "1.5s"`, "baud = 9600", `allow = ["calibration"]`,
		"extra { level = raw(3) }", `bank "2" {`, "image { mirror = true }", "}")).load(t, none)[0]
	data, err := json.Marshal(c)
	var back config.Camera
	if err = errors.Join(err, json.Unmarshal(data, &back), back.Validate()); err != nil {
		t.Fatal(err)
	}
	again, _ := json.Marshal(back)
	expect(t, string(again), string(data))
	expect(t, back.Hash(), c.Hash())
	_, tail, _ := strings.Cut(string(data), `"port"`)
	expect(t, tail, `:"sim://c","baud":9600,"timeout":"1.5s","unit":"07","persist":true,"allow":["calibration"],`+
		`"settings":[{"setting":"extra.level","value":"raw(3)"},{"setting":"image.mirror","value":true,"bank":"2"}]}`)

	for says, edit := range map[string][2]string{
		"unknown field":     {`"bank"`, `"bnk"`},
		"lacks the key":     {`"persist":true,`, ""},
		"can be allowed":    {"calibration", "prohibited"},
		"there is no model": {`"model":"child"`, `"model":"other"`},
		"nested too deeply": {"0x10", strings.Repeat("[", 100)},
	} {
		if err := json.Unmarshal([]byte(strings.Replace(string(data), edit[0], edit[1], 1)), &back); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestHash(t *testing.T) {
	hash := func(text string) string { return only(text).load(t, none)[0].Hash() }
	const mode, contrast = `exposure { mode = "fixed" }`, "image { contrast = 31 }"
	base := hash(hd133(mode, contrast))
	expect(t, hash(strings.ReplaceAll(hd133(`image { contrast = "0x1F" }`, `unit = "9"`, strings.ToUpper(mode)), `c"`, `d"`)), base)
	for _, other := range []string{
		hd133(mode), hd133(mode, "image { contrast = 32 }"), hd133(mode, contrast, "persist = false"),
		hd133(mode, `bank "0" {`, contrast, "}"), siblings + camera("child", mode, contrast),
	} {
		if hash(other) == base {
			t.Errorf("the same hash for:\n%s", other)
		}
	}
}

func TestValidateOfCamerasBuiltInGo(t *testing.T) {
	model, err := schema.Builtin("stc-hd133dv")
	if err != nil {
		t.Fatal(err)
	}
	number := func(path string, n float64, only config.Target) config.Setting {
		return config.Setting{Path: path, Value: schema.Number(n), Only: only}
	}
	for says, settings := range map[string][]config.Setting{
		"<nil>": {
			number("buttons.contrast_min", 9, config.Live), number("buttons.contrast_max", 8, config.Live),
			number("Buttons.Contrast_Max", 7, config.Stored),
		},
		"declared twice":   {number("image.contrast", 1, ""), number("IMAGE.contrast", 1, "")},
		"is out of range":  {number("image.contrast", 256, config.Stored)},
		"has no value":     {{Path: "image.contrast"}},
		"has no copy":      {number("image.contrast", 1, "both")},
		"has no live copy": {{Path: "image.contrast", Value: schema.Number(1), Bank: "1", Only: config.Live}},
	} {
		c := config.Camera{Name: "c", Model: model, Port: "sim://c", Settings: settings}
		if err := c.Validate(); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
	expect(t, strings.Contains(fmt.Sprint((&config.Camera{}).Validate()), "has no model"), true)
}
