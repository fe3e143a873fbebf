package lsp

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	benchCameras  = 1000
	benchProfiles = "profile \"base\" {\n  model = \"stc-hd133dv\"\n}\nprofile \"site\" {\n  extends = profile.base\n}\n"
	// The model is two profiles away, in another file.
	benchTyped = "camera \"new\" {\n  profile = profile.site\n  port    = \"sim://new\"\n  image { contrast = 1 }\n  exposure { mode = \"‸auto\" }\n}\n"
)

// benchSites returns folders of 1,000 cameras. The caret is in main.hcl.
func benchSites() map[string]files {
	sites := map[string]files{"one_file": {}, "many_files": {"main.hcl": benchTyped}, "table": {}}
	var blocks, rows strings.Builder
	for i := range benchCameras {
		block := fmt.Sprintf("camera \"c%d\" {\n  profile = profile.site\n  port    = \"sim://c%[1]d\"\n  unit    = \"%06[1]d\"\n\n  image { contrast = %d }\n}\n\n", i, i%256)
		blocks.WriteString(block)
		sites["many_files"][fmt.Sprintf("c%d.hcl", i)] = block
		fmt.Fprintf(&rows, "c%d,sim://c%[1]d,%06[1]d,site,Hall 2\n", i)
	}
	sites["one_file"]["main.hcl"] = blocks.String() + benchTyped
	sites["table"]["site.csv"] = "name,port,unit,profile,hall\n" + rows.String()
	sites["table"]["main.hcl"] = strings.NewReplacer("profile.site", "profile[each.value.profile]",
		`port    = "sim://new"`, "port = each.value.port\n  for_each = { for row in csvdecode(file(\"site.csv\")) : row.name => row }").Replace(benchTyped)
	for _, site := range sites {
		site["profiles.hcl"] = benchProfiles
	}
	return sites
}

// BenchmarkCompletion is the time from a keystroke to the list of completions,
// through the protocol. The check for errors runs beside it without a pause.
// After a save, the models must be worked out again.
func BenchmarkCompletion(b *testing.B) {
	sites := benchSites()
	for _, name := range []string{"one_file", "many_files", "table"} {
		for _, when := range []string{"typing", "after_save"} {
			b.Run(name+"/"+when, func(b *testing.B) {
				e := newEditor(b, sites[name])
				at := e.show("main.hcl", sites[name]["main.hcl"])
				e.await("main.hcl", isEmpty)
				var times []time.Duration
				for b.Loop() {
					start := time.Now()
					if when == "after_save" {
						e.notify("textDocument/didSave", e.document("main.hcl"))
					}
					next := position{at.Position.Line, at.Position.Character + 1}
					e.change("main.hcl", contentChange{&textRange{at.Position, next}, "a"})
					if got := labelsOf(e.complete(at)); !slices.Equal(got, []string{"fixed", "auto"}) {
						b.Fatalf("got %v", got)
					}
					times = append(times, time.Since(start))
				}
				b.ReportMetric(times[0].Seconds()*1000, "ms/first")
				slices.Sort(times)
				b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "ms/p95")
			})
		}
	}
}

// BenchmarkDiagnostics is the time from a keystroke to the errors, without the pause.
func BenchmarkDiagnostics(b *testing.B) {
	site := benchSites()["one_file"]
	e := newEditor(b, site)
	for b.Loop() {
		e.show("main.hcl", site["main.hcl"])
		e.await("main.hcl", isEmpty)
	}
}
