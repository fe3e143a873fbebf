package lsp

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"
)

func TestHover(t *testing.T) {
	e := newEditor(t, neighbours)
	for _, c := range []struct{ text, covers, says string }{
		{hd133("image { con‸trast = 1 }"), "contrast", "image.contrast of the stc-hd133dv|Takes: 0 to 255|Default: 128"},
		{hd133(`exposure { mode = ‸"auto" }`), `"auto"`, `Takes: "fixed" or "auto"`},
		{camera("ss-11rm", `video { ‸standard = "pal"`), "standard", "TV system (NTPAL)"},
		{hd133("ima‸ge {}"), "image", "Settings:|contrast"},
		{hd133("persi‸st = true"), "persist", "no EEPROM is written"},
		{"cam‸era \"c\" {}", "camera", "One camera"},
		{camera("kp-‸fd30"), `"kp-fd30"`, "Hitachi KP-FD30"},
		{hd133("profile = profile.ni‸ght"), "night", `profile "night" { extends = profile.base }`},
		{hd133("unit = v‸ar.kind"), "var", `default = "dxc-990"`},
		{camera("stc-af56", `step "a" { run = "external.zoom‸_voltage" }`), `"external.zoom_voltage"`, "Measures: zoom_voltage in V"},
		{"profile \"p\" {\n  lens { fo‸cus = 1 }\n}", "focus", "of the dxc-990, dxc-990p|of the stc-af56, stc-af66"},
		{hd133("image { con‸trst = 1 }"), "", ""},
		{hd133("# ima‸ge"), "", ""},
	} {
		var got *hover
		e.call("textDocument/hover", e.show("main.hcl", c.text), &got)
		if (got == nil) != (c.says == "") {
			t.Errorf("%s gives %+v", c.text, got)
		} else if got != nil {
			for part := range strings.SplitSeq(c.says, "|") {
				if !strings.Contains(got.Contents.Value, part) || got.Contents.Kind != "plaintext" || covered(e.texts[e.uri("main.hcl")], got.Range) != c.covers {
					t.Errorf("%s gives %+v at %v", c.text, got.Contents, got.Range)
				}
			}
		}
	}
}

func TestAUsersTextIsNoMarkdown(t *testing.T) {
	e := startEditor(t, neighbours, Options{}, `{"textDocument": {"hover": {"contentFormat": ["markdown", "plaintext"]}}}`)
	for text, want := range map[string]string{
		camera("mine", "step { si‸ze = 1 }"):         "**step.size** of the mine\n\nMade \\*up\\* \\<b>for\\</b> [a\\](test) (STEPSZ).\n\n**Takes:** \"fine\" or \"coarse\"",
		"locals {\n  a = \"```\"\n  b = local.‸a\n}": "````hcl\na = \"```\"\n````",
	} {
		var got hover
		if e.call("textDocument/hover", e.show("main.hcl", text), &got); *got.Contents != (markup{"markdown", want}) {
			t.Errorf("got %q", got.Contents)
		}
	}
}

func places(locations []location) (all []string) {
	for _, l := range locations {
		all = append(all, fmt.Sprintf("%s:%d:%d-%d", path.Base(l.URI), l.Range.Start.Line, l.Range.Start.Character, l.Range.End.Character))
	}
	return all
}

func TestDefinition(t *testing.T) {
	e := newEditor(t, neighbours)
	e.show("unsaved.hcl", `/* 📷 */ profile "fresh" {`)
	for text, want := range map[string]string{
		hd133("profile = profile.ni‸ght"):         "profiles.hcl:2:8-15",
		hd133("profile = ‸profile.night"):         "profiles.hcl:2:8-15",
		hd133(`profile = ["base", ‸"night"]`):     "profiles.hcl:2:8-15",
		hd133(`profile = profile["hall‸ 2"]`):     "profiles.hcl:3:8-16",
		hd133("profile = profile.fresh‸"):         "unsaved.hcl:0:17-24",
		`profile "p" { extends = profile.‸base }`: "profiles.hcl:1:8-14",
		hd133(`unit = "A${var.ki‸nd}"`):           "profiles.hcl:4:9-15",
		hd133("unit = local.ro‸ws.a.name"):        "profiles.hcl:7:2-6",
		camera("MI‸NE"):                           "models.hcl:0:6-12",
		hd133(`unit = file("site‸.csv")`):         "site.csv:0:0-0",
		hd133("unit = each.value.var.ki‸nd"):      "",
		hd133(`unit = "ni‸ght"`):                  "",
		hd133("profile = profile.Ni‸ght"):         "",
		camera("kp-‸fd30", "profile = profile.x"): "",
	} {
		var got []location
		if e.call("textDocument/definition", e.show("main.hcl", text), &got); strings.Join(places(got), " ") != want {
			t.Errorf("%s leads to %v, want %s", text, places(got), want)
		}
	}
}

func TestReferences(t *testing.T) {
	e := newEditor(t, neighbours)
	e.show("main.hcl", hd133(`profile = ["base"]`, `unit = "base" # profile.base`))
	params := referenceParams{positionParams: e.show("profiles.hcl", strings.Replace(neighbours["profiles.hcl"], "base", "ba‸se", 1))}
	var got []location
	e.call("textDocument/references", params, &got)
	if want := []string{"main.hcl:3:13-19", "profiles.hcl:2:36-40"}; !slices.Equal(places(got), want) {
		t.Errorf("got %v", places(got))
	}
	params.Context.IncludeDeclaration = true
	if e.call("textDocument/references", params, &got); len(got) != 3 {
		t.Errorf("with the declaration: %v", places(got))
	}
}

func TestSymbols(t *testing.T) {
	e := newEditor(t, nil)
	e.show("main.hcl", "profile \"p\" {\n"+hd133()+"locals { a = 1 }\npolicy {}")
	var got []symbol
	var names []string
	e.call("textDocument/documentSymbol", e.document("main.hcl"), &got)
	for _, s := range got {
		names = append(names, fmt.Sprint(s.Name, " ", s.Location.Range.Start.Line, "-", s.Location.Range.End.Line))
	}
	if want := []string{"profile p 0-0", "camera left 1-5", "local a 6-6"}; !slices.Equal(names, want) {
		t.Errorf("got %q", names)
	}
}

func TestFormatting(t *testing.T) {
	e := newEditor(t, nil)
	for text, want := range map[string]string{
		"locals{\na=\"📷\"\nlong=1/240s # é\n}":         "locals {\n  a    = \"📷\"\n  long = 1/240s # é\n}",
		"\uFEFFlocals{\r\n\ta=0x1F\r\n}\r\n":           "\uFEFFlocals {\r\n  a = 0x1F\r\n}\r\n",
		"locals {\n a = <<E\n   kept  as=is\nE\n}\n  ": "locals {\n  a = <<E\n   kept  as=is\nE\n}\n  ",
		"locals {\na=\n": "locals {\na=\n",
		"":               "",
	} {
		e.show("main.hcl", text)
		var edits []textEdit
		if e.call("textDocument/formatting", e.document("main.hcl"), &edits); edited(text, edits...) != want || text == want && len(edits) > 0 {
			t.Errorf("%q became %q", text, edited(text, edits...))
		}
	}
}
