package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const (
	hostileName  = `=cmd|"</script><img src=x onerror=alert(1)>" & \ ]]> {{.}}',x="1`
	hostileTitle = "@SUM(A1)\n</td><script>alert(2)</script>"
)

func change(setting string, target config.Target, bank string, from, to schema.Value) engine.Change {
	return engine.Change{Setting: setting, Target: target, Bank: bank, From: from, To: to}
}

func auditOf(declared []config.Setting, cameras ...engine.CameraPlan) *Audit {
	cfg := &config.Config{Cameras: slices.Repeat([]config.Camera{{Settings: declared}}, len(cameras))}
	return NewAudit(cfg, &engine.Plan{Cameras: cameras}, time.Unix(1_800_000_000, 0), 1500*time.Millisecond)
}

func failed(name string, err error) engine.CameraPlan {
	return engine.CameraPlan{Name: name, Model: "m", Status: engine.Failed, Err: err, Error: err.Error(), Declared: []string{"a.b"}}
}

// hostileAudit has a camera of each finding.
func hostileAudit() *Audit {
	title := change("title.text", config.Live, "", schema.Text(hostileTitle), schema.Text("-1+1"))
	return auditOf(nil,
		engine.CameraPlan{
			Name: hostileName, Model: "m", Unit: "007", Port: `\\.\COM10`, Status: engine.Changes, MostWorn: 12, Endurance: 1000,
			Declared: []string{"title.text"}, Changes: []engine.Change{title, title},
		},
		engine.CameraPlan{Name: "stored", Model: "m", Status: engine.Changes, Changes: []engine.Change{
			change("a.b", config.Stored, "0", schema.Number(-3), schema.Number(5)),
		}},
		engine.CameraPlan{Name: "blind", Model: "other", Status: engine.Unverified, Declared: []string{"a.b"}, Unverified: []string{"a.b"}},
		engine.CameraPlan{Name: "good", Model: "m", Status: engine.InSync, Declared: []string{"a.b"}},
		failed("silent", fmt.Errorf("<b>\x00\xff: %w", drivers.ErrSilent)),
		failed("garbled", drivers.ErrGarbled),
	)
}

