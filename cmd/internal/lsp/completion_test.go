package lsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

var neighbours = files{
	"profiles.hcl": `
profile "base" { model = "kp-fd30" }
profile "night" { extends = profile.base }
profile "hall 2" {}
variable "kind" { default = "dxc-990" }
variable "unset" {}
locals {
  rows = { for row in csvdecode(file("site.csv")) : row.name => row }
}`,
	"models.hcl": ownModel,
	"site.csv":   "name,Model,port\na,kp-fd30,sim://a\nb,stc-af56,sim://b\n",
}

const fromTable = "camera \"site\" {\n  for_each = local.rows\n  model = each.value.model\n  "

func TestCompletionOffers(t *testing.T) {
	e := newEditor(t, neighbours)
	for _, c := range []struct{ name, text, has, lacks string }{
		{"blocks", "‸", "camera profile variable locals policy line model", "image port"},
		{"blocks after a camera", hd133() + "pro‸", "profile", "image"},
		{"attributes and groups", hd133("‸"), "unit for_each labels step bank image exposure", "port title extends camera"},
		{"no bank where the model has none", camera("kp-fd30", "‸"), "title", "bank"},
		{"a profile's attributes", "profile \"p\" {\n  ‸\n}", "extends model image title", "port unit"},
		{"settings", hd133("image {", "  mirror = true", "  con‸", "}"), "contrast", "mirror port image"},
		{"settings on one line", hd133("image { ‸ }"), "contrast mirror", "mode"},
		{"any letter case", camera("KP-FD30", "Title { ‸ }"), "text", "contrast"},
		{"no actions among settings", camera("stc-af56", "lens { ‸ }"), "focus", "one_push_focus"},
		{"values", hd133("exposure { mode = ‸ }"), "auto fixed null", "var min"},
		{"values in quotes", hd133(`exposure { mode = "‸" }`), "auto fixed", "null"},
		{"values in a conditional", hd133(`exposure { mode = var.unset ? "auto" : "f‸" }`), "fixed", ""},
		{"booleans", hd133("image { mirror = t‸ }"), "true false try var", ""},
		{"the ends of a range", hd133("image { contrast = ‸ }"), "0 255", "true"},
		{"models", "camera \"c\" {\n  model = \"‸\"\n}", "stc-hd133dv dxc-990p mine", "base"},
		{"profiles", "camera \"c\" {\n  profile = ‸\n}", `profile.base profile.night`, "stc-af56"},
		{"profiles after the dot", "camera \"c\" {\n  profile = profile.‸\n}", "base night", "kind"},
		{"profiles in a list", "camera \"c\" {\n  profile = [\n    profile.base,\n    profile.n‸\n  ]\n}", "night", ""},
		{"profiles by name", "camera \"c\" {\n  profile = \"‸\"\n}", "base", "profile.base"},
		{"no profile extends itself", "profile \"p\" {\n  extends = profile.‸\n}", "base", "p"},
		{"variables", hd133("unit = var.‸"), "kind unset", "rows"},
		{"locals in a string", hd133(`unit = "A${local.‸}"`), "rows", "kind"},
		{"a table's columns", fromTable + "port = each.value.‸\n}", "name Model port", "key"},
		{"each", fromTable + "port = e‸\n}", "each unit element", ""},
		{"functions", "locals {\n  a = max(1, ‸)\n}", "sum csvdecode var", "each unit"},
		{"baud rates", hd133("baud = ‸"), "38400 9600", "115200"},
		{"banks", hd133(`bank "‸" {`, "}"), "0 27", "28"},
		{"groups in a bank", hd133(`bank "3" {`, "  ‸", "}"), "image", "link preset port step"},
		{"keys", hd133(`button "‸"`), "sw11 wb", "press"},
		{"the settings of a key", hd133(`button "a" { ‸ }`), "press hold", "reversed"},
		{"values of the declared mode", camera("dxc-990", "white_balance {", `  mode = "auto"`, "  red = ‸", "}"), "-10 10", "100"},
		{"values of any mode", camera("dxc-990", "white_balance { red = ‸ }"), "10 100", ""},
		{"the model of a profile", "camera \"c\" {\n  profile = profile.night\n  ‸\n}", "title", "mask"},
		{"the model of a list of profiles", "camera \"c\" {\n  profile = [profile[\"hall 2\"], \"base\"]\n  ‸\n}", "title", "mask"},
		{"the model of a variable", "camera \"c\" {\n  model = var.kind\n  ‸\n}", "target_color", "mask"},
		{"the models of a table", fromTable + "‸\n}", "title lens", "target_color blemish"},
		{"the model of a camera without instances", "camera \"c\" {\n  for_each = var.unset\n  profile = \"base\"\n  ‸\n}", "title", "mask"},
		{"the models that use a profile", "profile \"p\" {\n  ‸\n}\n" + camera("kp-fd30", "profile = profile.p"), "title", "mask"},
		{"a section's model", "profile \"p\" {\n  model \"kp-fd30\" {\n    ‸\n  }\n}", "title step", "mask extends"},
		{"a section's label", "profile \"p\" {\n  model \"‸\n}", "kp-fd30 mine", ""},
		{"a user's model", camera("mine", "step { size = ‸ }"), "fine coarse", ""},
		{"a user's group called step", camera("mine", "step { ‸ }"), "size", "prompt"},
		{"a step", hd133(`step "a" { ‸ }`), "prompt run reading min max", "size"},
		{"actions", camera("stc-af56", `step "a" { run = "‸" }`), "lens.one_push_focus", "lens.focus"},
		{"readings", camera("stc-af56", `step "a" {`, `  run = "external.zoom_voltage"`, "  reading = ‸", "}"), "zoom_voltage", ""},
		{"a line block", "line {\n  ‸\n}", "serial_pattern same_camera order", "port"},
		{"a line block's values", "line { same_camera = ‸ }", "warn fail", ""},
		{"a model block", "model \"m\" {\n  zone \"z\" {\n    setting \"a.b\" {\n      ‸\n    }\n  }\n}", "about bits variant", "zone"},
		{"what a model extends", "model \"m\" {\n  extends = \"‸\"\n}", "stc-af56 mine", "m base"},

		{"no closing braces", "camera \"c\" {\n  model = \"kp-fd30\"\n  title {\n    ‸", "text", "port"},
		{"no closing quote", hd133(`exposure { mode = "f‸`), "fixed", ""},
		{"no closing brace above", "profile \"p\" {\n  image {\n    mirror = true\n\n" + camera("kp-fd30", "‸"), "title unit", "mask"},
		{"no closing brace above, and no indentation", "profile \"p\" {\ncamera \"c\" {\nmodel = \"kp-fd30\"\ntitle {\n‸\n}\n}", "text", "unit"},
		{"a group left open before the model", "camera \"c\" {\n  gain {\n    ‸\n  model = \"stc-hd133dv\"\n}", "mode", "unit"},
		{"no closing bracket above", "camera \"c\" {\n  profile = [profile.base,\n  model = \"kp-fd30\"\n  ‸\n}", "title", "mask"},
		{"a broken local above", "locals {\n  a = 1 +\n  b = \"x\n}\ncamera \"c\" {\n  model = var.kind\n  ‸\n}", "target_color", "mask"},
		{"braces in comments and strings", hd133("# }", "/* { */", `unit = "}${"{"}"`, "labels = { a = <<E\n}\nE\n  }", "image { ‸ }"), "contrast", ""},
		{"a mark, CRLF and emoji", "\uFEFF" + strings.ReplaceAll(hd133(`/* 📷📷📷 é */ image { ‸}`), "\n", "\r\n"), "contrast", "unit"},
	} {
		got := labelsOf(e.complete(e.show("main.hcl", c.text)))
		for label := range strings.FieldsSeq(c.has) {
			if !slices.Contains(got, label) {
				t.Errorf("%s: %s is missing from %.200q", c.name, label, strings.Join(got, " "))
			}
		}
		for label := range strings.FieldsSeq(c.lacks) {
			if slices.Contains(got, label) {
				t.Errorf("%s: %s is offered", c.name, label)
			}
		}
	}
}

