package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

// zoneFacts is a zone as its manual prints it. Cells that a table leaves out are 0.
type zoneFacts struct {
	models, zone string
	size, live   int
	stored       []int
	// writable is the bits of settings and actions, and undocumented those that a user may describe.
	writable, undocumented string
	defaults               string
	// unpublished is the writable bits that have no default.
	unpublished string
	calibration string
}

func run(first, last int) (numbers []int) {
	for n := first; n <= last; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

// pairs repeats a low and a high byte.
func pairs(first, last int, high string) (table string) {
	for address := first; address < last; address += 2 {
		table += fmt.Sprintf(" %X=FF %X=%s ", address, address+1, high)
	}
	return table
}

func afCPU(model, markerPosition string) zoneFacts {
	return zoneFacts{
		models: model, zone: "cpu", size: 0x100, live: 0x10, stored: []int{0x53},
		writable: `00=F9 01=F0 02=03 03=FF 04-05=1F 06-08=FF 09=07 18-19=FF 1E-1F=1F 24-28=FF 29=3F 2A=FF 31=FF 37=0F 47=0F
			60-77=FF 80-9F=FF` + pairs(0x0A, 0x0D, "03") + pairs(0x10, 0x17, "03") + pairs(0x1A, 0x1D, "07") + pairs(0x20, 0x23, "03") +
			pairs(0x32, 0x35, "03") + pairs(0x38, 0x3B, "01") + pairs(0x42, 0x45, "03") + pairs(0x48, 0x4B, "03"),
		defaults: `00=01 01=20 02=02 05=19 06-07=80 08=19 0A=4E 0C=F4 0D=01 10=20 12=5C 13=03 14=20 16=7F 17=03 18-19=08 1A=19
			1C=AD 1D=04 22=E8 23=03 24-25=05 26=03 27=01 28=64 2A=32
			60=FF 61=80 63=FF 65=80 66=80 67=FF 6A=FF 6B=80 6C=80 6E=FF 70=80 71=FF 72-74=80 75=FF 76=CF 80=30 81=10
			82=10 83=30 84=80 85=50 86=70 87=60 88=20 89=13 8A=12 8B=16 8C=14 8D=74 8E=01 8F=03 90=08 91=05 92=07 93=06 94=02
			95=31 96=21 97=61 98=41 99=47 9A=80 9B=90 9C=A0 9D=B0 9E=C0 9F=D0 ` + markerPosition,
		unpublished: "00=80 01=50 1E-1F=1F 37=0F",
	}
}

const (
	dxcWritable = `84-85=FF A0-A5=FF A7-AE=FF E0=28 E1=FF E2=3F E3-E9=FF 530=01 EA0-EAB=0F EAD=0F EB0=0F EB3=0F EB8=07 EB9=0F EF0=0F
		890A-890D=FF 891A-891D=FF 892A-892B=FF EC6A=01 EC6C=01`
	kpFactory1 = "0A=FF 19=FF 2E=FF 3F=FF 4B=FF 59-5C=FF"
	kpFactory2 = "81=FFFF 84=FFFF 9B-A0=FFFF"
)

var manuals = []zoneFacts{
	afCPU("stc-af56", "48=12 49=02"),
	afCPU("stc-af66", "48=34 49=03"),
	{
		models: "stc-af56 stc-af66", zone: "dsp", size: 0x100, live: 0x80, stored: run(0x50, 0x52),
		writable: `02=42 04=BF 06=FF 1B-1D=FF 1E=08 24=38 26-29=FF 41-47=FF 70=7F 71=FF 72=3F 73-75=FF 77-7A=FF 7B=73 7C=1F 7D=3F
			7E=1F 7F=3F 80=FF 81-82=3F 83=FF 9F=FF`,
		undocumented: "02=3C 04=40 05=FF 09=FF 0B-12=FF 13=7F 14=FF 15=3F 17-18=FF 8B=40",
		defaults: `02=02 04=86 06=69 1B=FF 24=18 26=21 27=18 28=26 29=1C 42=34 43=49 44=3C 45=3E 46=40 47=39 71=50 72=03 73=D7 74=20
			75=12 77=87 78=62 79=11 7B=50 7C=12 7D=0A 7E=12 7F=0A 80=80 81=06 83=B4 9F=80`,
	},
	{
		models: "stc-hd133dv", zone: "ucom", size: 0x800, live: 0x11, stored: []int{0x12},
		writable: `000=01 004=1F 005=07 00F=C3 030-050=FF 051=03 054-055=FF 066-067=FF 068-069=1F 100=01 102=FF 104=FF 112=03 1DE=03` +
			pairs(0x56, 0x65, "07") + pairs(0x200, 0x2FF, "07"),
		undocumented: "010-02F=FF 1E0-1FF=FF 400-7FF=FF",
		defaults:     "000=01 005=07 00F=82 039=8A 03A=01 049=89 055=FF 059=05 05D=05 060=D0 061=02 064=D0 065=02 067=80 069=1B",
		unpublished:  pairs(0x200, 0x2FF, "07"),
		calibration:  pairs(0x200, 0x2FF, "07"),
	},
	{
		models: "stc-hd133dv", zone: "dsp", size: 0x800, live: 0x81, stored: run(0x50, 0x6B),
		writable: `000=D0 002=FF 004=FF 005=0F 008=0F 00A=0F 018-01A=FF 080=01 088=FF 090=87 0C4=FF 0C6=7F 0D6=7F 0D8=7F 0DA=FF 0DC=FF
			0E0=FF 0E2=FF 0E8-0EA=0F 0EC-0EE=0F` + pairs(0x10, 0x17, "07") + pairs(0x92, 0xA5, "03"),
		undocumented: "020-07F=FF 400-7FF=FF",
		defaults: `000=D0 002=41 004=54 005=01 008=01 012=B2 013=02 018-019=06 01A=18 080=01 088=80 090=84 094=27 096=68 098=99 09A=C2
			09C=DE 09E=EC 0A0=F4 0A2=FB 0A5=01 0C4=80 0D6=3E 0D8=40 0DA=EC 0DC=DC 0E0=FF 0E8-0E9=02 0EC=04 0ED=06 0EE=03`,
	},
	{
		models: "kp-fd30", zone: "area1", size: 0x100, live: 1,
		writable: `01=FF 04=FF 06-08=FF 09=FFFF 0A-0E=FF 10=FF 14-17=FF 19=FF 1C-1D=FF 1E-29=FFFF 2D-2F=FF 36-3C=FF 3F-41=FF 46-48=FF
			4B=FF 4F=FF 51-54=FF 59-5C=FF`,
		undocumented: `00=FFFF 02-03=FFFF 05=FFFF 0F=FFFF 11-13=FFFF 18=FFFF 1A-1B=FFFF 2A-2C=FFFF 30-35=FFFF 3D-3E=FFFF 42-45=FFFF
			49-4A=FFFF 4C-4E=FFFF 50=FFFF 55-58=FFFF 5D-FF=FFFF`,
		defaults:    "04=02 08=1A 0B-0E=80 10=80 14=01 15-16=80 2F=88 36-37=80 41=01 46=01",
		unpublished: "07=FF 4F=FF 1E-29=FFFF " + kpFactory1,
		calibration: "38=FF " + kpFactory1,
	},
	{
		models: "kp-fd30", zone: "area2", size: 0x100, live: 2,
		writable: kpFactory2, unpublished: kpFactory2, calibration: kpFactory2,
		undocumented: "00-80=FFFF 82-83=FFFF 85-9A=FFFF A1-FF=FFFF",
	},
	{models: "dxc-990 dxc-990p", zone: "command", size: 0xF000, writable: dxcWritable, unpublished: dxcWritable, undocumented: "EAC=0F"},
	{
		models: "ss-11rm", zone: "cat1", size: 8, live: 1,
		writable:     "1=33 2=FF 3=4F 4=60 5=80 6=15 7=FF",
		undocumented: "1=CC 3=B0 4=9F 5=7F 6=EA",
		defaults:     "1=10 3=02",
	},
	{
		models: "ss-11rm", zone: "cat2", size: 24, live: 2,
		writable:     "4=11 5=5F 6=7F 7=67" + pairs(8, 23, "7F"),
		undocumented: "5=A0 6=80 7=98",
		defaults:     "5=01 8=46 9=00 A=46 B=01 C=46 D=02 E=46 F=04 10=46 11=05 12=47 13=00 14=47 15=01 16=47 17=02",
		unpublished:  "4=01 7=60",
	},
	{
		models: "ss-11rm", zone: "cat3", size: 20, live: 3,
		writable:     "1=5F 2=7F 3-7=FF 8=7F 9=BF A-13=FF",
		undocumented: "1=A0 2=80 8=80 9=40",
		defaults:     "1=07 2=2A 3=46 4=A0 5=D0 7=5A 8=5D 9=32 A=2F B=1C C=FF D=FE E=A0 F=D0 10=8A 11=84",
	},
	{
		models: "ss-11rm", zone: "cat4", size: 15, live: 4,
		writable: "1=FF 2=97 3-E=FF", undocumented: "2=68",
		defaults: "6=08 7=04 8=CC 9=FF A=07 B=20 C=B1 D=10 E=20",
	},
	{
		models: "ss-11rm", zone: "cat5", size: 15, live: 5,
		writable: "1=FF 2=1F 3=FF 5-8=FF B-E=FF", undocumented: "2=E0 4=FF",
		defaults: "3=26 5=01 B=49 C=2C D=03 E=01",
	},
	{
		models: "ss-11rm", zone: "cat6", size: 22, live: 6,
		writable: "1-15=FF", calibration: "1-15=FF",
		defaults: "3=11 4=A0 5=58 8=37 9=39 B=0A D=23 E=60 F=20 10=18 11=1C 14=46 15=80",
	},
	{
		models: "ss-11rm", zone: "cat7", size: 17, live: 7,
		writable:     "1=1F 2-3=FF 4=B0 5=FF 9=FF A=74 B-C=FF D=1F E-F=FF 10=1F",
		undocumented: "1=E0 4=4F 6-8=FF A=8B D=E0 10=E0",
		defaults:     "2=55 3=74 4=20 9=01",
		calibration:  "B-C=FF D=1F E-F=FF 10=1F",
	},
	{
		models: "ss-11rm", zone: "cat9", size: 21, live: 9,
		writable:     "C=70 D=80 E=F0 F-13=FF 14=FC",
		undocumented: "1-4=FF A-B=FF C=8F D=7F E=0F 14=03",
		defaults:     "C=10 E=20 10=2D 12=45 13=BB 14=24",
	},
}

func expectCells(t *testing.T, z *schema.Zone, what, table string, cell func(address int) uint16) {
	t.Helper()
	want := cells(t, table)
	for address := range z.Size {
		if got := cell(address); got != want[address] {
			t.Errorf("%s of %02X: got %02X, the manual has %02X", what, address, got, want[address])
		}
	}
}

// bitsWhere returns, for each cell, the bits of the settings that match.
func bitsWhere(z *schema.Zone, match func(*schema.Setting) bool) func(int) uint16 {
	return func(address int) (mask uint16) {
		for _, s := range z.At(address) {
			if match(s) {
				mask |= s.Mask(address)
			}
		}
		return mask
	}
}

func (facts zoneFacts) check(t *testing.T, z *schema.Zone) {
	if z.Size != facts.size || z.Live != facts.live || !slices.Equal(z.Stored, facts.stored) {
		t.Errorf("got size %X, live %X, stored %X", z.Size, z.Live, z.Stored)
	}
	expectCells(t, z, "writable bits", facts.writable, func(address int) uint16 { return uint16(1<<z.Width-1) &^ z.Protected(address) })
	expectCells(t, z, "undocumented bits", facts.undocumented, func(address int) (mask uint16) {
		for bit := uint16(1); bit != 0; bit <<= 1 {
			if z.Protected(address)&bit != 0 && z.Protection(address, bit) == "undocumented" {
				mask |= bit
			}
		}
		return mask
	})
	expectCells(t, z, "calibration", facts.calibration, bitsWhere(z, func(s *schema.Setting) bool { return s.Access == schema.Calibration }))
	expectCells(t, z, "bits with no default", facts.unpublished, bitsWhere(z, func(s *schema.Setting) bool { return s.Default == nil }))
	expectCells(t, z, "default", facts.defaults, func(address int) uint16 {
		memory := schema.Memory{}
		for _, s := range z.At(address) {
			if s.Default != nil {
				s.Write(memory, z.LiveArea(), s.Default)
			}
		}
		return memory[schema.Cell{Area: z.LiveArea(), Address: address}]
	})
}

func TestEveryCellMatchesItsManual(t *testing.T) {
	for _, name := range schema.Names() {
		for _, z := range builtin(t, name).Zones {
			if z.Name == "display" { // not the camera's memory
				continue
			}
			t.Run(name+"/"+z.Name, func(t *testing.T) {
				i := slices.IndexFunc(manuals, func(f zoneFacts) bool {
					return f.zone == z.Name && slices.Contains(strings.Fields(f.models), name)
				})
				if i < 0 {
					t.Fatal("add this zone's table from its manual")
				}
				manuals[i].check(t, z)
			})
		}
	}
}

func TestSpecialCells(t *testing.T) {
	for _, c := range []struct {
		model, zone, what, want string
		match                   func(*schema.Setting) bool
	}{
		{"stc-af56", "cpu", "actions", "01=50", func(s *schema.Setting) bool { return s.Access == schema.Action }},
		{"stc-hd133dv", "ucom", "link", "00F=C3", func(s *schema.Setting) bool { return s.Access == schema.Link }},
		{"stc-hd133dv", "ucom", "restart", "112=03", func(s *schema.Setting) bool { return s.Restart }},
		{"kp-fd30", "area1", "write-only", "07=FF 1D=FF 4F=FF", func(s *schema.Setting) bool { return s.WriteOnly }},
		{"kp-fd30", "area1", "never stored", "07=FF 38=FF 4F=FF", func(s *schema.Setting) bool { return s.LiveOnly }},
		{"dxc-990", "command", "never stored", "84-85=FF AE=FF", func(s *schema.Setting) bool { return s.LiveOnly }},
		{"dxc-990", "command", "readable", "", func(s *schema.Setting) bool { return !s.WriteOnly }},
		{"ss-11rm", "cat2", "control", "4=01 7=60", (*schema.Setting).IsControl},
		{"ss-11rm", "cat3", "overwritten", "3=FF 7=FF A-D=FF", func(s *schema.Setting) bool { return s.Overwritten }},
		{"ss-11rm", "cat7", "overwritten", "9=FF A=04", func(s *schema.Setting) bool { return s.Overwritten }},
		{"ss-11rm", "cat9", "overwritten", "10-13=FF", func(s *schema.Setting) bool { return s.Overwritten }},
	} {
		z := builtin(t, c.model).Zone(c.zone)
		expectCells(t, z, c.model+" "+c.what, c.want, bitsWhere(z, c.match))
	}
}

func TestRefusalsCanNameABit(t *testing.T) {
	m := builtin(t, "stc-af56")
	dsp := m.Zone("dsp")
	for address := range dsp.Size {
		for bit := uint16(1); bit < 0x100; bit <<= 1 {
			if dsp.Protected(address)&bit != 0 && dsp.Protection(address, bit) == "reserved" {
				t.Errorf("DSP %02X mask %02X is neither on the prohibited list nor undocumented", address, bit)
			}
		}
	}
	cpu := m.Zone("cpu")
	expectCells(t, cpu, "prohibited", "01=07 0E-0F=FF 2C-2F=FF A0-FF=FF", func(address int) (mask uint16) {
		for bit := uint16(1); bit < 0x100; bit <<= 1 {
			if strings.HasPrefix(cpu.Protection(address, bit), "prohibited") {
				mask |= bit
			}
		}
		return mask
	})
	if got := dsp.Protection(0x1E, 0x01); got != "prohibited (CDS gain)" {
		t.Errorf("DSP 1E.0 is %q", got)
	}
}
