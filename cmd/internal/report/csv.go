package report

import (
	"io"
	"strconv"
	"time"
)

// writeCSV writes a row for another unit, for each drift and for each unverified
// setting, and one for a camera that has none of them.
func (a *Audit) writeCSV(w io.Writer) error {
	header := []string{"camera", "model", "unit", "port", "finding", "setting", "bank", "found", "wanted", "detail", "most_worn", "endurance", "time", "site", "commit"}
	labels := a.labelNames()
	for _, name := range labels {
		header = append(header, asText(labelPrefix+name))
	}
	s := newSheet(w, header...)
	for _, c := range a.Cameras {
		var rows []Drift
		if c.Findings[0] == OtherUnit {
			rows = []Drift{{Finding: OtherUnit, Means: c.OtherUnit}}
		}
		rows = append(rows, c.Drifts...)
		for _, path := range c.Unverified {
			if c.Checked() {
				rows = append(rows, Drift{Finding: Unverified, Setting: path, Means: Unverified.Meaning()})
			}
		}
		if len(rows) == 0 {
			rows = []Drift{{Finding: c.Findings[0], Means: c.Error}}
		}
		for _, d := range rows {
			cells := []string{
				c.Name, c.Model, c.Unit, c.Port, string(d.Finding), d.Setting, d.Bank, d.Found, d.Wanted, d.Means,
				strconv.FormatInt(c.MostWorn, 10), strconv.FormatInt(c.Endurance, 10), a.Started.Format(time.RFC3339), a.Site, a.Commit,
			}
			for _, name := range labels {
				cells = append(cells, c.Labels[name])
			}
			s.row(cells...)
		}
	}
	return s.close()
}
