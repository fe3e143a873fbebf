package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

// Each row is a setting, then values with the cells that its manual gives them
// in otherwise empty memory. A value with no cells is just outside the range.
var printedValues = map[string]string{
	"stc-af56": `
		external.zoom | true 00=80
		external.focus | true 00=40
		external.focus_mode | true 00=20
		external.preset | true 00=10
		external.interlace | true 00=08
		lens.focus_mode | manual 01=00 | auto 01=80
		lens.iris_mode | manual 01=00 | auto 01=20
		buttons.function | zoom 03=00 | preset 03=01 | contrast 03=02 | raw(3)
		preset.active | picture 04=00 | bright 04=01 | 31 04=1F | 32
		lens.zoom | 24 | 25 08=19 09=00 | 1197 08=AD 09=04 | 1198
		lens.focus | 77 | 78 0A=4E 0B=00 | 1014 0A=F6 0B=03 | 1015
		lens.iris | -1 | 1000 0C=E8 0D=03 | 1001
		external.zoom_tele_voltage | 5V 12=FF 13=03 | 570mV 12=75 13=00 | 5.1V
		metering.center_weight | 16 1E=10 | 17
		metering.peak_weight | 16 1F=10 | 17
		auto_iris.step_max | 0 | 16383 28=FF 29=3F
		mask.top | 270 32=0E 33=01 | 271
		mask.bottom | 270 34=0E 35=01 | 271
		mask.left | 530 42=12 43=02 | 531
		vertical_marker.size | 530 4A=12 4B=02 | 531
		horizontal_marker.color | white 37=01 | red 37=02 | blue 37=04 | yellow 37=07 | user_7 37=0F
		user_color[3].green | 9 6A=09
		pseudo_color[29].foreground | cyan 9F=50
		video.non_interlaced | true 02=40
		gain.mode | auto 02=00 | fixed 02=02
		image.mirror | true 04=80
		exposure.time | 1/60s 04=00 | 1/100s 04=04 | 1/250s 04=08 | 1/500s 04=0C | 1/1000s 04=10 | 1/2000s 04=14 | 1/5000s 04=18
		exposure.time | 1/10000s 04=1C | 1/20000s 04=20 | 1/50000s 04=24 | 1/100000s 04=28 | raw(11) | raw(15)
		white_balance.mode | auto 04=00 | manual_3 04=03
		gain.max | 6.02dB 1B=00 | 30.01dB 1B=FF | 5.9dB | 30.1dB
		gain.fixed | 6.02dB 1D=00 1E=00 | 30.05dB 1D=FF 1E=08 | raw(256) 1D=00 1E=08 | raw(512)
		gamma.color | 7 24=38 | 8
		gamma.luminance | 7 7B=70 | 8
		white_balance.target_q | -8 41=08 | 7 41=07 | -9 | 8
		white_balance.target_i | -1 41=F0
		white_balance[3].red | 1 46=01
		chroma_suppress.enabled | true 70=00 | false 70=40
		color.red_clip | 15 7A=F0
		sharpness.vertical | true 7B=00 | false 7B=02
		sharpness.horizontal | false 7B=01`,
	"stc-af66": `
		mask.left | 820 42=34 43=03 | 821
		mask.right | 820 44=34 45=03 | 821
		vertical_marker.size | 820 4A=34 4B=03 | 821
		mask.top | 271`,
	"stc-hd133dv": `
		preset.active | 27 04=1B | 28
		menu.color | blue 05=01 | green 05=02 | cyan 05=03 | red 05=04 | magenta 05=05 | yellow 05=06
		link.baud | 9600 0F=00 | 19200 0F=01 | 38400 0F=02 | 4800
		link.short_reply | true 0F=40
		link.checksum | true 0F=80
		button[sw11].press | mirror_toggle 30=42 | mask_while_held 30=C4 | vertical_marker_position_down 30=2B | raw(2)
		button[f].hold | mask_toggle_store 4F=9A | mirror_while_held | raw(192)
		button[sw32].reversed | true 50=80
		button[wb].reversed | true 51=02
		video.frame_rate | 59.94Hz 112=00 | 60Hz 112=01 | 50Hz 112=02 | raw(3)
		video.test_pattern | gray_scale 1DE=01 | color_bars 1DE=02 | both 1DE=03
		blemish[63].y | 719 2FE=CF 2FF=02
		exposure.alc | true 00=10
		exposure.mode | fixed 00=00 | auto 00=40
		gain.mode | fixed 00=00 | auto 00=80
		metering.average_frames | 1 08=00 | 8192 08=0D | 32768 08=0F | 8191
		metering.start_frames | 1 0A=01 | 8192 0A=0E | 16384 0A=0F
		exposure.time | raw(690) 10=B2 11=02 | raw(691) | 1/40s | 9us
		gamma.preset | 1 90=00 | 0.5 90=05 | 0.45 90=06 | 0.3 90=07
		gamma[9].point | -1 A4=FF A5=03 | -512 A4=00 A5=02 | 511 A4=FF A5=01 | 512
		color.red_hue | -128 DA=80 | 127 DA=7F | 128
		image.pedestal | 127 C6=7F | 128
		display.background | raw(2)`,
	"kp-fd30": `
		metering.mode | average 3A=00 | area 3A=01 | peak_average 3A=02
		metering.area | 0 | 1 1C=00 | 9 1C=08 | 10
		metering.peak_share | 15% 39=01 | 30% 39=02 | 50% 39=03 | 75% 39=04 | 100% 39=05
		gain.mode | fixed 06=00 | auto 06=01
		gain.fixed | 18dB 2D=88 | 18.1dB | raw(137)
		exposure.mode | off 17=00 | fixed 17=01 | variable 17=02 | auto 17=03 | trigger 17=04
		exposure.variable_time | 1/60s 09=00 | 1/10309s 09=209 | raw(522)
		trigger.time | 1/60s 52=00 | 1/250s 52=01 | 1/4000s 52=05 | 1/50000s 52=07 | 1/100s
		trigger.polarity | negative 53=01
		white_balance.mode | auto 04=00 | one_push 04=01 | manual 04=02
		white_balance.red | 255 0D=FF | 256
		white_balance.blue | 1 0E=01
		gamma.enabled | false 14=00 | true 14=01 | raw(2)
		image.negative | true 01=01
		output.format | vbs_yc 46=00
		title.position | top 1D=01 | bottom 1D=02
		factory.standard_gain | 0x77 2E=77 | 0x78
		factory.white_red | 0x7FF 81=7FF | 0x800
		factory.matrix_ry_bg_minus | 0x1FF A0=1FF | 0x200`,
	"dxc-990": `
		preset.active | a EF0=00 | b EF0=01
		gain.mode | auto E2=20
		gain.fixed | 0dB E2=00 | 24dB E2=18 | hyper E2=1E | 25dB | raw(25)
		gain.max | 6dB E2=00 | 24dB E2=03
		exposure.mode | off E3=00 | long E3=20 | fixed E3=28 | frames E3=40 | clear_scan E3=48 | auto E3=60
		exposure.long_time | 0 | 0.1s E4=01 E3=00 | 0.5s E4=04 E3=00 | 5 | 0.2s
		exposure.time | 1/125s E4=02 E3=00 | 1/100000s E4=0B E3=00 | 12 | 1/250s
		exposure.frames | 0 | 14 E4=0E E3=00 | 15
		exposure.lines | 262 E4=06 E3=01 | 263
		exposure.min_time | 1/250s E4=00 E3=00 | 8 E4=08 E3=00 | 9
		exposure.target | -128 | -127 A2=01 | 0 A2=80 | 127 A2=FF
		metering.mode | peak EB0=08
		exposure.speed | fast EB0=02
		exposure_window.left | 7 | 8 891A=08
		exposure_window.top | 9 | 10 891B=0A
		white_balance_window.right | 109 890C=6D | 110
		white_balance_window.bottom | 174 890D=AE | 175
		effect.black_stretch | -11 | -10 E1=76 | 10 E1=8A | 11
		gamma.level | off E8=00 | -10 E8=76
		white_balance.mode | one_push EA3=00 | auto_wide EA3=02 | 5600K EA3=05
		sharpness.level | off A5=00 | -127 A5=01
		matrix.enabled | true EA5=00 | false EA5=08
		matrix.mode | red EA5=01 | blue EA5=02 | green EA5=03 | manual EA5=04
		matrix.green | -30 AB=62 | 30 AB=9E | 31
		image.negative | true EAB=00 | false EAB=01
		flicker.cancel | true EAA=00 | false EAA=01
		sync.horizontal_phase | -21 | -20 A4=6C | 127 A4=FF
		video.test_pattern | color_bars E0=20
		sync.subcarrier_coarse | 0 E0=08 | 180 E0=00`,
	"dxc-990p": `
		exposure.lines | 312 E4=38 E3=01 | 313
		exposure_window.left | 12 | 13 891A=0D | 133 891A=85 | 134
		target_color.y | 12 | 173 892B=AD | 174`,
	"ss-11rm": `
		video.standard | pal 01=01
		sync.pins_enabled | false 05=80
		sync.s0 | display 07=03 | dblk 07=07
		sync.s1 | field 07=10
		sync.s2 | vd 07=80
		sync.loop_filter | active 06=10
		control.ignore_pins | true 04=10
		exposure.mode | auto 06=00 | manual 06=01 | fixed 06=40 | raw(3)
		exposure.backlight | false 06=04
		exposure.time | 1/100s 06=20 | 1/250s 06=04 | 1/500s 06=24 | 1/1000s 06=02 | 1/2000s 06=22 | 1/4000s 06=06 | 1/10000s 06=26
		gain.fixed | 4dB 06=00 | 10dB 06=08 | 16dB 06=10 | 22dB 06=18
		white_balance.mode | indoor 07=01 | push 07=02 | manual 07=03 | fluorescent 07=05 | hold 07=06 | outdoor 07=07 | raw(4)
		pin[0].target | sync.mode 08=26 09=00
		pin[7].target | exposure.target 16=87 17=10
		pin[7].factor | 2 17=60 | 0.5 17=20
		image.mirror | true 09=80
		gamma.enabled | false 01=40
		exposure.speed | 0 | 255 06=FF
		exposure.target | 60IRE 07=00 | 100IRE 07=08 | 120IRE 07=0C | 125IRE
		exposure.min_time | 1/500s 0A=00 | 1/5000s 0A=03 | raw(8)
		metering[3].weight | none 01=C0
		white_balance.green | 0
		white_balance.speed | 0 05=00
		white_balance.red_offset | -128 07=80
		factory.luminance_slice | 3 | 0xD0 15=D0 | 0xD1
		video.subcarrier_offset | true 04=80
		sync.phase_interval | 1 0A=00 | 8 0A=70
		blemish[2].x | 0x6E | 0x25D 0E=5D 10=02 | 0x25E
		blemish[1].y | 0x10 | 0x101 0C=01 0D=04
		sync.mixer_clock | 38MHz 0E=10`,
}

