package config_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

const lookUps = `
locals {
  rows  = csvdecode(file("units.csv"))
  units = { for row in local.rows : row.serial => row }
  fixed = trimspace(file("fixed.txt"))
}
`

func TestMissingRowIsNamedAndAddedRowIsSeen(t *testing.T) {
	for _, lookUp := range []string{
		"local.units[unit.serial].title", "local.units[upper(unit.serial)].title", "lookup(local.units, unit.serial).title",
		"[for r in local.rows : r.title if r.serial == unit.serial][0]", "one([for r in local.rows : r.title if r.serial == unit.serial])",
		"one([for r in local.rows : r if r.serial == unit.serial]).title", "local.rows[index(local.rows[*].serial, unit.serial)].title",
		`{ for r in csvdecode(file("units.csv")) : r.serial => r.title }[unit.serial]`,
	} {
		t.Run(lookUp, func(t *testing.T) {
			dir := files{"units.csv": "serial,title\nA1,ONE\n", "fixed.txt": "auto",
				"main.hcl": lookUps + camera("kp-fd30", block("title", "text = "+lookUp), "gain { mode = local.fixed }")}.write(t)
			table := filepath.Join(dir, "units.csv")
			source, err := config.Parse(dir)
			if err == nil {
				_, err = source.Eval(config.Options{NoUnits: true})
			}
			if err != nil {
				t.Fatal(err)
			}
			_, err = source.Eval(config.Options{Unit: "A2"})
			if missing, ok := errors.AsType[*config.MissingRowError](err); !ok || *missing != (config.MissingRowError{File: table, Serial: "A2"}) {
				t.Fatalf("got %v", err)
			}
			// The size stays the same, and the time may too.
			if err := errors.Join(os.WriteFile(table, []byte("serial,title\nA2,TWO\n"), 0o644), os.Remove(filepath.Join(dir, "fixed.txt"))); err != nil {
				t.Fatal(err)
			}
			c, err := source.Eval(config.Options{Unit: "A2"})
			if err != nil {
				t.Fatal(err)
			}
			expect(t, declared(c.Cameras[0]), `title.text="TWO" gain.mode="auto"`)
		})
	}
}

func TestOtherFailuresAreNoMissingRow(t *testing.T) {
	for _, expr := range []string{`local.units[unit.serial]["titel"]`, "tonumber(local.units[unit.serial].title)"} {
		refusal := files{"units.csv": "serial,title\nA1,ONE\n", "fixed.txt": "", "main.hcl": lookUps + camera("kp-fd30", block("title", "text = "+expr))}.
			refusal(t, config.Options{Unit: "A1"})
		if _, ok := errors.AsType[*config.MissingRowError](refusal); ok {
			t.Errorf("%s: %v", expr, refusal)
		}
	}
}

func TestColumnsAreFoundInAnyLetterCase(t *testing.T) {
	for expr, want := range map[string]string{
		"local.row.contrast": `"200"`, `local.row["contrast"]`: `"200"`, `lookup(local.row, "contrast", 100)`: `"200"`,
		`lookup(local.row, lower("CONTRAST"))`: `"200"`, `try(tomap(local.row).contrast, 100)`: `"200"`,
		`lookup(merge(local.row, { a = 1 }), "contrast", 100)`:                 `"200"`,
		`lookup({ for k, v in local.row : k => v if v != "" }, "contrast", 1)`: `"200"`,
		`lookup(local.row, "sharpness", 100)`:                                  "100",
		// Keys that are not columns, such as serial numbers, stay exact.
		`lookup({ for r in [local.row] : r.name => 5 }, "a1", 100)`: "100", `try({ Level = 5 }["level"], 100)`: "100",
	} {
		site := files{"t.csv": "Name,Contrast\nA1,200\n", "main.hcl": `locals { row = csvdecode(file("t.csv"))[0] }` + "\n" + hd133(block("image", "contrast = "+expr))}
		expect(t, declared(site.load(t, none)[0])+expr, "image.contrast="+want+expr)
	}
}

func TestErrorsNameTheTablesRow(t *testing.T) {
	const head = "Name,Port,Serial,Profile,Note\na,sim://a,1,p,\"two\nlines\"\n\n"
	const byName = `{ for row in csvdecode(file("site.csv")) : row.name => row }`
	for _, c := range []struct{ rows, forEach, says string }{
		{"Total: 1,,,\n", byName, `site.csv row 4, which starts with "Total: 1"`},
		{"Total: 1,,,\n", `{ for row in csvdecode(file("site.csv")) : row.name => merge(row, { n = tonumber(row.serial) }) }`, `site.csv row 4, which starts with "Total: 1"`},
		{",,Total,\n", byName, `site.csv row 4, which starts with "Total"`},
		{"b,sim://b,2,p\na,sim://c,3,p\n", byName, "See site.csv rows 2 and 5."},
		{"a,sim://c,3,p\n", `csvdecode(file("site.csv"))[*].name`, "See site.csv rows 2 and 4."},
		{"b,sim://a,2,p\n", byName, `site["a"] (site.csv row 2) and site["b"] (site.csv row 4)`},
		{"b,sim://b,#N/A,p\n", byName, `"#N/A" is a spreadsheet's error`},
		{"b,sim://b,#REF!,p\n", byName, "See site.csv row 4"},
		{"b,sim://b,2,p,x,y\n", byName, `in site.csv, row 4 has "y"`},
		{"", `csvdecode(file("site.xlsx"))`, "save it as CSV"},
	} {
		t.Run(c.says, func(t *testing.T) {
			t.Chdir(files{"site.csv": head + c.rows, "site.xlsx": "PK\x03\x04\x00\x00x", "main.hcl": `profile "p" { model = "kp-fd30" }` + "\n" +
				block(`camera "site"`, "for_each = "+c.forEach, "port = each.value.port", "unit = each.value.serial", "profile = profile[each.value.profile]")}.write(t))
			_, err := config.Load(".", none)
			if !strings.Contains(fmt.Sprint(err), c.says) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestSpreadsheetErrorsAreNoSerialNumbers(t *testing.T) {
	for _, unit := range []string{"#N/A", "#n/a", "#VALUE!", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#SPILL!", "#NV", "#BEZUG!", "#¡REF!", "#N/D", "########", "Err:502"} {
		expectOne(t, only(hd133(fmt.Sprintf("unit = %q", unit))).refusal(t, none), "a spreadsheet's error")
	}
	for _, unit := range []string{"#1042", "#A17", "NA"} {
		expect(t, only(hd133(fmt.Sprintf("unit = %q", unit))).load(t, none)[0].Unit, unit)
	}
}
