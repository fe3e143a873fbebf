package lsp

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/engine/config"
)

func TestDiagnosticsCoverWhatIsWrong(t *testing.T) {
	e := newEditor(t, nil)
	for _, c := range []struct {
		text, covers, says string
		severity           int
	}{
		{hd133("image { contrast = 999 }"), "contrast = 999", "image.contrast is out of range. The stc-hd133dv takes 0 to 255", severityError},
		{hd133(`/* 📷 é e` + "\u0301" + ` */ image { contrst = "📷" }`), `contrst = "📷"`, `Did you mean "image.contrast"?`, severityError},
		{hd133("image {", "  contrast = max(", "    300,", "  )", "}"), "contrast = max(\n      300,\n    )", "out of range", severityError},
		{hd133(`step "a" {}`), `step "a"`, "this step is empty", severityWarning},
		{hd133("baud ="), "baud =", "expression", severityError},
		{hd133(`unit = "A1`), `unit = "A1`, "this string is not closed", severityError},
		{`camra "x" {}`, "camra", "no block type", severityError},
	} {
		for _, saved := range []*strings.Replacer{strings.NewReplacer(), strings.NewReplacer("\n", "\r\n", "cam", "\uFEFFcam")} {
			text := saved.Replace(c.text)
			e.show("main.hcl", text)
			got := e.diagnostics("main.hcl")
			if !says(c.says)(got) || got[0].Severity != c.severity || strings.ReplaceAll(covered(text, got[0].Range), "\r", "") != c.covers {
				t.Errorf("%q gives %+v", text, got)
			}
		}
	}
}

func TestNoErrorForWhatOnlyARunGives(t *testing.T) {
	e := newEditor(t, files{"units.csv": "serial,title\nA1,GATE\n"})
	e.show("main.hcl", `
variable "port" {}
variable "model" {}
variable "nests" { type = set(string) }
variable "level" {
  type = number
  validation {
    condition     = var.level > 0
    error_message = "Too low."
  }
}
locals {
  units = { for row in csvdecode(file("units.csv")) : row.serial => row }
}
profile "shared" {
  gain { mode = "auto" }
}
camera "station" {
  model = "kp-fd30"
  port  = var.port
  title { text = local.units[unit.serial].title }
}
camera "nest" {
  for_each = var.nests
  model    = var.model
  profile  = profile.shared
  port     = each.key
  image { contrast = var.level }
}
line { order = ["station", "top"] }
`)
	if got := e.diagnostics("main.hcl"); len(got) > 0 {
		t.Errorf("got %+v", got)
	}
}

func TestExamplesHaveNoErrors(t *testing.T) {
	e := newEditor(t, nil)
	paths, _ := filepath.Glob("../../../examples/*/*.hcl")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		d := readDocument(absolute(path))
		e.show(d.uri, d.text)
		if got := e.diagnostics(d.uri); slices.ContainsFunc(got, func(d diagnostic) bool { return d.Severity == severityError }) {
			t.Errorf("%s has %+v", path, got)
		}
		e.close(d.uri)
	}
}

func TestDiagnosticsFollowBuffersAcrossAFolder(t *testing.T) {
	const base = `profile "base" {}`
	e := newEditor(t, files{"cameras.hcl": hd133("profile = profile.base"), "profiles.hcl": base, "other/main.hcl": "broken {"})
	e.show("profiles.hcl", `profile "renamed" {}`)
	e.await("cameras.hcl", says("there is no profile.base"))
	e.show("never saved.hcl", base)
	e.await("cameras.hcl", isEmpty)
	e.close("profiles.hcl") // the file on disk counts again
	e.await("profiles.hcl", says("declared twice"))
	e.close("never saved.hcl")
	e.await("profiles.hcl", isEmpty)
	e.mu.Lock()
	defer e.mu.Unlock()
	if got, published := e.published[e.uri("other/main.hcl")]; published {
		t.Errorf("another folder got %+v", got)
	}
}