func TestPrintedValues(t *testing.T) {
	for name, table := range printedValues {
		m := builtin(t, name)
		for row := range strings.Lines(strings.TrimSpace(table)) {
			columns := strings.Split(strings.TrimSpace(row), " | ")
			s := setting(t, m, columns[0])
			for _, column := range columns[1:] {
				value, want, _ := strings.Cut(column, " ")
				got := ""
				if p, err := s.Encode(schema.Text(value), nil); err == nil {
					got = written(s, p)
				}
				if got != want {
					t.Errorf("%s %s = %s: got %q, want %q", name, s.Path, value, got, want)
				}
			}
		}
	}
}

func expectStep(t *testing.T, s *schema.Setting, state schema.State, value string, step int) {
	t.Helper()
	if got, want := encode(t, s, value, state), encode(t, s, schema.Raw(step).String(), state); !slices.Equal(got, want) {
		t.Errorf("%s = %s: got %X, want step %d", s.Path, value, got, step)
	}
}

func TestHD133ExposureTables(t *testing.T) {
	const (
		at60 = `16.7ms 1/60s 8.33ms 1/120s 4.17ms 1/240s 2.08ms 1/480s 1.04ms 1/960s 520.8us 1/1920s 260.4us 1/3840s
			130.2us 1/7680s 65.1us 1/15360s 32.6us 1/30720s 16.3us 1/61440s 10.0us 1/100000s`
		at50 = `20.0ms 1/50s 10.0ms 1/100s 5.00ms 1/200s 2.50ms 1/400s 1.25ms 1/800s 625.0us 1/1600s 312.5us 1/3200s
			156.25us 1/6400s 78.13us 1/12800s 39.06us 1/25600s 19.53us 1/51200s 12.0us 1/83947s`
	)
	steps := []int{0, 64, 128, 192, 256, 320, 384, 448, 512, 576, 640, 690}
	m := builtin(t, "stc-hd133dv")
	for rate, table := range map[string]string{"60Hz": at60, "59.94Hz": at60, "50Hz": at50} {
		state := stateOf(t, m, "video.frame_rate="+rate)
		for _, path := range []string{"exposure.time", "exposure.min_time", "exposure.middle_time", "exposure.max_time"} {
			for i, time := range strings.Fields(table) {
				expectStep(t, setting(t, m, path), state, time, steps[i/2])
			}
		}
	}
	// Halfway between two printed points is their geometric mean.
	expectStep(t, m.Setting("exposure.time"), stateOf(t, m, "video.frame_rate=50Hz"), "14.14ms", 32)
	if _, err := m.Setting("exposure.time").Encode(schema.Text("1/50s"), stateOf(t, m, "video.frame_rate=60Hz")); err == nil {
		t.Error("1/50s was taken at 60 Hz")
	}
}