func TestCompletionIsSilentWhereNothingFits(t *testing.T) {
	e := newEditor(t, neighbours)
	for _, text := range []string{
		hd133("# ‸"), hd133("/* ‸ */"), hd133(`unit = "‸"`), hd133(`unit = "a" ‸`), hd133(`exposure { mode = "auto"‸ }`),
		hd133("imgae { ‸ }"), `camera "‸" {}`, hd133("image { contrast = 1.‸ }"), hd133("unit = <<E\n‸\nE"),
	} {
		if got := labelsOf(e.complete(e.show("main.hcl", text))); len(got) > 0 {
			t.Errorf("%q is offered %v", text, got)
		}
	}
}

func TestCompletionWrites(t *testing.T) {
	plain := newEditor(t, neighbours)
	withSnippets := startEditor(t, neighbours, Options{}, `{"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}}`)
	for _, c := range []struct {
		e                 *editor
		line, label, want string
	}{
		{plain, "image { /* 📷 */ con‸ }", "contrast", "image { /* 📷 */ contrast =  }"},
		{plain, "image { co‸ntrst = 1 }", "contrast", "image { contrast = 1 }"},
		{plain, "exposure { mode = f‸ }", "fixed", `exposure { mode = "fixed" }`},
		{plain, `exposure { mode = "a‸uto" }`, "fixed", `exposure { mode = "fixed" }`},
		{plain, `exposure { mode = "f‸ }`, "fixed", `exposure { mode = "fixed" }`},
		{plain, "profile = ‸", `profile["hall 2"]`, `profile = profile["hall 2"]`},
		{plain, "allow = ‸", "calibration", `allow = ["calibration"]`},
		{plain, `allow = ["‸"]`, "calibration", `allow = ["calibration"]`},
		{plain, "bank ‸", "3", `bank "3"`},
		{plain, "ima‸", "image", "image"},
		{withSnippets, "ima‸", "image", "image {\n\t$0\n}"},
		{withSnippets, "ba‸", "bank", "bank \"$1\" {\n\t$0\n}"},
		{withSnippets, "ima‸ { mirror = true }", "image", "image { mirror = true }"},
	} {
		items := c.e.complete(c.e.show("main.hcl", hd133(c.line)))
		i := slices.Index(labelsOf(items), c.label)
		if i < 0 {
			t.Errorf("%s: %s is not offered", c.line, c.label)
		} else if got := edited(c.e.texts[c.e.uri("main.hcl")], items[i].TextEdit); got != hd133(c.want) || strings.Contains(got, "$") != (items[i].InsertTextFormat == 2) {
			t.Errorf("%s became, in format %d:\n%s", c.line, items[i].InsertTextFormat, got)
		}
	}
}

