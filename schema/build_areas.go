package schema

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
)

// secondNames says, by driver, which numbers lead to memory that has another number.
var secondNames = map[string]func(number int) bool{
	"sentech-49": func(n int) bool { return n == 0xD0 }, // the bank in use (Table A)
	"sentech-4a": func(n int) bool { return n == 0xD1 }, // the bank in use (slave address list)
	"hitachi":    func(n int) bool { return n >= 0x80 }, // an area with its read flag
	"dxc":        func(n int) bool { return n != 0 },    // commands carry no area
}

// checkAreas makes sure that z's areas are memory of their own. A second name
// for an area would escape the prohibitions and the wear count of the first.
func (b *builder) checkAreas(z *Zone, at hcl.Range) {
	owners := map[int]*Zone{}
	for _, other := range b.model.Zones {
		for _, number := range other.numbers() {
			owners[number] = other
		}
	}
	isSecondName := secondNames[b.model.Driver]
	for _, number := range z.numbers() {
		switch {
		case number > 0xFF:
			b.fail(at, "The live and stored numbers of the zone %q must be 00 to FF.", z.Name)
		case owners[number] != nil:
			b.fail(at, "The number %02X already names an area of the zone %q. Each live and stored area needs its own.", number, owners[number].Name)
		case isSecondName != nil && isSecondName(number):
			b.fail(at, "For the driver %q, %02X is only another name for an area. Use the area's own number.", b.model.Driver, number)
		default:
			owners[number] = z
			continue
		}
		return
	}
}

func (z *Zone) numbers() []int { return slices.Concat([]int{z.Live}, z.Stored) }
