package main

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

// The top rows of the large letters.
const (
	largePass = "████████      ██████      ████████    ████████"
	largeFail = "██████████    ██████    ██████  ██"
	largeWait = "██      ██    ██████    ██████  ██████████"
	largeScan = "████████    ████████    ██████    ██      ██"
)

var redraw = regexp.MustCompile("\x1b[78]")

// screen returns all that the process has shown since it last cleared the terminal.
func (p *process) screen() string {
	text := p.text()
	return escapeCode.ReplaceAllString(redraw.ReplaceAllString(text[max(0, strings.LastIndex(text, "\x1b[2J")):], "\n"), "")
}

// shows waits for one screen with all the texts, and checks that it fits 80x24 and lacks another text.
func (p *process) shows(lacks string, texts ...string) *process {
	p.t.Helper()
	var screen string
	p.until(strings.Join(texts, " and "), func() bool {
		screen = p.screen()
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return true
	})
	rows := strings.Split(screen, "\n")
	for _, row := range rows {
		if utf8.RuneCountInString(strings.Trim(row, "\r\a")) > 79 {
			p.t.Errorf("this row would wrap: %q", row)
		}
	}
	if strings.Contains(screen, lacks) || len(rows) > 23 && !strings.Contains(screen, largeWait) {
		p.t.Errorf("the screen has %q, or over 23 rows:\n%s", lacks, screen)
	}
	return p
}

func TestTheOperatorsScreenAtEachMomentOfASlowUnit(t *testing.T) {
	b := newBench(t)
	b.declare("kp-fd30", "sim://${unit.serial}?pace=true&baud=9600", `title { text = "SN ${unit.serial}" }
		step "lid" { prompt = "Close the lid of the fixture, and see that the chart behind it is lit evenly from both sides." }
		}
		line {
		serial_pattern = "^A"`)
	p := b.command("line").startOnTerminal().expect("Scan the unit for c:")

	p.enter("A1\t").shows("PASS", largeWait, "Do not unplug", "A1 (c): writing, about", "s left")
	p.shows("PASS", `Camera "c", lid: Close the lid`).enter("ok\n")
	p.shows("WAIT", largePass, "PASS A1 (c):", "1 step passed", "\a", "Scan the unit")

	// The next scan takes the PASS away before anything is written.
	// An answer that comes before its prompt does not count.
	p.enter("A2\nok\n").shows(largePass, largeWait, "A2 (c): reading")
	p.shows("PASS", "Close the lid").enter("fail\n")
	p.shows(largePass, largeFail, `FAIL A2 (c): step "lid": the operator gave up.`, "A1 passed", "Yield 50.0%")

	p.enter("A&3\n").shows("main.hcl", largeFail, "does not work with this serial", "A2 failed")
	p.enter("4006381333931\n").shows(largeFail, largeScan, "does not have the form of a serial number", "A&3 failed", "Scan the unit")
	p.enter("\x04").wait(1).expect("3 attempts: 1 passed, 2 failed.")
}

func TestTheOperatorGetsAPlainCause(t *testing.T) {
	b := newBench(t)
	b.declare("stc-af56", "./no-such-device", contrast)
	p := b.command("line").startOnTerminal().expect("Scan the unit").enter("A1\n")
	p.shows("no-such-device", largeFail, "The station's adapter is unplugged or in use.").enter("\x04").wait(1)
	b.run(0, "history", "1").expect("no-such-device does not exist")
}
