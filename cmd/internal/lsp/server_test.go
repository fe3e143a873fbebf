package lsp

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

func framed(messages ...string) (input string) {
	for _, m := range messages {
		input += fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(m), m)
	}
	return input
}

func TestLifeOfAConnection(t *testing.T) {
	const (
		initialize = `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}`
		shutdown   = `{"jsonrpc":"2.0","id":"s","method":"shutdown"}`
		exit       = `{"jsonrpc":"2.0","method":"exit"}`
		hover      = `{"jsonrpc":"2.0","id":2,"method":"textDocument/hover","params":{"textDocument":{"uri":"file:///not/open.hcl"}}}`
	)
	outcome := regexp.MustCompile(`"code":-\d+|"result":null|"capabilities"`)
	for _, c := range []struct{ name, input, answers, failure string }{
		{"in order", framed(initialize, hover, shutdown, exit), `"capabilities" "result":null "result":null`, ""},
		{"too early and too late", framed(hover, initialize, shutdown, hover, exit), `"code":-32002 "capabilities" "result":null "code":-32600`, ""},
		{"exit alone", framed(initialize, exit), `"capabilities"`, "without shutdown"},
		{"the editor goes away", framed(initialize), `"capabilities"`, ""},
		{"unknown methods", framed(initialize, `{"method":"$/cancelRequest"}`, `{"id":3,"method":"textDocument/rename"}`), `"capabilities" "code":-32601`, ""},
		{"wrong parameters", framed(initialize, `{"id":3,"method":"textDocument/hover","params":{"position":"x"}}`), `"capabilities" "code":-32602`, ""},
		{"wrong messages", framed(`{"id":`, "", "[]", "null", "{}", initialize), `"code":-32700 "code":-32700 "code":-32600 "code":-32600 "code":-32600 "capabilities"`, ""},
		{"other headers", "Content-Type: application/vscode-jsonrpc\n" + strings.ToLower(framed(initialize+"\n")), `"capabilities"`, ""},
		{"no header", initialize + "\n", "", "a message starts with Content-Length"},
		{"a huge length", "Content-Length: 99999999999\r\n\r\n", "", "at most 64 MiB"},
		{"a cut message", framed(initialize)[:40], "", "unexpected EOF"},
	} {
		var out bytes.Buffer
		err := Serve(t.Context(), strings.NewReader(c.input), &out, Options{Log: io.Discard})
		if got := strings.Join(outcome.FindAllString(out.String(), -1), " "); got != c.answers {
			t.Errorf("%s: the answers are %s", c.name, out.String())
		}
		if (err == nil) != (c.failure == "") || err != nil && !strings.Contains(err.Error(), c.failure) {
			t.Errorf("%s: it ends with %v", c.name, err)
		}
	}
}

func TestURIs(t *testing.T) {
	for _, c := range []struct {
		windows          bool
		uri, path, again string
	}{
		{false, "file:///site/Halle%202/gr%C3%BCn%23.hcl", "/site/Halle 2/grün#.hcl", ""},
		{false, "file://localhost/a+b/100%/x.hcl", "/a+b/100%/x.hcl", "file:///a+b/100%25/x.hcl"},
		{false, "file:/c:/x.hcl", "/c:/x.hcl", "file:///c:/x.hcl"},
		{true, "file:///c%3A/My%20Site/x.hcl", `C:\My Site\x.hcl`, "file:///C:/My%20Site/x.hcl"},
		{true, "file:///C:/x.hcl", `C:\x.hcl`, ""},
		{true, "file://C:/x.hcl", `C:\x.hcl`, "file:///C:/x.hcl"},
		{true, "file://server/share/x.hcl", `\\server\share\x.hcl`, ""},
		{true, "file:////server/share/x.hcl", `\\server\share\x.hcl`, "file://server/share/x.hcl"},
	} {
		if c.again == "" {
			c.again = c.uri
		}
		if got, ok := pathOf(c.uri, c.windows); !ok || got != c.path || uriOf(got, c.windows) != c.again {
			t.Errorf("%s is %s, and that is %s", c.uri, got, uriOf(got, c.windows))
		}
	}
	for _, uri := range []string{"untitled:Untitled-1", "git:/x.hcl?ref", "file://server/x.hcl", ""} {
		if got, ok := pathOf(uri, false); ok {
			t.Errorf("%s is the file %s", uri, got)
		}
	}
}

func TestABufferKeepsTheEditorsSpellingOfItsURI(t *testing.T) {
	e := newEditor(t, files{"a+b.hcl": hd133()})
	uri := strings.Replace(e.uri("a+b.hcl"), "a+b", "a%2Bb", 1)
	e.show(uri, hd133("baud = 1"))
	e.await(uri, says("baud cannot be 1"))
}

