// Package capture turns a camera's memory into a configuration.
package capture

import (
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Capture is a camera, what was read from it, and how much of that to write.
type Capture struct {
	Camera                 config.Camera
	All, Live, Calibration bool
	Memory                 schema.Memory
	Record                 planner.Record
	unstored               []string
}

// line is one setting. With a reason, it is commented out.
type line struct {
	setting *schema.Setting
	value   schema.Value
	reason  string
}

// Needs returns the cells to read. It names more once Memory holds the selector.
func (c *Capture) Needs() []schema.Cell {
	m := c.Camera.Model
	var cells []schema.Cell
	for _, s := range m.Settings {
		if !c.takes(s) {
			continue
		}
		for _, s := range append(s.Related(), s) {
			for _, area := range c.areas(s) {
				for _, address := range s.Addresses() {
					cells = append(cells, schema.Cell{Area: area, Address: address})
				}
			}
		}
	}
	return cells
}

func (c *Capture) takes(s *schema.Setting) bool {
	return !s.WriteOnly && (s.Access != schema.Calibration || c.Calibration)
}

func (c *Capture) areas(s *schema.Setting) []schema.Area {
	if s.WriteOnly {
		return nil
	}
	areas := []schema.Area{s.Zone.LiveArea()}
	start, known := c.bank(true)
	for bank := range s.Zone.Stored {
		if c.readsStored() && (c.All || !s.Zone.Banked || known && bank == start) {
			areas = append(areas, s.Zone.StoredArea(bank))
		}
	}
	return areas
}

func (c *Capture) readsStored() bool { return planner.StoringOf(c.Camera.Model).Readable() }

// bank returns the bank in use, now or at power-on.
func (c *Capture) bank(stored bool) (int, bool) {
	m := c.Camera.Model
	if m.Selector == nil || m.Selector.WriteOnly {
		return 0, m.Selector == nil
	}
	area := m.Selector.Zone.LiveArea()
	if stored {
		area = m.Selector.Zone.StoredArea(0)
	}
	p, known := m.Selector.Read(c.Memory, area)
	if !known || !m.Selector.Legal(p, nil) {
		return 0, false
	}
	return m.BankOf(p), true
}

// top returns the settings outside the banks.
func (c *Capture) top() []line {
	start, known := c.bank(true)
	return c.lines(start, true, func(s *schema.Setting) bool { return !s.Zone.Banked || !c.All && known })
}

// inBank returns a bank's settings. Those of the bank in use count as live too.
func (c *Capture) inBank(bank int) []line {
	live, known := c.bank(false)
	return c.lines(bank, known && live == bank, func(s *schema.Setting) bool { return s.Zone.Banked })
}

func (c *Capture) lines(bank int, alsoLive bool, chosen func(*schema.Setting) bool) []line {
	m := c.Camera.Model
	live := planner.StateOf(m, c.Memory, schema.Area{Bank: bank})
	stored := planner.StateOf(m, c.Memory, schema.Area{Stored: true, Bank: bank})
	var lines []line
	for _, s := range m.Settings {
		if !c.takes(s) || !chosen(s) || !s.Exists(stored) {
			continue
		}
		kept, _ := stored(s)
		now, _ := s.Read(c.Memory, s.Zone.LiveArea())
		p, differ := kept, alsoLive && !s.Moves(live) && !slices.Equal(now, kept)
		if c.Live && differ {
			p = now
		}
		l := line{setting: s, value: s.Decode(p, stored)}
		switch {
		case differ && !c.Live:
			l.reason = fmt.Sprintf("live and stored differ: this is stored, and live it is %s", s.Decode(now, live).HCL())
			c.unstored = append(c.unstored, s.Path)
		case len(c.Record.Doubts(s, s.Zone.StoredArea(bank))) > 0 && !c.Live:
			l.reason = "live and stored may differ: this is live, and was not stored for certain"
			c.unstored = append(c.unstored, s.Path)
		case !s.Legal(p, stored):
			l.reason = "not a legal value"
		case slices.Equal(p, s.Default) && !differ && (!c.All || s.LiveOnly):
			continue
		}
		lines = append(lines, l)
	}
	if !c.Live || !alsoLive {
		dropBroken(lines, stored)
	}
	if alsoLive {
		dropBroken(lines, live)
	}
	return lines
}

// dropBroken comments out settings until no rule between them is broken.
func dropBroken(lines []line, state schema.State) {
	for {
		var declared []*schema.Setting
		for _, l := range lines {
			if l.reason == "" {
				declared = append(declared, l.setting)
			}
		}
		problems := schema.Check(declared, state)
		if len(problems) == 0 {
			return
		}
		for _, problem := range problems {
			lines[slices.IndexFunc(lines, func(l line) bool { return l.setting == problem.Setting })].reason = "not legal: " + problem.Summary
		}
	}
}