func TestAClosedFileInAnotherEncodingGetsTheRightRange(t *testing.T) {
	text := hd133("/* é */ baud = 1")
	e := newEditor(t, files{"old.hcl": strings.NewReplacer("é", "\xe9", "\n", "\r\n").Replace(text)})
	e.show("new.hcl", "")
	if got := covered(text, e.await("old.hcl", says("baud"))[0].Range); got != "baud = 1" {
		t.Errorf("it covers %q", got)
	}
}

func TestDiagnosticsFollowTables(t *testing.T) {
	e := startEditor(t, files{"level.csv": "level\n999\n"}, Options{}, `{"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}`)
	e.show("main.hcl", hd133(`image { contrast = csvdecode(file("level.csv"))[0].level }`))
	e.await("main.hcl", says("out of range"))
	e.write("level.csv", "level\n99\n")
	e.notify("workspace/didChangeWatchedFiles", struct{}{})
	e.await("main.hcl", isEmpty)
	e.show("level.csv", "level\n-1\n")
	e.await("main.hcl", says("out of range"))
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.requests) != 1 || !strings.Contains(e.requests[0], "didChangeWatchedFiles") {
		t.Errorf("the server has asked for %q", e.requests)
	}
	if got, published := e.published[e.uri("level.csv")]; published {
		t.Errorf("the table got %+v", got)
	}
}

func TestFilesOutsideAConfigurationStandAlone(t *testing.T) {
	e := newEditor(t, files{"main.hcl": hd133()})
	for _, name := range []string{"untitled:Untitled-1", ".draft.hcl", "no such folder/main.hcl"} {
		e.show(name, hd133("baud = 1"))
		e.await(name, says("baud cannot be 1"))
	}
	e.write("no such folder/more.hcl", hd133())
	e.notify("textDocument/didSave", e.document("no such folder/main.hcl"))
	e.await("no such folder/more.hcl", says("declared twice"))
}

func TestAnErrorWithoutAPlaceIsShownOnTheFirstLine(t *testing.T) {
	e := startEditor(t, nil, Options{Config: config.Options{VarFiles: []string{"missing.vars"}}}, `{}`)
	e.show("main.hcl", hd133())
	if got := covered(hd133(), e.await("main.hcl", says("missing.vars"))[0].Range); got != `camera "left" {` {
		t.Errorf("it covers %q", got)
	}
}

func TestChangesOfRangesAddUp(t *testing.T) {
	e := newEditor(t, nil)
	e.show("main.hcl", strings.ReplaceAll(hd133(`unit = "📷📷"`), "\n", "\r\n"))
	e.change("main.hcl",
		contentChange{&textRange{position{3, 12}, position{3, 15}}, "\"\r\n  baud = 96"},
		contentChange{&textRange{position{4, 99}, position{4, 99}}, "1"})
	got := e.await("main.hcl", says("baud cannot be 961"))
	if want := (textRange{position{4, 2}, position{4, 12}}); got[0].Range != want {
		t.Errorf("it is at %v", got[0].Range)
	}
}

// fixes asks for those of all of main.hcl.
func (e *editor) fixes() []codeAction {
	const name = "main.hcl"
	e.t.Helper()
	params := codeActionParams{documentParams: e.document(name), Range: textRange{End: endOf(e.texts[e.uri(name)])}}
	var actions []codeAction
	e.call("textDocument/codeAction", params, &actions)
	return actions
}

