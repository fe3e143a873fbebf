package view

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

const wearNote = "Only writes made through camform are counted."

type unitWear struct {
	ledger.UnitWear
	EnduranceAssumed bool `json:"endurance_assumed,omitempty"`
}

// Wear shows the wear of units, and if asked that of their cells.
func Wear(worn []ledger.UnitWear, cells bool) Result {
	units := make([]unitWear, len(worn))
	rows := [][]string{{"UNIT", "MODEL", "PORT", "CELLS", "WRITES", "MOST WORN", "USED"}}
	for i, u := range worn {
		m, err := schema.Builtin(u.Model)
		units[i] = unitWear{u, err == nil && m.EnduranceAssumed}
		rows = append(rows, []string{
			cmp.Or(u.Serial, "-"), u.Model, u.Port, Number(len(u.Cells)), Number(u.Total),
			Number(u.Most) + " of " + endurance(u.Endurance, units[i].EnduranceAssumed), share(u.Most, u.Endurance),
		})
	}
	text := printing(func(s *Stream) {
		if len(units) == 0 {
			s.Printf("No EEPROM write is on record. %s", wearNote)
			return
		}
		s.Table(rows)
		for _, u := range worn {
			if cells {
				s.print("\n")
				s.Table(cellRows(u))
			}
		}
		s.print("\n" + wearNote + "\n")
	})
	return struct {
		withText
		Note  string     `json:"note"`
		Units []unitWear `json:"units"`
	}{text, wearNote, units}
}

func share(part, whole int64) string {
	percent := 100 * float64(part) / float64(max(whole, 1))
	if percent < 0.1 {
		return "<0.1%"
	}
	return fmt.Sprintf("%.1f%%", percent)
}

func cellRows(u ledger.UnitWear) [][]string {
	m, _ := schema.Builtin(u.Model) // a user's model goes without the names of settings
	rows := [][]string{{"ZONE", "BANK", "ADDRESS", "WRITES", "LAST 24 H", "LAST WRITE", "SETTINGS"}}
	mostFirst := func(a, b ledger.CellWear) int { return cmp.Compare(b.Writes, a.Writes) }
	for _, c := range slices.SortedStableFunc(slices.Values(u.Cells), mostFirst) {
		var settings []string
		if m != nil && m.Zone(c.Zone) != nil {
			for _, s := range m.Zone(c.Zone).At(c.Address) {
				settings = append(settings, s.Path)
			}
		}
		rows = append(rows, []string{
			c.Zone, cmp.Or(c.Bank, "-"), fmt.Sprintf("0x%02X", c.Address), Number(c.Writes), Number(c.LastDay),
			c.Last.Local().Format(time.DateTime), some(settings, 2),
		})
	}
	return rows
}