func TestHD133ButtonCodes(t *testing.T) {
	hold := [][2]int{
		{0x00, 0x01}, {0x04, 0x05}, {0x08, 0x09}, {0x10, 0x1D}, {0x20, 0x2B}, {0x40, 0x42}, {0x48, 0x4E}, {0x50, 0x52}, {0x54, 0x56},
		{0x60, 0x62}, {0x64, 0x66}, {0x68, 0x6A}, {0x80, 0x82}, {0x88, 0x8B}, {0x90, 0x92}, {0x94, 0x96}, {0x98, 0x9A},
	}
	for path, want := range map[string][][2]int{"button[a].hold": hold, "button[a].press": append(hold[:len(hold):len(hold)], [2]int{0xC0, 0xC4})} {
		if got := setting(t, builtin(t, "stc-hd133dv"), path).RawRanges(); !slices.Equal(got, want) {
			t.Errorf("%s takes %X", path, got)
		}
	}
}

func TestKPGainAndShutter(t *testing.T) {
	m := builtin(t, "kp-fd30")
	for data := range 0x88 + 1 {
		expectStep(t, m.Setting("gain.fixed"), nil, fmt.Sprintf("%.3fdB", 0.132*float64(data)), data)
		expectStep(t, m.Setting("gain.max"), nil, fmt.Sprintf("%.1f dB", 0.132*float64(data)), data)
	}
	for data := range 0x209 + 1 {
		expectStep(t, m.Setting("exposure.variable_time"), nil, fmt.Sprintf("%.4fms", 16.667-0.0318*float64(data)), data)
	}
	for data, time := range strings.Fields(`8.0 7.5 7.0 6.5 6.0 5.5 5.0 4.5 4.0 3.5 3.0 2.5 2.0 1.5 1.0 1/1.5 1/2.0 1/2.5 1/3.0 1/3.75
		1/5.0 1/6.0 1/7.5 1/10 1/15 1/30 1/60 1/100 1/250 1/500 1/1000 1/2000 1/4000 1/10000 1/20000 1/30000 1/50000`) {
		expectStep(t, m.Setting("exposure.time"), nil, time+" s", data)
	}
}

