// Package protocol is the one table of the protocols that camform speaks.
package protocol

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/dxc"
	"github.com/camform/camform/drivers/internal/firmware/board"
	simdxc "github.com/camform/camform/drivers/internal/firmware/dxc"
	simhitachi "github.com/camform/camform/drivers/internal/firmware/hitachi"
	simsentech "github.com/camform/camform/drivers/internal/firmware/sentech"
	simss11 "github.com/camform/camform/drivers/internal/firmware/ss11"
	"github.com/camform/camform/drivers/internal/hitachi"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/sentech"
	"github.com/camform/camform/drivers/internal/ss11"
	"github.com/camform/camform/schema"
)

// Protocol is one row of the table. A row that lacks an entry fits no model.
type Protocol struct {
	// Name is what a model file gives as its driver.
	Name string
	// Either Serial or Bus makes its driver.
	Serial func(link.Stream, driver.Options) driver.Driver
	Bus    func(link.Bus, driver.Options) driver.Driver
	Costs  func(baud int, roundTrip time.Duration) driver.Costs
	// Simulators has the firmware of each built-in model that speaks it.
	Simulators Simulators

	store schema.Store
	// width and size are the largest cell and zone that its frames can name.
	width, size int
	// isArea reports whether a model may give that number to an area. A number
	// that is a second name for other memory would escape that memory's
	// prohibitions and wear count.
	isArea func(number int) bool
}

// Simulators are by the name of their model.
type Simulators map[string]func(*board.Board) board.Machine

// All is in the order of detection. The protocols with a checksum come first,
// since their cameras answer fastest and ignore each other's frames.
var All = []Protocol{
	{
		Name: "sentech-4a", Serial: sentech.Open4A, Costs: sentech.Costs4A,
		Simulators: Simulators{"stc-hd133dv": simsentech.NewHD133},
		store:      schema.StoreSeparate, width: 8, size: 0x800,
		isArea: func(n int) bool { return n != 0xD1 }, // D1 is whichever bank is in use
	},
	{
		Name: "sentech-49", Serial: sentech.Open49, Costs: sentech.Costs49,
		Simulators: Simulators{"stc-af56": simsentech.NewAF56, "stc-af66": simsentech.NewAF66},
		store:      schema.StoreSeparate, width: 8, size: 0x100,
		isArea: func(n int) bool { return n != 0xD0 }, // D0 is whichever bank is in use
	},
	{
		Name: "hitachi", Serial: hitachi.Open, Costs: hitachi.Costs,
		Simulators: Simulators{"kp-fd30": simhitachi.New},
		store:      schema.StoreFlag, width: 16, size: 0x100,
		isArea: func(n int) bool { return n < 0x80 }, // the top bit asks for a read
	},
	{
		Name: "dxc", Serial: dxc.Open, Costs: dxc.Costs,
		Simulators: Simulators{"dxc-990": simdxc.NewNTSC, "dxc-990p": simdxc.NewPAL},
		store:      schema.StoreCommit, width: 8, size: 0x10000,
		isArea: func(n int) bool { return n == 0 }, // its commands name no area
	},
	{
		Name: "ss11", Bus: ss11.Open, Costs: ss11.Costs,
		Simulators: Simulators{"ss-11rm": simss11.New},
		store:      schema.StoreCommit, width: 8, size: 0x20,
		isArea: func(int) bool { return true }, // no category has a second number
	},
}

// Of returns a model's protocol, if the model fits it.
func Of(m *schema.Model) (Protocol, error) {
	var names []string
	for _, p := range All {
		if p.Name == m.Driver {
			return p, p.check(m)
		}
		names = append(names, p.Name)
	}
	slices.Sort(names)
	return Protocol{}, fmt.Errorf("there is no driver %q; the drivers are %s", m.Driver, strings.Join(names, ", "))
}

func (p Protocol) check(m *schema.Model) error {
	switch {
	case (p.Serial == nil) == (p.Bus == nil) || p.Costs == nil || p.isArea == nil || len(p.Simulators) == 0:
		return fmt.Errorf("the driver %q is incomplete in this build of camform", p.Name)
	case m.Store != p.store:
		return fmt.Errorf("the driver %q needs store = %q", p.Name, p.store)
	case p.Serial != nil && len(m.Bauds) == 0:
		return fmt.Errorf("the driver %q needs the model's baud rates, such as baud = [9600]", p.Name)
	}
	for _, z := range m.Zones {
		for _, number := range append([]int{z.Live}, z.Stored...) {
			if !p.isArea(number) {
				return fmt.Errorf("for the driver %q, %02X in the zone %q is only another name for an area: use the area's own number", p.Name, number, z.Name)
			}
		}
		// A zone that is one sequence, such as on-screen text, is rendered by the driver and is no memory.
		whole := z.Sequence(0)
		if (whole == nil || whole.Count != z.Size) && (z.Width > p.width || z.Size > p.size) {
			return fmt.Errorf("the zone %q does not fit the driver %q, which takes cells of %d bits up to the address %X", z.Name, p.Name, p.width, p.size-1)
		}
	}
	return nil
}