func TestCompletionSaysWhichModelsHaveAGroup(t *testing.T) {
	e := newEditor(t, neighbours)
	details := map[string]string{}
	for _, item := range e.complete(e.show("main.hcl", fromTable+"‸\n}")) {
		details[item.Label] = item.Detail
	}
	if details["title"] != "group (only kp-fd30)" || details["gain"] != "group" {
		t.Errorf("title is %q and gain is %q", details["title"], details["gain"])
	}
}

func TestCompletionFollowsOtherBuffersAndFiles(t *testing.T) {
	e := newEditor(t, neighbours)
	at := e.show("main.hcl", "camera \"c\" {\n  profile = profile.fresh\n  ‸\n}")
	offers := func(label string) bool { return slices.Contains(labelsOf(e.complete(at)), label) }
	e.show("unsaved.hcl", `profile "fresh" { model = "kp-fd30" }`)
	if !offers("title") || offers("mask") {
		t.Error("the profile of a buffer that was never saved is not used")
	}
	e.close("unsaved.hcl")
	e.write("profiles.hcl", `profile "fresh" { model = "stc-af56" }`)
	if offers("title") || !offers("mask") {
		t.Error("the profile of a file that changed on disk is not used")
	}
}

func TestCompletionUsesTheCommandLine(t *testing.T) {
	e := startEditor(t, files{"lib/models.hcl": ownModel},
		Options{Config: config.Options{ModelFiles: []string{"lib"}, Vars: map[string]string{"kind": "mine"}}}, `{}`)
	at := e.show("main.hcl", "variable \"kind\" {}\ncamera \"c\" {\n  model = var.kind\n  step { ‸ }\n}")
	if got := labelsOf(e.complete(at)); !slices.Equal(got, []string{"size"}) {
		t.Errorf("got %v", got)
	}
}

// Whatever is offered for a setting, the setting takes, and every setting is offered.
func TestEverySettingIsOfferedWithValuesThatItTakes(t *testing.T) {
	e := newEditor(t, nil)
	for _, m := range builtinModels() {
		seen := map[settingPath]bool{}
		for _, s := range m.Settings {
			path := splitPath(s.Path)
			header := path.group
			if path.key != "" {
				header += ` "` + path.key + `"`
			}
			if path.key = ""; seen[path] {
				continue
			}
			seen[path] = true
			if !slices.Contains(labelsOf(e.complete(e.show("untitled:1", camera(m.Name, header+" { ‸ }")))), path.name) {
				t.Errorf("%s of the %s is not offered", s.Path, m.Name)
			}
			values := labelsOf(e.complete(e.show("untitled:1", camera(m.Name, header+" { "+path.name+` = "‸" }`))))
			if len(values) == 0 && !s.IsText() {
				t.Errorf("%s of the %s has no values", s.Path, m.Name)
			}
			for _, value := range values {
				if _, err := s.Encode(schema.Text(value), nil); err != nil {
					t.Errorf("%s is offered: %v", value, err)
				}
			}
		}
	}
}
