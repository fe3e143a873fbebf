package report

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	notInName    = regexp.MustCompile(`[^A-Za-z0-9_]`)
)

// exposition writes gauges in Prometheus's text format.
type exposition struct {
	out  *bufio.Writer
	name string
	// site goes on every sample. The node exporter silently drops a series that
	// another file has too, so this is what keeps two sites' files apart.
	site string
	// seen holds the series so far: a collector drops a file that repeats one.
	seen map[string]bool
}

// gauge starts a metric. The format wants all of its samples in one group.
func (e *exposition) gauge(name, help string) {
	e.name, e.seen = "camform_"+name, map[string]bool{}
	fmt.Fprintf(e.out, "# HELP %s %s\n# TYPE %[1]s gauge\n", e.name, help)
}

// sample takes labels as pairs of name and value.
func (e *exposition) sample(value float64, labels ...string) {
	if e.site != "" {
		labels = append([]string{"site", e.site}, labels...)
	}
	var pairs []string
	for pair := range slices.Chunk(labels, 2) {
		pairs = append(pairs, pair[0]+`="`+labelEscaper.Replace(strings.ToValidUTF8(pair[1], "\uFFFD"))+`"`)
	}
	series := e.name
	if len(pairs) > 0 {
		series += "{" + strings.Join(pairs, ",") + "}"
	}
	if !e.seen[series] {
		e.seen[series] = true
		fmt.Fprintln(e.out, series, strconv.FormatFloat(value, 'f', -1, 64))
	}
}

// prometheusNames respells the names of labels with the few characters that
// Prometheus allows. Names that then read alike are numbered.
func prometheusNames(labels []string) map[string]string {
	names, taken := map[string]string{}, map[string]bool{}
	for _, label := range labels {
		taken[labelPrefix+label] = true // a name that needs no respelling keeps its own
	}
	for _, label := range labels {
		plain := labelPrefix + notInName.ReplaceAllString(label, "_")
		name := plain
		for n := 2; name != labelPrefix+label && taken[name]; n++ {
			name = plain + "_" + strconv.Itoa(n)
		}
		names[label], taken[name] = name, true
	}
	return names
}

// writePrometheus gives no sample a timestamp of its own, since the node
// exporter's textfile collector refuses those.
func (a *Audit) writePrometheus(w io.Writer) error {
	e := &exposition{out: bufio.NewWriter(w), site: a.Site}
	e.gauge("audit_timestamp_seconds", "When the audit started, in seconds since 1970.")
	e.sample(float64(a.Started.Unix()))
	e.gauge("audit_duration_seconds", "How long the audit took.")
	e.sample(a.Seconds)
	e.gauge("audit_cameras", "The number of cameras with each finding.")
	for _, f := range findings {
		e.sample(float64(a.Summary[f]), "finding", string(f))
	}
	perCamera := func(name, help string, samples func(Camera)) {
		e.gauge(name, help)
		for _, c := range a.Cameras {
			samples(c)
		}
	}
	// The help text must not change: the node exporter refuses two files that differ in it.
	names := prometheusNames(a.labelNames())
	perCamera("camera_info", "The model, unit and port of a camera; always 1.", func(c Camera) {
		labels := []string{"camera", c.Name, "model", c.Model, "unit", c.Unit, "port", c.Port}
		for _, label := range c.SortedLabels() {
			labels = append(labels, names[label.Name], label.Value)
		}
		e.sample(1, labels...)
	})
	perCamera("camera_finding", "1 if the camera has the finding, else 0.", func(c Camera) {
		for _, f := range findings {
			has := 0.0
			if slices.Contains(c.Findings, f) {
				has = 1
			}
			e.sample(has, "camera", c.Name, "finding", string(f))
		}
	})
	perCamera("setting_drift", "1 for each setting that differs.", func(c Camera) {
		for _, d := range c.Drifts {
			e.sample(1, "camera", c.Name, "setting", d.Setting, "finding", string(d.Finding), "bank", d.Bank)
		}
	})
	perCamera("camera_most_worn_writes", "The writes through camform to the unit's most worn EEPROM cell.", func(c Camera) {
		e.sample(float64(c.MostWorn), "camera", c.Name)
	})
	perCamera("camera_endurance_writes", "The writes that an EEPROM cell is rated for.", func(c Camera) {
		e.sample(float64(c.Endurance), "camera", c.Name)
	})
	return e.out.Flush()
}
