package ss11

import (
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Section 2.3.
const (
	commandSwitch      = 0x01
	commandMinimumGain = 0x21
	commandMonitor     = 0x31
	commandAverage     = 0x32
	commandReadOut     = 0x50

	modeNormal = 0
	modeReload = 1
	modeCommit = 2

	commitTime = 4500 * time.Millisecond
	// shortestCommit is the manual's lower figure, which leaves room for jitter.
	shortestCommit = 4 * time.Second
)

// switchMode runs CPUCMD 1.
func (c *Camera) switchMode() {
	switch mode := c.get(cpuadrs); mode {
	case modeNormal:
	case modeReload:
		c.b.Writes++
		if c.ReloadResets {
			c.b.Put(cpuext.zone(), cpuext.Field, 0)
		}
		c.reload()
	case modeCommit:
		c.b.Writes++
		c.checkCommit()
		c.commit()
	default:
		c.b.Violate("CPUCMD is 1 with CPUADRS 0x%02X, which is no mode", mode)
	}
}

func (c *Camera) reload() {
	for at := range c.Cells() {
		if at.Stored {
			live := board.Cell{Zone: at.Zone, Address: at.Address}
			c.b.Set(live, c.b.Get(at))
			c.b.Set(latched(live), c.b.Get(at))
		}
	}
	c.Genuine, c.Shifted = 1<<len(overwritten)-1, false
	clear(c.changed)
}

func (c *Camera) commit() {
	for at := range c.Cells() {
		if at.Stored {
			c.b.Set(at, c.b.Get(board.Cell{Zone: at.Zone, Address: at.Address}))
		}
	}
	c.b.Wear[board.EEPROM(0)]++
	clear(c.changed)
	duration := commitTime
	if c.b.Jitter {
		duration = shortestCommit
	}
	c.newHost = false
	c.b.After("commit", duration, func() {})
}

// checkCommit judges the state that is about to be stored.
func (c *Camera) checkCommit() {
	if c.get(cpuext) == 0 {
		c.b.Violate("a commit without CPUEXT")
	}
	if c.get(shift) != 0 {
		c.b.Violate("a commit stored the phase shift action")
	}
	for i, o := range overwritten {
		wanted := c.Genuine>>i&1 != 0 || o.category == shifter.category && c.Shifted
		if !wanted && c.get(o.parameter) != c.b.Read(o.zone().In(0), o.Field) {
			c.b.Violate("%v: a commit stored the controller's value as the new base", o.cell())
		}
	}
	c.checkOrder()
	c.checkSystem()
	c.checkPorts()
}

func (p parameter) cell() board.Cell { return p.zone().At(p.Parts[0].Address) }

func (c *Camera) checkOrder() {
	for _, pair := range [][2]parameter{{agcmin, agcmaxl}, {agcmin, agcmaxh}, {asprsta, asprend}, {csprsta, csprend}} {
		low, high := pair[0], pair[1]
		if (c.changed[low.cell()] || c.changed[high.cell()]) && c.get(low) > c.get(high) {
			c.b.Violate("%v is above %v", low.cell(), high.cell())
		}
	}
}

// checkSystem applies the ranges of section 9.1.7 and table 10.1-2.
func (c *Camera) checkSystem() {
	horizontal := [2]board.Span{{0x6F, 0x25D}, {0x77, 0x25D}}
	vertical := [2]board.Span{{0x11, 0x101}, {0x16, 0x134}}
	for _, rule := range []struct {
		parameter
		spans [2]board.Span
	}{{shifter, phases}, {def1h, horizontal}, {def1v, vertical}, {def2h, horizontal}, {def2v, vertical}} {
		v, span := c.get(rule.parameter), rule.spans[c.get(ntpal)]
		if c.changed[rule.cell()] && v != 0 && (v < span[0] || v > span[1]) {
			c.b.Violate("%v: %d is out of the TV system's range %v", rule.cell(), v, span)
		}
	}
}

func (c *Camera) checkPorts() {
	for pin := range pins {
		at := cell(cpuCategory, firstPort+2*pin)
		if !c.changed[at] && !c.changed[at.At(at.Address+1)] {
			continue
		}
		target, _, ok := c.port(at)
		if part := target.Parts[0]; !ok || part.Mask&^categories[target.category].layout.Mask(part.Address) != 0 {
			c.b.Violate("pin P%d is aimed at bits that are no setting", pin)
		}
	}
}
