package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

type excess struct{ name, text, says string }

func excesses() []excess {
	repeat := strings.Repeat
	local := func(expr string) string { return "locals {\n a = " + expr + "\n}\n" }
	doubling := func(first, step string) string {
		text := "locals {\n a0 = " + first + "\n"
		for i := range 60 {
			text += fmt.Sprintf(" a%d = %s\n", i+1, strings.ReplaceAll(step, "@", fmt.Sprint("local.a", i)))
		}
		return text + "}\n"
	}
	const (
		long    = `join("", [for i in range(300) : format("%1000s", "a")])`
		tooFar  = "expands too far"
		tooLong = "expression is too long"
	)
	ones := "[" + repeat("1,", 900) + "]"
	return []excess{
		{"brackets", local(repeat("[", 60_000) + repeat("]", 60_000)), "nested too deeply"},
		{"interpolations", local(repeat(`"${`, 60_000) + "1" + repeat(`}"`, 60_000)), "nested too deeply"},
		{"unary", local(repeat("!", 200_000) + "true"), tooLong},
		{"conditionals", local(repeat("true?1:", 60_000) + "1"), tooLong},
		{"directives", local(`"` + repeat("%{if true}", 2000) + repeat("%{endif}", 2000) + `"`), tooLong},
		{"operators", local(repeat("1+", 5000) + "1"), tooLong},
		{"splats", local("[1]" + repeat("[*]", 60_000)), tooLong},
		{"block size", local("[" + repeat("1,", 200_000) + "]"), "block is too large"},
		{"string parts", local(`"` + repeat("$a", 140_000) + `"`), "block is too large"},
		{"digits", local(repeat("1", 200)), "too large"},
		{"exponent", local(`"x${1e99999999}"`), "too large"},
		{"exponent as text", local(`"1e+99999999" + 1`), "is required"},
		{"exponent as index", local(`[1]["1e600000000"]`), "is required"},
		{"exponent in format", local(`format("%d", "1e99999999")`), "is required"},
		{"exponent in JSON", local(`"x${jsondecode("1e99999999")}"`), "finite"},
		{"infinity", local("1/0"), "division by zero"},
		{"power", local("pow(10, 999)"), "finite"},
		{"squares", doubling("10", "@ * @"), "finite"},
		{"nested for", local("[for a in range(999) : [for b in range(999) : [for c in range(999) : 1]]]"), tooFar},
		{"hidden by try", local("try([for a in range(999) : [for b in range(999) : [for c in range(9) : 1]]], 1)"), tooFar},
		{"nested try", local(repeat("try(", 60) + "1" + repeat(", 1)", 60)), tooFar},
		{"doubling text", doubling(`"ab"`, `"${@}${@}"`), tooFar},
		{"doubling list", doubling("[1]", "[@, @]"), tooFar},
		{"doubling concat", doubling("[1]", "concat(@, @)"), tooFar},
		{"range", local("range(1000000000)"), "1024"},
		{"setproduct", local("setproduct(range(999), range(999), range(999))"), tooFar},
		{"format width", local(`format("%999999999d", 1)`), "width"},
		{"replace", local(`replace(` + long + `, " ", ` + long + `)`), tooFar},
		{"regex", local(`regexall("(.{1,900})x|.", ` + long + `)`), tooFar},
		{"mixed set", local(`toset(flatten([for a in range(30) : [for b in range(999) : b > 1 ? b : "a"]]))`), tooFar},
		{"model", "model \"m\" {\nextends = \"stc-af56\"\n" + local("[for a in "+ones+" : [for b in "+ones+" : [for c in "+ones+" : 1]]]") + "}\n", tooFar},
		{"cameras", hd133(`for_each = flatten([for a in range(51) : [for b in range(999) : "${a}-${b}"]])`), "too many cameras"},
	}
}

func TestExcessesAreRefused(t *testing.T) {
	for _, excess := range excesses() {
		t.Run(excess.name, func(t *testing.T) {
			expectOne(t, only(excess.text).refusal(t, config.Options{}), excess.says)
		})
	}
}

func TestTenThousandCamerasLoad(t *testing.T) {
	for name, site := range map[string]files{"c9999": siteAsBlocks(10_000), `site["c9999"]`: siteAsTable(10_000)} {
		last := site.load(t, config.Options{Cameras: []string{"c9999"}})[0]
		expect(t, last.Name+" "+last.Unit, name+" 009999")
		expect(t, declared(last), `exposure.mode="fixed" exposure.time="1/240s" image.mirror=false 3:image.mirror=true image.contrast=15`)
	}
}

func TestRenderingIsBounded(t *testing.T) {
	giant := only(hd133(`image { contrast = /*`+strings.Repeat("x", 100_000)+`*/ "`+"\x1b[2J\u202e"+strings.Repeat("y", 900)+`" }`)).refusal(t, config.Options{})
	if text := giant.Error(); len(text) > 1000 || strings.ContainsAny(text, "\x1b\u202e") {
		t.Errorf("got %d bytes: %.1000q", len(text), text)
	}
	many := only(strings.Repeat("nonsense {}\n", 5000)).refusal(t, config.Options{})
	expect(t, strings.Count(many.Error(), "Error: "), 100)
	expect(t, strings.HasSuffix(many.Error(), "At least 900 more errors are not shown."), true)
}