func TestCharacters(t *testing.T) {
	title := setting(t, builtin(t, "kp-fd30"), "title.text")
	row := setting(t, builtin(t, "stc-af56"), "display[11].text")
	for _, c := range []struct {
		s          *schema.Setting
		text, want string
	}{
		{title, "0123456789ABCDEFGHIJKLMN", "30 31 32 33 34 35 36 37 38 39 41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E"},
		{title, "OPQRSTUVWXYZ", "30 50 51 52 53 54 55 56 57 58 59 5A 7F"},
		{title, ` !?#(),.:;~*%+-x/="'`, "7F 21 3F A2 5B 5D 2C 2E 3A 3B 7D 2A 25 2B 2D 78 2F 3D 22 27 7F"},
		{row, "09AZ az", "0 9 A 23 FE 10A 123 FE"},
		{setting(t, builtin(t, "stc-hd133dv"), "display[0].text"), "GWgw", "10 20 110 120 FE"},
	} {
		if got := strings.Trim(fmt.Sprintf("%X", []uint16(encode(t, c.s, c.text, nil))), "[]"); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
	if got := written(title, encode(t, title, "ABC", nil)); !strings.HasPrefix(got, "1E=4142 1F=437F 20=7F7F") || !strings.HasSuffix(got, "29=7F7F") {
		t.Errorf("ABC is %s", got)
	}
	if got := title.Decode(encode(t, title, "ROOM 1", nil), nil); got != schema.Text("R00M 1") {
		t.Errorf("ROOM 1 reads back as %q", got)
	}
	if blank := make(schema.Pattern, 24); title.Legal(blank, nil) || !strings.Contains(title.Decode(blank, nil).String(), "\uFFFD") {
		t.Error("code 00 passes for a character")
	}
}

func TestPins(t *testing.T) {
	m := builtin(t, "ss-11rm")
	factory := func(s *schema.Setting) (schema.Pattern, bool) { return s.Default, s.Default != nil }
	for path, want := range map[string]string{
		"exposure.mode": "pin[0].target", "exposure.mechanical_iris": "pin[1].target", "exposure.backlight": "pin[2].target",
		"gain.limit": "pin[3].target", "gain.fixed": "pin[3].target", "exposure.flickerless": "pin[4].target",
		"white_balance.mode": "pin[5].target", "exposure.use_target": "", "image.mirror": "",
	} {
		if got := setting(t, m, path).Pin(factory); got != m.Setting(want) {
			t.Errorf("%s is not driven by %q", path, want)
		}
	}
	// Section 8.1: PnCB is the category over the byte, and PnM picks one of these.
	masks := []uint16{1, 2, 4, 8, 0x10, 0x20, 0x40, 0x80, 0x03, 0x0C, 0x30, 0xC0, 0x07, 0x70, 0x0F, 0xF0, 0xFF}
	for _, r := range m.Setting("pin[0].target").RawRanges() {
		for raw := r[0]; raw <= r[1]; raw++ {
			z, address, mask := m.Zone(fmt.Sprint("cat", raw>>5&7)), raw&0x1F, masks[raw>>8]
			plain := bitsWhere(z, func(s *schema.Setting) bool {
				return s.Access == schema.Plain && !s.WriteOnly && !s.LiveOnly && !s.IsPin()
			})
			if mask&^plain(address) != 0 {
				t.Errorf("a pin can drive %s %02X mask %02X, which is no plain setting", z.Name, address, mask)
			}
		}
	}
}
