package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/engine/config"
)

const siteProfile = `
profile "site" {
  model = "stc-hd133dv"
  exposure {
    mode = "fixed"
    time = "1/240s"
  }
  image { mirror = false }
  bank "3" {
    image { mirror = true }
  }
}
`

func siteAsBlocks(n int) files {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `
camera "c%d" {
  profile = profile.site
  port    = "tcp://127.0.0.1:%d"
  unit    = "%06d"
  image { contrast = %d }
}
`, i, 1000+i, i, i%256)
	}
	return files{"main.hcl": siteProfile + text.String()}
}

func siteAsTable(n int) files {
	var rows strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, "c%d,tcp://127.0.0.1:%d,%06d,%d,Hall 2,Line 3,East,Door,2024,none\n", i, 1000+i, i, i%256)
	}
	return files{"site.csv": "name,port,unit,contrast,hall,line,side,view,year,note\n" + rows.String(), "main.hcl": siteProfile + `
locals {
  rows = { for row in csvdecode(file("site.csv")) : lower(row.name) => row if row.port != "" }
}
camera "site" {
  for_each = local.rows
  profile  = profile.site
  port     = each.value.port
  unit     = upper(local.rows[each.key].unit)
  image { contrast = try(tonumber(lookup(local.rows, each.key, null).contrast), null) }
}
`}
}

func BenchmarkLoad(b *testing.B) {
	for _, form := range []struct {
		name string
		site func(int) files
	}{{"blocks", siteAsBlocks}, {"table", siteAsTable}} {
		for _, n := range []int{1, 1000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", form.name, n), func(b *testing.B) {
				dir := form.site(n).write(b)
				for b.Loop() {
					if c, err := config.Load(dir, config.Options{}); err != nil || len(c.Cameras) != n {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*n), "µs/camera")
			})
		}
	}
}

// BenchmarkEval is the production line's cost for each unit.
func BenchmarkEval(b *testing.B) {
	source, err := config.Parse(siteAsBlocks(1).write(b))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := source.Eval(config.Options{Unit: fmt.Sprint(i)}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRefuse is the time until each excess is refused.
func BenchmarkRefuse(b *testing.B) {
	for _, excess := range excesses() {
		b.Run(excess.name, func(b *testing.B) {
			dir := files{"main.hcl": excess.text}.write(b)
			for b.Loop() {
				if _, err := config.Load(dir, config.Options{}); err == nil {
					b.Fatal("it was not refused")
				}
			}
		})
	}
}
