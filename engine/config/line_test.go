package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

func nests(forEach string) string {
	return block(`camera "nest"`, "for_each = "+forEach, `model = "kp-fd30"`, `port = "sim://nest-${each.key}"`)
}

func keys(names []string) string {
	return strings.NewReplacer(`nest["`, "", `"]`, "").Replace(strings.Join(names, " "))
}

func TestLineBlock(t *testing.T) {
	site := only(nests(`["top", "middle", "bottom"]`) + block("line",
		`serial_pattern = "^A[0-9]{5}$"`, `same_camera = "Fail"`, `order = ["middle", "nest[\"top\"]", "nest[bottom]"]`))
	c := site.config(t)
	expect(t, fmt.Sprint(c.Line.SerialPattern, c.Line.FailSameCamera, c.Line.NaturalOrder, c.Warnings), "^A[0-9]{5}$ true false []")
	expect(t, keys(c.Line.Order), "middle top bottom")
	expect(t, c.Cameras[0].Name, `nest["bottom"]`)

	c, err := config.Load(site.write(t), config.Options{Cameras: []string{"bottom", "middle"}})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, keys(c.Line.Order)+", "+keys(c.Line.Listed), "middle bottom, middle bottom")
	expect(t, only(`line { order = "natural" }`).config(t).Line.NaturalOrder, true)
	expect(t, warnings(only(`line { serial_pattern = "A[0-9]{5}" }`).config(t)), "serial_pattern also passes longer scans")
}

func TestListedOrder(t *testing.T) {
	const more = "variable \"v\" {\ntype = set(string)\ndefault = [\"b\", \"c\", \"a\"]\n}\nlocals { l = { b = 1, c = 2, a = 3 } }\n"
	for _, forEach := range []string{
		`["b", "c", "a"]`, `toset(["b", "c", "b", "a"])`, "local.l", "var.v", `{ for row in csvdecode("n\nb\nc\na") : row.n => row }`,
	} {
		expect(t, keys(only(more+camera("kp-fd30")+nests(forEach)).config(t).Line.Listed)+forEach, "c b c a"+forEach)
	}
}

func TestLineErrors(t *testing.T) {
	line := func(text string) string { return nests(`["top", "low"]`) + block("line", text) }
	expectRefusals(t, map[string]string{
		`leaves out nest["low"]`:       line(`order = ["top"]`),
		`names nest["top"] twice`:      line(`order = ["top", "low", "top"]`),
		`Did you mean "low"?`:          line(`order = ["top", "lov"]`),
		"order cannot take this value": line(`order = "listed"`),
		"is not a regular expression":  line(`serial_pattern = "^(A$"`),
		`It is "warn" or "fail"`:       line(`same_camera = true`),
		`Did you mean "same_camera"?`:  line(`samecamera = "fail"`),
		"line is declared twice":       "line {}\nline {}",
	})
}

func TestLabels(t *testing.T) {
	profile := `profile "p" { labels = { site = "Ulm", hall = "1", rack = "9" } }` + "\n"
	c := only(profile+hd133(`profile = "p"`, `labels = { hall = 2, rack = null, note = "", "Seat No" = " 07 " }`)).load(t, none)[0]
	expect(t, fmt.Sprint(c.Labels), "map[Seat No:07 hall:2 site:Ulm]")
	expectRefusals(t, map[string]string{
		"labels cannot take this value": hd133(`labels = ["a"]`),
		`Element "a"`:                   hd133(`labels = { a = [] }`),
		`the label "" cannot be used`:   hd133(`labels = { "" = "a" }`),
	})
}