func saved(t *testing.T, a *Audit, name string) []byte {
	t.Helper()
	paths := []string{filepath.Join(t.TempDir(), name)}
	if err := errors.Join(CheckPaths(paths), a.Save(paths)); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func same[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestDriftIsExplained(t *testing.T) {
	one, two, wanted := schema.Number(1), schema.Number(2), schema.Number(9)
	a := auditOf([]config.Setting{{Path: "banked", Bank: "3"}}, engine.CameraPlan{Status: engine.Changes, Changes: []engine.Change{
		change("stored", config.Stored, "0", one, wanted),
		change("both", config.Live, "", one, wanted), change("both", config.Stored, "0", one, wanted),
		change("apart", config.Live, "", one, wanted), change("apart", config.Stored, "0", two, wanted),
		change("banked", config.Stored, "3", one, wanted),
		{Setting: "blind", Target: config.Stored, Assumed: two, To: wanted},
	}})
	var got []string
	for _, d := range a.Cameras[0].Drifts {
		got = append(got, fmt.Sprintf("%s (%s) %s: %s", d.Setting, d.Place(), d.Found, d.Means))
	}
	same(t, []string{
		"stored (stored, bank 0) 1: will change at the next power cycle",
		"both (live) 1: differs now", "both (stored, bank 0) 1: stays after a power cycle",
		"apart (live) 1: differs now", "apart (stored, bank 0) 2: will change at the next power cycle",
		"banked (stored, bank 3) 1: takes effect when that bank is loaded",
		"blind (stored) 2: cannot be read; this is what camform last stored",
	}, got)
}

func TestJSON(t *testing.T) {
	var doc struct {
		FormatVersion int `json:"format_version"`
		Cameras       []struct {
			Name, Status string
			Findings     []string
		}
	}
	if err := json.Unmarshal(saved(t, hostileAudit(), "a.JSON"), &doc); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range doc.Cameras {
		got = append(got, fmt.Sprint(c.Name, " ", c.Status, c.Findings))
	}
	same(t, 1, doc.FormatVersion)
	same(t, []string{
		hostileName + " changes[live_drift]", "stored changes[stored_drift]", "blind unverified[unverified]",
		"good in_sync[in_sync]", "silent error[unreachable]", "garbled error[error]",
	}, got)
}

func TestJUnit(t *testing.T) {
	var doc struct {
		Suite struct {
			Attributes []xml.Attr `xml:",any,attr"`
			Cases      []struct {
				Name     string `xml:"name,attr"`
				Children []struct {
					XMLName xml.Name
					Text    string `xml:",chardata"`
				} `xml:",any"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	if err := xml.Unmarshal(saved(t, hostileAudit(), "a.xml"), &doc); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, a := range doc.Suite.Attributes {
		got = append(got, a.Name.Local+"="+a.Value)
	}
	for _, c := range doc.Suite.Cases {
		for _, child := range c.Children {
			got = append(got, c.Name+" "+child.XMLName.Local)
		}
	}
	same(t, []string{
		"name=camform audit", "tests=6", "failures=2", "errors=2", "skipped=1", "time=1.500", "timestamp=2027-01-15T08:00:00",
		hostileName + " failure", "stored failure", "blind skipped", "silent error", "garbled error",
	}, got)
	if text := doc.Suite.Cases[0].Children[0].Text; !strings.Contains(text, hostileTitle) {
		t.Errorf("the title is not in %q", text)
	}
}

func readSheet(t *testing.T, data []byte) [][]string {
	t.Helper()
	data, marked := bytes.CutPrefix(data, []byte("\xEF\xBB\xBF"))
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || !marked {
		t.Fatalf("error %v, byte-order mark %t", err, marked)
	}
	return rows
}

func TestCSV(t *testing.T) {
	rows := readSheet(t, saved(t, hostileAudit(), "a.csv"))
	same(t, []string{"'" + hostileName, "m", "'007", `\\.\COM10`, "live_drift", "title.text", "", "'" + hostileTitle, "'-1+1"}, rows[1][:9])
	same(t, []string{"stored_drift", "a.b", "0", "-3", "5", "will change at the next power cycle"}, rows[3][4:10])
	var got []string
	for _, row := range rows[4:] {
		got = append(got, row[0]+" "+row[4])
	}
	same(t, []string{"blind unverified", "good in_sync", "silent unreachable", "garbled error"}, got)
}

func TestCellsStayText(t *testing.T) {
	for _, cell := range []string{"", "0", "140", "-3", "0.25", "A007", "1/240s", "12dB", "a-b", "größe", "2026-03-31T14:00:00Z", "decoder", "March", "12A", "MARK1"} {
		same(t, cell, asText(cell))
	}
	for _, cell := range []string{
		"=1+1", "+49", "-A1", "@x", " =1", "\u200b=1", "＝1", "'quoted",
		"007", "123456789012", "1E3", "12e45", "1.10", "3-4", "1/60", "12:30", "MAR1", "1-Jan",
		"12AM", "3 pm", "9:30 a", "MARCH1", "1September2026", "June 5th", "5€", "(12)", "#N/A", "#DIV/0!",
	} {
		same(t, "'"+cell, asText(cell))
	}
	same(t, "a;'=1\t'+2\n'@3", asText("a;=1\t+2\n@3"))
	same(t, "'\t'=1+1", asText("\t=1+1"))
	same(t, "a;'\r'\n'=1", asText("a;\r\n=1"))
}

func TestPrometheus(t *testing.T) {
	const label = `([a-z]+)=("(?:[^"\\\n]|\\["\\n])*")`
	sample := regexp.MustCompile(`^(camform_[a-z_]+)(\{` + label + `(?:,` + label + `)*\})? ([0-9.]+)$`)
	values, family := map[string]string{}, ""
	for line := range strings.Lines(string(saved(t, hostileAudit(), "a.prom"))) {
		if strings.HasPrefix(line, "# ") {
			family = strings.Fields(line)[2]
			continue
		}
		m := sample.FindStringSubmatch(strings.TrimSuffix(line, "\n"))
		if m == nil || m[1] != family {
			t.Fatalf("not a sample of %s: %q", family, line)
		}
		series := m[1]
		for _, pair := range regexp.MustCompile(label).FindAllStringSubmatch(m[2], -1) {
			value, _ := strconv.Unquote(pair[2])
			series += " " + value
		}
		if values[series] != "" {
			t.Errorf("twice: %s", series)
		}
		values[series] = m[len(m)-1]
	}
	for series, want := range map[string]string{
		"camform_audit_timestamp_seconds":                                  "1800000000",
		"camform_audit_cameras unreachable":                                "1",
		"camform_camera_info " + hostileName + ` m 007 \\.\COM10`:          "1",
		"camform_camera_finding silent unreachable":                        "1",
		"camform_camera_finding silent in_sync":                            "0",
		"camform_setting_drift " + hostileName + " title.text live_drift ": "1",
		"camform_camera_most_worn_writes " + hostileName:                   "12",
	} {
		if values[series] != want {
			t.Errorf("%s is %q, want %s", series, values[series], want)
		}
	}
}

func TestHTML(t *testing.T) {
	page := string(saved(t, hostileAudit(), "a.html"))
	for markup, want := range map[string]int{"<script": 1, "</script": 1, "<img": 0, "<link": 0, "://": 0, "url(": 0, "<article": 6, `class="grid"`: 2} {
		if got := strings.Count(page, markup); got != want {
			t.Errorf("%s occurs %d times, want %d", markup, got, want)
		}
	}
	var texts []string
	for _, m := range regexp.MustCompile(`>([^<>]+)<`).FindAllStringSubmatch(page, -1) {
		texts = append(texts, html.UnescapeString(m[1]))
	}
	for _, want := range []string{hostileName, hostileTitle, "007", "will change at the next power cycle", " 1.2 %"} {
		if !slices.Contains(texts, want) {
			t.Errorf("the page lacks the text %q", want)
		}
	}
}

func TestOverviewKeepsDriftInSight(t *testing.T) {
	c := engine.CameraPlan{Status: engine.Changes, Unverified: []string{"s098"}, Changes: []engine.Change{
		change("s099", config.Stored, "", schema.Number(1), schema.Number(2)),
	}}
	for i := range 100 {
		c.Declared = append(c.Declared, fmt.Sprintf("s%03d", i))
	}
	camera := auditOf(nil, c).Cameras[0]
	r := &row{Camera: camera, found: camera.bySetting()}
	g := newGrid("m", []*row{r})
	same(t, []string{"s099", "s000"}, g.Columns[:2])
	same(t, 100, len(g.Columns)+len(g.Folded))
	same(t, [][]Finding{{StoredDrift}, {InSync}, {Unverified}}, [][]Finding{r.Cells[0].Findings, r.Cells[1].Findings, r.Cells[maxColumns].Findings})
}

func TestOneLostReportSparesTheOthers(t *testing.T) {
	dir := t.TempDir()
	good := filepath.Join(dir, "a.json")
	if err := hostileAudit().Save([]string{filepath.Join(dir, "gone", "a.csv"), good}); err == nil || !strings.Contains(err.Error(), "a.csv") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(good); err != nil {
		t.Error(err)
	}
}
