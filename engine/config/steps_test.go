package config_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

func steps(c config.Camera) string {
	var words []string
	for _, s := range c.Steps {
		word := s.Name + ":" + s.Prompt + s.Run
		if s.Reading != "" {
			limits, _ := json.Marshal([]*float64{s.Min, s.Max})
			word += fmt.Sprintf("/%s%s", s.Reading, limits)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func zoomPin(lines ...string) string {
	return block(`step "pin"`, append(lines, `run = "external.zoom_voltage"`)...)
}

func TestStepsMergeInTheirOrder(t *testing.T) {
	profile := block(`profile "p"`,
		`step "Chart" { prompt = "Chart!" }`,
		block(`model "stc-af56"`, `step "focus" { run = "One-Push-Focus" }`, zoomPin(`min = 570mV`, `max = "0.7V"`), `step "Done" { prompt = "Cap on." }`),
		`step "Done" { prompt = "Unplug." }`)
	for want, text := range map[string]string{
		"Chart:Chart! focus:lens.one_push_focus pin:external.zoom_voltage/zoom_voltage[0.57,0.7] Done:Cap on.": camera("stc-af56", `profile = "p"`),
		"pin:external.zoom_voltage/zoom_voltage[null,0.9] Done:Cap on. last:x": camera("stc-af56", `profile = "p"`, `step "last" { prompt = "x" }`,
			`step "Chart" { prompt = null }`, `step "focus" { run = null }`, block(`step "pin"`, "min = null", `max = "0.9 v"`)),
		"Chart:Chart! Done:Unplug. wb:white_balance.monitor/blue[10,null] again:camera.reload": camera("ss-11rm", `profile = "p"`,
			block(`step "wb"`, `run = "monitor"`, `reading = "Blue"`, "min = 10"), `step "again" { run = "reload" }`),
	} {
		expect(t, steps(only(profile+text).load(t, none)[0]), want)
	}
}

func TestStepsAndLabelsStayOutOfJSONAndHash(t *testing.T) {
	plain := only(camera("stc-af56")).load(t, none)[0]
	rich := only(camera("stc-af56", zoomPin(), `labels = { a = "b" }`)).load(t, none)[0]
	a, _ := json.Marshal(plain)
	b, _ := json.Marshal(rich)
	expect(t, string(b)+rich.Hash(), string(a)+plain.Hash())
}

func TestStepErrors(t *testing.T) {
	af56 := func(lines ...string) string { return camera("stc-af56", lines...) }
	expectRefusals(t, map[string]string{
		`Did you mean "lens.one_push_focus"?`:       af56(`step "a" { run = "lens.one_push_fokus" }`),
		`add allow = ["calibration"]`:               camera("ss-11rm", `step "a" { run = "adjust.blemishes" }`),
		"agc_minimum cannot be a step with persist": camera("ss-11rm", "persist = false", `allow = ["calibration"]`, `step "a" { run = "agc_minimum" }`),
		"has no actions":                            hd133(`step "a" { run = "x" }`),
		`has no action "control.held"`:              camera("ss-11rm", `step "a" { run = "control.held" }`),
		"cannot be a step with persist = false":     camera("kp-fd30", "persist = false", `step "a" { run = "camera.reset" }`),
		"it would discard them":                     camera("dxc-990", `step "a" { run = "file.load_standard" }`),
		"camera.reload cannot be a step":            camera("ss-11rm", "persist = false", `step "a" { run = "reload" }`),
		"It would discard control.ignore_pins":      camera("ss-11rm", "control { ignore_pins = true }", `step "a" { run = "reload" }`),
		`write the unit too: "0.4V"`:                af56(zoomPin("min = 0.4")),
		`max cannot be "3dB"`:                       af56(zoomPin("max = 3dB")),
		`min cannot be ""`:                          af56(zoomPin(`min = ""`)),
		"min is above max":                          af56(zoomPin("min = 1V", "max = 999mV")),
		`has no reading "zoom"`:                     af56(zoomPin(`reading = "zoom"`)),
		`Did you mean "max"?`:                       af56(zoomPin(`maxx = 1V`)),
		"measures nothing":                          af56(block(`step "a"`, `run = "one_push_focus"`, "min = 1")),
		"has several readings":                      camera("ss-11rm", block(`step "a"`, `run = "monitor"`, "min = 1")),
		"plain number without a unit":               camera("ss-11rm", block(`step "a"`, `run = "monitor"`, `reading = "red"`, "min = 1V")),
		"has both prompt and run":                   af56(zoomPin(`prompt = "x"`)),
		"has neither prompt nor run":                af56(`step "a" { min = 1 }`),
		"a prompt has no max":                       af56(block(`step "a"`, `prompt = "x"`, "max = 1")),
		"the prompt is empty":                       af56(`step "a" { prompt = " " }`),
		"a step needs a name":                       af56(`step { prompt = "x" }`),
		`step "pin" is declared twice`:              af56(zoomPin(), zoomPin()),
		"a step cannot be in a bank":                hd133(block(`bank "1"`, `step "a" { prompt = "x" }`)),
		"run cannot use unit.serial":                af56(`step "a" { run = unit.serial }`),
		`has no action "nothing"`:                   block(`profile "unused"`, `model = "stc-af56"`, `step "a" { run = "nothing" }`),
	})
	expect(t, warnings(only(af56(`step "a" {}`)).config(t)), "this step is empty, so it is left out")
}

func TestStepsMayDependOnTheUnit(t *testing.T) {
	site := files{"limits.csv": "serial,max\nA1,0.6V\n", "main.hcl": `
locals { limits = { for row in csvdecode(file("limits.csv")) : row.serial => row } }
` + camera("stc-af56", `step "label" { prompt = "Stick on ${local.limits[unit.serial].serial}." }`, zoomPin("max = local.limits[unit.serial].max"))}
	expect(t, steps(site.config(t).Cameras[0]), "label:label pin:external.zoom_voltage/zoom_voltage[null,null]")
	expect(t, steps(site.load(t, config.Options{Unit: "A1"})[0]), "label:Stick on A1. pin:external.zoom_voltage/zoom_voltage[null,0.6]")
}

func TestAUsersGroupKeepsItsName(t *testing.T) {
	var settings []string
	for i, path := range []string{"step.min", "model.kind", "labels.on"} {
		settings = append(settings, block(fmt.Sprintf("setting %q", path), `about = "Undocumented."`, fmt.Sprintf(`bits = "020.%d"`, i)))
	}
	model := block(`model "mine"`, `extends = "stc-hd133dv"`, block(`zone "dsp"`, settings...))
	c := only(model+camera("mine", "step { min = true }", "model { kind = false }", "labels { on = true }")).load(t, none)[0]
	expect(t, declared(c)+steps(c), "step.min=true model.kind=false labels.on=true")
}