// The keywords are listed here and in the packages that read them. An unknown
// attribute or block makes package config name all that it takes.
func TestKeywordsAreThoseOfTheLanguage(t *testing.T) {
	choices := regexp.MustCompile(`(?:It takes|holds these blocks:) ([a-z_, ]+)\.`)
	for in, text := range map[role]string{
		fileBlock: "zzzzzzzz {}", cameraBlock: hd133("zzzzzzzz = 1"), profileBlock: `profile "p" { zzzzzzzz = 1 }`,
		stepBlock: hd133(`step "s" { zzzzzzzz = 1 }`), policyBlock: "policy { zzzzzzzz = 1 }", lineBlock: "line { zzzzzzzz = 1 }",
		variableBlock: `variable "v" { zzzzzzzz = 1 }`, validationBlock: "variable \"v\" {\nvalidation { zzzzzzzz = 1 }\n}",
	} {
		match := choices.FindStringSubmatch(fmt.Sprint(config.Overlay{"x.hcl": []byte(text)}.Check("x.hcl", config.Options{})))
		if match == nil {
			t.Errorf("%s has no list of choices", text)
			continue
		}
		names, count := strings.Split(match[1], ", "), 0
		for _, name := range names {
			if _, ok := findKeyword(in, name, in == fileBlock); !ok {
				t.Errorf("%s is missing beside %s", name, text)
			}
		}
		for _, k := range keywords[in] {
			if (k.opens != unknownBlock) == (in == fileBlock) {
				count++
			}
		}
		if count != len(names) {
			t.Errorf("%d keywords stand for %v", count, names)
		}
	}
}

func TestKeywordsOfAModelAreAccepted(t *testing.T) {
	var body func(role) string
	body = func(in role) (text string) {
		for _, k := range keywords[in] {
			switch {
			case k.name == "extends":
			case k.opens == unknownBlock:
				text += k.name + " = null\n"
			case k.labelled:
				text += k.name + " \"x\" {\n" + body(k.opens) + "}\n"
			default:
				text += k.name + " {\n" + body(k.opens) + "}\n"
			}
		}
		return text
	}
	_, err := config.Overlay{"x.hcl": []byte("model \"m\" {\n" + body(modelBlock) + "zzzzzzzz = 1\n}")}.LoadModels("x.hcl")
	if got := regexp.MustCompile(`named "\w+"|type "\w+"`).FindAllString(fmt.Sprint(err), -1); len(got) != 1 || got[0] != `named "zzzzzzzz"` {
		t.Errorf("the refused names are %v", got)
	}
}

// No text and no position may make a request fail, and every edit must fit the text.
func TestDamagedFiles(t *testing.T) {
	sample := []rune(neighbours["profiles.hcl"] + "\n" + ownModel + fromTable + "profile = [profile.base, \"x\"] # 📷\n" +
		"  bank \"1\" {\n    image { contrst = \"a${var.kind}\" }\n  }\n  step \"s\" { run = <<E\n%{ if true }x%{ endif }\nE\n  }\n}\n")
	signs := []rune("{}[]()\"\n.=$/*#<\\ 📷\uFEFF")
	e, random := newEditor(t, files{"site.csv": neighbours["site.csv"]}), rand.New(rand.NewPCG(1, 2))
	for range 150 {
		text := append([]rune{}, sample[:len(sample)-random.IntN(2)*random.IntN(len(sample))]...)
		for range random.IntN(4) {
			text[random.IntN(len(text))] = signs[random.IntN(len(signs))]
		}
		e.show("main.hcl", string(text))
		for _, d := range e.diagnostics("main.hcl") {
			covered(string(text), d.Range)
		}
		for _, action := range e.fixes() {
			edited(string(text), action.Edit.Changes[e.uri("main.hcl")]...)
		}
		e.call("textDocument/formatting", e.document("main.hcl"), nil)
		for range 4 {
			at := positionParams{e.document("main.hcl"), endOf(string(text[:random.IntN(len(text)+1)]))}
			for _, method := range []string{"hover", "definition", "references"} {
				e.call("textDocument/"+method, at, nil)
			}
			for _, item := range e.complete(at) {
				r := item.TextEdit.Range
				if r.Start.Line != at.Position.Line || r.End.Line != r.Start.Line || r.Start.Character > at.Position.Character || r.End.Character < at.Position.Character {
					t.Fatalf("at %v of %q, an item replaces %v", at.Position, string(text), r)
				}
			}
		}
	}
}
