package report

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

// labelledAudit has labels whose names clash with ours, and with each other once respelled.
func labelledAudit() *Audit {
	a := hostileAudit()
	a.Site, a.Commit = `North "2"`, "0123abc-dirty"
	a.Cameras[1].Labels = map[string]string{"model": "=1+1", "Serial No": "007", "Serial_No": "b", "x;=1": "c"}
	a.Cameras[4].Labels = map[string]string{"location": "Hall 2,\n<east> gate"}
	return a
}

func TestLabelsAreTheLastColumns(t *testing.T) {
	rows := readSheet(t, saved(t, labelledAudit(), "a.csv"))
	same(t, []string{"time", "site", "commit", "label_location", "label_model", "label_Serial No", "label_Serial_No", "label_x;'=1"}, rows[0][12:])
	same(t, []string{`North "2"`, "0123abc-dirty", "", "'=1+1", "'007", "b", "c"}, rows[3][13:])
	same(t, []string{"Hall 2,\n<east> gate", "", "", "", ""}, rows[6][15:])
}

func TestLabelsInPrometheus(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(string(saved(t, labelledAudit(), "a.prom"))), "\n")
	for _, line := range lines {
		if !strings.HasPrefix(line, "#") && !strings.Contains(line, `{site="North \"2\""`) {
			t.Errorf("another site's file could repeat %s", line)
		}
	}
	for _, want := range []string{
		`camera="stored",model="m",unit="",port="",label_model="=1+1",label_Serial_No_2="007",label_Serial_No="b",label_x__1="c"} 1`,
		`camera="silent",model="m",unit="",port="",label_location="Hall 2,\n<east> gate"} 1`,
	} {
		if !slices.Contains(lines, `camform_camera_info{site="North \"2\"",`+want) {
			t.Errorf("no sample ends in %s", want)
		}
	}
}

func TestLabelsInJUnit(t *testing.T) {
	type property struct {
		Name  string `xml:"name,attr"`
		Value string `xml:"value,attr"`
	}
	var doc struct {
		Properties []property `xml:"testsuite>properties>property"`
		Cases      []struct {
			Class      string     `xml:"classname,attr"`
			Properties []property `xml:"properties>property"`
			Error      string     `xml:"error"`
		} `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal(saved(t, labelledAudit(), "a.xml"), &doc); err != nil {
		t.Fatal(err)
	}
	silent := doc.Cases[4]
	same(t, []property{{"site", `North "2"`}, {"commit", "0123abc-dirty"}}, doc.Properties)
	same(t, []property{{"location", "Hall 2,\n<east> gate"}}, silent.Properties)
	same(t, `camform.North "2".m`, silent.Class)
	same(t, true, strings.HasPrefix(silent.Error, "location: Hall 2,\n<east> gate\n"))
}
