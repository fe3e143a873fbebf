package schema

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
)

// checkAreas makes sure that z's areas are memory of their own. A second name
// for an area would escape the prohibitions and the wear count of the first.
func (b *builder) checkAreas(z *Zone, at hcl.Range) {
	owners := map[int]*Zone{}
	for _, other := range b.model.Zones {
		for _, number := range other.numbers() {
			owners[number] = other
		}
	}
	for _, number := range z.numbers() {
		switch {
		case number > 0xFF:
			b.fail(at, "The live and stored numbers of the zone %q must be 00 to FF.", z.Name)
		case owners[number] != nil:
			b.fail(at, "The number %02X already names an area of the zone %q. Each live and stored area needs its own.", number, owners[number].Name)
		default:
			owners[number] = z
			continue
		}
		return
	}
}

func (z *Zone) numbers() []int { return slices.Concat([]int{z.Live}, z.Stored) }
