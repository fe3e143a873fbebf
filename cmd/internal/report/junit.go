package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitSuites struct {
	XMLName xml.Name   `xml:"testsuites"`
	Suite   junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name       string          `xml:"name,attr"`
	Tests      int             `xml:"tests,attr"`
	Failures   int             `xml:"failures,attr"`
	Errors     int             `xml:"errors,attr"`
	Skipped    int             `xml:"skipped,attr"`
	Time       string          `xml:"time,attr"`
	Timestamp  string          `xml:"timestamp,attr"`
	Properties junitProperties `xml:"properties,omitempty"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitCase struct {
	Name       string          `xml:"name,attr"`
	Class      string          `xml:"classname,attr"`
	Properties junitProperties `xml:"properties,omitempty"`
	Failure    *junitProblem   `xml:"failure"`
	Error      *junitProblem   `xml:"error"`
	Skipped    *junitProblem   `xml:"skipped"`
	Output     string          `xml:"system-out,omitempty"`
}

type junitProperties []Label

// MarshalXML writes a property element for each label.
func (p junitProperties) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	type property struct {
		Name  string `xml:"name,attr"`
		Value string `xml:"value,attr"`
	}
	var list struct {
		Properties []property `xml:"property"`
	}
	for _, label := range p {
		list.Properties = append(list.Properties, property(label))
	}
	return e.EncodeElement(list, start)
}

type junitProblem struct {
	Message string  `xml:"message,attr"`
	Type    Finding `xml:"type,attr,omitempty"`
	Text    string  `xml:",chardata"`
}

// writeJUnit makes each camera a test: drift or another unit fails it, an unreachable camera is
// an error, and an unverified one is skipped.
func (a *Audit) writeJUnit(w io.Writer) error {
	suite := junitSuite{
		Name: "camform audit", Tests: len(a.Cameras), Time: fmt.Sprintf("%.3f", a.Seconds),
		Timestamp: a.Started.UTC().Format("2006-01-02T15:04:05"), // the JUnit schema allows no zone
	}
	class := "camform."
	if a.Site != "" {
		// CI systems take two tests with one class and one name for the same test.
		suite.Name, class = suite.Name+" of "+a.Site, class+a.Site+"."
		suite.Properties = junitProperties{{"site", a.Site}}
	}
	if a.Commit != "" {
		suite.Properties = append(suite.Properties, Label{"commit", a.Commit})
	}
	for _, c := range a.Cameras {
		test := junitCase{Name: c.Name, Class: class + c.Model, Properties: c.SortedLabels(), Output: strings.Join(c.Warnings, "\n")}
		where := "" // most CI systems show a problem's text, but no properties
		for _, label := range test.Properties {
			where += label.String() + "\n"
		}
		switch worst := c.Findings[0]; worst {
		case Unreachable, Failed:
			suite.Errors++
			test.Error = &junitProblem{Message: c.Error, Type: worst, Text: where + c.Port + ": " + c.Error}
		case OtherUnit, LiveDrift, StoredDrift:
			suite.Failures++
			test.Failure = &junitProblem{Message: c.Verdict(), Type: worst, Text: where}
			if c.OtherUnit != "" {
				test.Failure.Text += c.OtherUnit + "\n"
			}
			for _, d := range c.Drifts {
				test.Failure.Text += fmt.Sprintf("%s (%s) is %s, wanted %s: %s\n", d.Setting, d.Place(), d.Found, d.Wanted, d.Means)
			}
		case Unverified:
			suite.Skipped++
			test.Skipped = &junitProblem{Message: "unverified: " + strings.Join(c.Unverified, ", ")}
		}
		suite.Cases = append(suite.Cases, test)
	}
	data, err := xml.MarshalIndent(junitSuites{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}
