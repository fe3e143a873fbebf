package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?s)```(hcl|console)\n(.*?)```")
	escapeCode  = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")
	pageLink    = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

// TestThePagesExamplesRun saves each hcl block under the name in its first
// line, and runs each console block on a terminal.
func TestThePagesExamplesRun(t *testing.T) {
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			b := newBench(t)
			text, err := os.ReadFile(filepath.Join("../..", page))
			if err == nil {
				err = os.CopyFS(filepath.Join(b.dir, "examples"), os.DirFS("../../examples"))
			}
			blocks := fencedBlock.FindAllStringSubmatch(string(text), -1)
			if err != nil || len(blocks) == 0 {
				t.Fatal("no examples", err)
			}
			for _, block := range blocks {
				if block[1] == "console" {
					for _, session := range strings.Split("\n"+block[2], "\n$ ")[1:] {
						b.replay(session)
					}
					continue
				}
				name, _, _ := strings.Cut(strings.TrimPrefix(block[2], "# "), "\n")
				if err := os.WriteFile(filepath.Join(b.dir, name), []byte(block[2]), 0o644); err != nil {
					t.Fatal(err)
				}
				b.run(0, "fmt", "--check", name)
			}
			b.run(0, "apply", "--auto-approve")
		})
	}
}

// replay runs a command and wants the lines shown under it, in order.
func (b bench) replay(session string) {
	b.t.Helper()
	command, shown, _ := strings.Cut(session, "\n")
	p := b.command(strings.Fields(strings.Replace(command, "go run ./cmd/camform", "camform", 1))[1:]...).startOnTerminal()
	if strings.Contains(shown, "go ahead: yes") {
		p.expect("go ahead:").enter("yes\n")
	}
	p.until("its end", p.hasEnded)
	got := tidyLines(escapeCode.ReplaceAllString(p.text(), ""))
	for _, line := range tidyLines(strings.ReplaceAll(shown, "…", "")) {
		i := slices.Index(got, line)
		if i < 0 {
			b.t.Fatalf("%s does not print %q:\n%s", command, line, p.text())
		}
		got = got[i+1:]
	}
}

func tidyLines(text string) []string {
	var lines []string
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	top, _ := filepath.Glob("../../docs/*.md")
	models, _ := filepath.Glob("../../docs/models/*.md")
	for _, page := range slices.Concat([]string{"../../README.md"}, top, models) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range pageLink.FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s, which is missing", page, link[1])
			}
		}
	}
}
