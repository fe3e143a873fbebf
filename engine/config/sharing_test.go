package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

// sharing returns a profile p, and a camera of each model that uses it and has some more lines.
func sharing(profile string, models []string, lines ...string) string {
	text := block(`profile "p"`, profile)
	for i, model := range models {
		text += block(fmt.Sprintf(`camera "c%d"`, i), append([]string{
			fmt.Sprintf("port = \"sim://%d\"\nmodel = %q\nprofile = profile.p\npersist = false", i, model)}, lines...)...)
	}
	return text
}

func TestNullExemptsFromWhatTheModelLacks(t *testing.T) {
	const zoom, noZoom, mirror = "lens { zoom = 100 }\n", "lens { zoom = null }", "image { mirror = true }\n"
	inBank := func(line string) string { return block(`bank "1"`, line) }
	hd := []string{"stc-hd133dv"}
	for _, text := range []string{
		sharing(zoom+mirror, hd, noZoom),
		sharing(mirror, hd, noZoom),
		sharing(zoom+mirror+block(`model "stc-hd133dv"`, noZoom), hd),
		sharing("extends = profile.base\n"+noZoom, hd) + block(`profile "base"`, zoom+mirror),
		sharing(mirror+inBank("image { contrast = 1 }"), []string{"ss-11rm"}, inBank("image { contrast = null }")),
	} {
		expect(t, declared(only(text).load(t, none)[0]), "image.mirror=true")
	}
	expectRefusals(t, map[string]string{
		`Did you mean "image.contrast"?`:           hd133("image { contrst = null }"),
		"the stc-hd133dv has no setting lens.zoom": sharing(zoom, hd, "lens { focus = null }"),
		`as in model "stc-af56" {`:                 sharing(zoom, []string{"stc-hd133dv", "stc-af56"}),
		"has no setting lens.focus":                block(`profile "unused"`, `model = "stc-hd133dv"`, "lens { focus = 100 }"),
	})
}

func TestOneTableServesTwoModels(t *testing.T) {
	cameras := files{"t.csv": "name,model,zoom,title\na,stc-af56,100,\nb,kp-fd30,,GATE\n", "main.hcl": block(`camera "site"`,
		`for_each = { for row in csvdecode(file("t.csv")) : row.name => row }`, "model = each.value.model", `port = "sim://${each.key}"`,
		`lens { zoom = each.value.zoom != "" ? each.value.zoom : null }`, `title { text = try(coalesce(each.value.title), null) }`)}.load(t, none)
	expect(t, declared(cameras[0])+" | "+declared(cameras[1]), `lens.zoom="100" | title.text="GATE"`)
}

func TestSharedNumbersAndUnusedProfilesGiveWarnings(t *testing.T) {
	const af, hd, dxc, ss, kp = "stc-af56", "stc-hd133dv", "dxc-990", "ss-11rm", "kp-fd30"
	const focus = "lens { focus = 200 }\n"
	for text, want := range map[string]string{
		sharing(focus, []string{af, dxc}):                                 "lens.focus = 200 does not mean the same",
		sharing("exposure { speed = 8 }", []string{hd, ss}):               "exposure.speed = 8 does not",
		sharing(`image { pedestal = "13" }`, []string{hd, kp}):            "by default 128",
		sharing("image { pedestal = raw(5) }", []string{ss, kp}):          "by default 13",
		sharing(focus, []string{af, "stc-af66"}):                          "",
		sharing("image { contrast = 140 }", []string{af, hd}):             "",
		sharing(`exposure { time = "1/250s" }`, []string{af, hd}):         "",
		sharing(focus+block(`model "dxc-990"`, focus), []string{af, dxc}): "",

		sharing("imgae { contrst = 9999 }", nil):  `no model has the setting imgae.contrst. Did you mean "image.contrast"?`,
		sharing("image { contrast = 9999 }", nil): "no model takes image.contrast = 9999",
		sharing("image { pedestal = 200 }", nil):  "",
	} {
		var got []string
		for _, w := range only(text).config(t).Warnings {
			got = append(got, w.Summary+". "+w.Detail)
		}
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q, for\n%s", got, want, text)
		}
	}
}

func TestOptionalAttributes(t *testing.T) {
	text := block(`variable "v"`, "type = map(object({ contrast = optional(number, 140), mirror = optional(bool), on = optional(list(string), []) }))") +
		hd133(block("image", "contrast = var.v.a.contrast", "mirror = var.v.a.mirror"))
	for value, want := range map[string]string{
		"{ a = {} }": "image.contrast=140", `{ a = { contrast = null, mirror = true }, b = { contrast = 1 } }`: "image.contrast=140 image.mirror=true",
		`{ a = { contrast = "7" }, b = { on = ["x"] } }`: "image.contrast=7",
	} {
		expect(t, declared(only(text).load(t, config.Options{Vars: map[string]string{"v": value}})[0]), want)
	}
	expectOne(t, only(text).refusal(t, config.Options{Vars: map[string]string{"v": "{ a = { contrst = 7 } }"}}), `no attribute "contrst"`)
}

func TestDefaultsOfOptionalAttributesAreMetered(t *testing.T) {
	const ten = "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]"
	expr := "1"
	for range 9 {
		expr = "[for a in " + ten + " : " + expr + "]"
	}
	if refusal := only(block(`variable "v"`, "default = {}", "type = object({ a = optional(any, "+expr+") })")).refusal(t, none); !strings.Contains(refusal.Error(), "expands too far") {
		t.Error(refusal)
	}
}

func TestValidationOfVariables(t *testing.T) {
	variable := func(lines ...string) string {
		return block(`variable "v"`, "type = number", "default = 60", block("validation", lines...))
	}
	text := variable("condition = contains(local.mains, var.v)", `error_message = "No mains has ${var.v} Hz."`) + "locals { mains = [50, 60] }"
	only(text).load(t, none)
	expectOne(t, only(text).refusal(t, config.Options{Vars: map[string]string{"v": "55"}}), "var.v cannot be 55", "No mains has 55 Hz.")
	expectOne(t, only(text).refusal(t, config.Options{Vars: map[string]string{"v": "x"}}), "not a valid number")
	expectRefusals(t, map[string]string{
		"needs a condition and an error_message": variable("condition = true"),
		`Did you mean "error_message"?`:          variable("condition = true", `error_mesage = "x"`),
		"the condition is null":                  variable("condition = null", `error_message = "x"`),
		`Did you mean "validation"?`:             block(`variable "v"`, "default = 1", "validaton {}"),
	})
}
