package config_test

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/camform/camform/engine/config"
)

func TestUnquotedValuesWorkAsMeant(t *testing.T) {
	for _, time := range []string{"10ms", "4.17 ms", "1/240s", "1 / 240 s", "500µs"} {
		c := only(hd133("exposure { time = "+time+" }", "timeout = 2s # comment", "image {\u00a0contrast\u00a0=\u200b0X1f }")).load(t, none)[0]
		expect(t, declared(c)+" "+c.Timeout.String(), `exposure.time="`+time+`" image.contrast=31 2s`)
	}
}

func TestMisspellingsGetTheRightSpelling(t *testing.T) {
	for line, says := range map[string]string{
		"image { contrast = 1E3 }":               "Write 1000 for the decimal number, 0x1E3 for hex",
		"image { contrast = 1Fh }":               "Write 0x1F for hex",
		"image { contrast = 0xZZ }":              "not a hex number",
		"image { contrast = [1, 2][0x1] }":       "cannot be an index",
		"unit = 00123":                           `"00123" for text`,
		"unit = 12XY":                            `"12XY" in quotes`,
		"exposure { time = 4,17ms }":             "Write 4.17ms.",
		"timeout = 1,250":                        "Write 1.250 or 1250.",
		`exposure { time = "4,17ms" }`:           `Did you mean "4.17ms"?`,
		"exposure { mode = “fixed” }":            `Write "fixed".`,
		"exposure { mode = 'fixed' }":            `Write "fixed".`,
		"image „a“ {}":                           `Write "a".`,
		`unit = "\\.\COM10"`:                     `Write "COM10" or "\\\\.\\COM10".`,
		`unit = file("C:\new\table.csv")`:        `or "C:/new/table.csv".`,
		`unit = file("data\new.csv")`:            `Write "data\\new.csv"`,
		`unit = "C:\new\"`:                       `or "C:/new/".`,
		`unit = regex("\d+", "1")`:               `Write "\\d+".`,
		`unit = "open`:                           "not closed",
		"/* open":                                "never closed",
		"image { mirror = true, contrast = 1 }":  "each on a line of its own",
		`bank "1" { image { mirror = true } }`:   "each on a line of its own",
		"bank 1 {\nimage { mirror = true }\n}":   `as in bank "3" {`,
		"image.contrast = 1":                     "image { contrast = 140 }",
		"image {\ncontrast = 1\ncontrast = 2\n}": "already set",
	} {
		t.Run(line, func(t *testing.T) { expectOne(t, only(hd133(line)).refusal(t, none), says) })
	}
}

// savedForms calls test with each way in which an editor may save a text.
func savedForms(t *testing.T, test func(t *testing.T, save func(string) string)) {
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "BOM": unicode.UTF8BOM, "1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for ends, lineEnd := range map[string]string{"LF": "\n", "CRLF": "\r\n", "CR": "\r"} {
			t.Run(name+" "+ends, func(t *testing.T) {
				test(t, func(text string) string {
					saved, err := enc.NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd))
					if err != nil {
						t.Fatal(err)
					}
					return saved
				})
			})
		}
	}
}

func TestSavedFormsLoadAlike(t *testing.T) {
	savedForms(t, func(t *testing.T, save func(string) string) {
		c := files{
			"main.hcl": save("# café\n" + hd133(`for_each = { for r in csvdecode(file("t.csv")) : r.name => r }`, "unit = each.value.unit")),
			"t.csv":    save("Name;Unit\nEntrée;007\n"),
		}.load(t, none)
		expect(t, c[0].Name+c[0].Unit, `c["Entrée"]007`)
	})
}

func TestFormatChangesOnlyLayout(t *testing.T) {
	const (
		untidy = "# café\u00a0 1E3\ncamera \"c\" {\nport=\"a  b\" // why\n\timage {contrast=0x1F}\n   timeout\u00a0=  10 ms\n/* kept */\n}\n"
		tidy   = "# café\u00a0 1E3\ncamera \"c\" {\n  port = \"a  b\" // why\n  image { contrast = 0x1F }\n  timeout = 10 ms\n  /* kept */\n}\n"
	)
	savedForms(t, func(t *testing.T, save func(string) string) {
		for _, text := range []string{untidy, tidy} {
			before, after, err := config.Format(filepath.Join(only(save(text)).write(t), "main.hcl"))
			if err != nil {
				t.Fatal(err)
			}
			expect(t, string(before), save(text))
			expect(t, string(after), save(tidy))
		}
	})
	for _, text := range []string{"a {", "a = 010"} {
		if _, _, err := config.Format(filepath.Join(only(text).write(t), "main.hcl")); err == nil {
			t.Errorf("%q was formatted", text)
		}
	}
}
