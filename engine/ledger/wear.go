package ledger

import (
	"fmt"
	"time"
)

// A Unit is one physical camera. It is known by its model and serial number,
// or by its model and port where the serial number is empty.
type Unit struct {
	Model  string `json:"model"`
	Serial string `json:"unit"`
	Port   string `json:"port"`
}

// A Cell is one address of a camera's memory. Bank is empty in a zone without banks.
type Cell struct {
	Zone    string `json:"zone"`
	Bank    string `json:"bank,omitempty"`
	Address int    `json:"address"`
}

func (c Cell) describe() string {
	if c.Bank == "" {
		return fmt.Sprintf("%s cell 0x%02X", c.Zone, c.Address)
	}
	return fmt.Sprintf("%s cell 0x%02X of bank %s", c.Zone, c.Address, c.Bank)
}

// UnitWear is the wear of one unit. Its Port is the one it was last written on.
type UnitWear struct {
	Unit
	Endurance int64      `json:"endurance"`
	Most      int64      `json:"most"`  // writes to the most worn cell
	Total     int64      `json:"total"` // writes to all cells
	Cells     []CellWear `json:"cells"` // ordered by zone, bank and address
}

// CellWear is the wear of one cell.
type CellWear struct {
	Cell
	Writes  int64     `json:"writes"`
	LastDay int64     `json:"last_day"` // writes in the last 24 hours
	Last    time.Time `json:"last"`
}

// A LimitError refuses stores that would take a cell past a limit.
type LimitError struct {
	Policy string // the attribute of the policy block: max_wear or max_stores_per_day
	Cell   Cell
	Count  int64 // the stores so far that count toward the limit
	Adding int64 // the stores that were refused
	Limit  int64
}

func (e *LimitError) Error() string {
	period, cure := "", "replace the unit"
	if e.Policy == "max_stores_per_day" {
		period, cure = " in the last 24 hours", "wait"
	}
	return fmt.Sprintf("%s has a write count of %d%s, and %d more would pass the limit of %d that %s sets: "+
		"%s, use persist = false, or raise %[6]s in the policy block",
		e.Cell.describe(), e.Count, period, e.Adding, e.Limit, e.Policy, cure)
}