func TestQuickFixes(t *testing.T) {
	e := newEditor(t, files{"other.hcl": "profile \"night\" {}\nvariable \"level\" { default = 1 }\nlocals { fixd = \"fixd\" }\n"})
	for _, c := range []struct{ text, wrong, right string }{
		{hd133("/* 📷 */ image { contrst = 1 }"), "contrst", "contrast"},
		{hd133("imgae { contrast = 1 }"), "imgae", "image"},
		{hd133("imgae { contrst = 1 }"), "imgae { contrst", "image { contrast"},
		{"profile \"unused\" {\n  image { contrst = 1 }\n  model = \"stc-hd133dv\"\n}", "contrst", "contrast"},
		{"profile \"unused\" {\n  imgae { contrst = 1 }\n}", "imgae { contrst", "image { contrast"},
		{"profile \"unused\" {\n  exposure { mode = \"fixd\" }\n}", "fixd", "fixed"},
		{hd133(`button "sw1" { press = "menu" }`), "sw1", "sw11"},
		{hd133(`exposure { time = "4,17ms" }`), "4,17ms", "4.17ms"},
		{hd133(`exposure { mode = "fixd" }`), `"fixd"`, `"fixed"`},
		{hd133(`exposure { mode = true ? "fixd" : "auto" }`), `"fixd"`, `"fixed"`},
		{hd133(`exposure { mode = fixed }`), "fixed", `"fixed"`},
		{hd133(`exposure { mode = “fixed” }`), "“fixed”", `"fixed"`},
		{hd133(`image { contrast = 010 }`), "", ""}, // the message leaves the choice to the reader
		{hd133(`exposure { mode = local.fixd }`), "", ""},
		{hd133("image { contrast = 999 }"), "", ""},
		{camera("stc-hd133"), "stc-hd133", "stc-hd133dv"},
		{hd133("profile = profile.nigth"), "nigth", "night"},
		{hd133(`profile = ["night", "nigth"]`), "nigth", "night"},
		{hd133("image { contrast = var.levl }"), "levl", "level"},
		{hd133("image { contrast = flor(1.5) }"), "flor", "floor"},
		{hd133("persst = true"), "persst", "persist"},
		{hd133(`step "a" { promt = "x" }`), "promt", "prompt"},
		{camera("stc-af56", `step "a" { run = "lens.one_push_focs" }`), "focs", "focus"},
		{strings.Replace(hd133(), "camera", "camra", 1), "camra", "camera"},
	} {
		e.show("main.hcl", c.text)
		actions := e.fixes()
		if len(actions) != min(len(c.wrong), 1) {
			t.Errorf("%s has the fixes %+v for %+v", c.text, actions, e.diagnostics("main.hcl"))
		} else if len(actions) == 1 {
			got := edited(c.text, actions[0].Edit.Changes[e.uri("main.hcl")]...)
			if got != strings.Replace(c.text, c.wrong, c.right, 1) {
				t.Errorf("%s became %s", c.text, got)
			}
			e.show("main.hcl", got)
			e.await("main.hcl", isEmpty)
		}
	}
}

func TestAQuickFixForEachNeighbourOnTheList(t *testing.T) {
	e := newEditor(t, nil)
	text := hd133("video { frame_rate = 55Hz }")
	e.show("main.hcl", text)
	var got []string
	for _, action := range e.fixes() {
		got = append(got, edited(text, action.Edit.Changes[e.uri("main.hcl")]...))
	}
	if want := []string{hd133(`video { frame_rate = "50Hz" }`), hd133(`video { frame_rate = "59.94Hz" }`)}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAQuickFixMovesASettingOutOfAGroupThatIsRightForOthers(t *testing.T) {
	e := newEditor(t, nil)
	crlf := strings.NewReplacer("\n", "\r\n")
	text := crlf.Replace(camera("mine", "stop {", "  size = 1 # mine", "  go   = true", "}") +
		strings.Replace(ownModel, "    setting", "    setting \"stop.go\" {\n about = \"Go.\"\n bits = \"020.2\"\n}\n setting", 1))
	e.show("main.hcl", text)
	got := edited(text, e.fixes()[0].Edit.Changes[e.uri("main.hcl")]...)
	if want := crlf.Replace(camera("mine", "stop {", "  go   = true", "}", "step {", "  size = 1 # mine", "}")); !strings.HasPrefix(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestQuickFixesAreForTheLineAndDoNotWaitForACheck(t *testing.T) {
	e := startEditor(t, nil, Options{Pause: time.Hour}, `{}`)
	at := e.show("main.hcl", hd133("persst = true", "‸image { contrst = 1 }"))
	var actions []codeAction
	e.call("textDocument/codeAction", codeActionParams{documentParams: at.documentParams, Range: textRange{at.Position, at.Position}}, &actions)
	if len(actions) != 1 || actions[0].Title != `Change to "image.contrast"` {
		t.Errorf("got %+v", actions)
	}
}
