package engine

import (
	"os"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/sim"
)

// The bytes are those of the tables in section 4.3 of the SS-11RM's application notes.
func TestExampleCCDProfilesStoreSonysTables(t *testing.T) {
	const ntsc, pal = 0, 1
	profiles := string(must(os.ReadFile("../examples/ss-11rm/ccds.hcl")))
	for ccd, want := range map[string]struct {
		system        uint16
		matrix, color [4]uint16
	}{
		"icx206ak": {ntsc, [4]uint16{0x2D, 0x00, 0x45, 0xBB}, [4]uint16{0x2F, 0x1C, 0xFF, 0xFE}},
		"icx207ak": {pal, [4]uint16{0x2D, 0x00, 0x45, 0xBB}, [4]uint16{0x18, 0x0E, 0xFF, 0xFE}},
		"icx226ak": {ntsc, [4]uint16{0x21, 0xF9, 0x2C, 0xE0}, [4]uint16{0x2F, 0x1C, 0xFF, 0xFE}},
		"icx227ak": {pal, [4]uint16{0x23, 0x05, 0x2C, 0xFC}, [4]uint16{0x18, 0x0E, 0xFF, 0xFE}},
		"icx254ak": {ntsc, [4]uint16{0x2B, 0x10, 0x2F, 0xCF}, [4]uint16{0x2F, 0x1C, 0xFE, 0xFE}},
		"icx255ak": {pal, [4]uint16{0x2B, 0x10, 0x2F, 0xCF}, [4]uint16{0x18, 0x0E, 0xFF, 0xFE}},
		"icx404ak": {ntsc, [4]uint16{0x2F, 0x14, 0x28, 0xDC}, [4]uint16{0x2F, 0x1C, 0xFE, 0xFE}},
		"icx405ak": {pal, [4]uint16{0x2F, 0x14, 0x28, 0xDC}, [4]uint16{0x18, 0x0E, 0xFF, 0xFE}},
	} {
		t.Run(ccd, func(t *testing.T) {
			b := newBench(t, "ss-11rm")
			cfg := b.loadFile(profiles + "camera \"cam\" {\nport = \"" + b.port + "\"\nprofile = profile." + ccd + "\n}\n")
			result := b.succeeded(b.Converge(t.Context(), cfg, nil).Cameras[0])
			if len(cfg.Warnings) > 0 || strings.Contains(strings.Join(result.Warnings, ""), "NTSC") {
				t.Errorf("warnings: %v, %q", cfg.Warnings, result.Warnings)
			}
			stored := func(zone string, address int) sim.Cell { return sim.Cell{Zone: zone, Stored: true, Address: address} }
			b.wantCell(stored("cat1", 1), 0x01, want.system)
			b.wantCell(stored("cat9", 13), 0x80, want.system<<7)
			b.wantCell(stored("cat3", 9), 0x1F, 0x12+want.system)
			for i := range 4 {
				b.wantCell(stored("cat9", 16+i), 0xFF, want.matrix[i])
				b.wantCell(stored("cat3", 10+i), 0xFF, want.color[i])
			}
		})
	}
}
