package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/cmd/internal/browsertest"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const sharedNote = "The stored state of the kp-fd30 cannot be read, so only its live values were compared."

// siteAudit has more cameras than fit on a screen, and more settings than fit across one.
func siteAudit(t *testing.T) *Audit {
	t.Helper()
	model, err := schema.Builtin("stc-af56")
	if err != nil {
		t.Fatal(err)
	}
	var paths []string
	longest := ""
	for _, s := range model.Settings {
		if paths = append(paths, s.Path); len(s.Path) > len(longest) {
			longest = s.Path
		}
	}
	var cameras []engine.CameraPlan
	for i := 32; i > 0; i-- {
		cameras = append(cameras, engine.CameraPlan{
			Name: fmt.Sprint("cam-", i), Model: model.Name, Unit: fmt.Sprint("A104", i), Port: fmt.Sprint("tcp://serial-hall2.example.com:", 4000+i),
			Status: engine.InSync, Declared: paths,
		})
	}
	for i := range 3 {
		cameras = append(cameras, engine.CameraPlan{
			Name: fmt.Sprintf(`inspection["gate-%d"]`, i), Model: "kp-fd30", Port: "/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0",
			Status: engine.InSync, Declared: []string{"gain.mode", "title.text"}, Warnings: []string{sharedNote}, MostWorn: 31_000, Endurance: 100_000, EnduranceAssumed: true,
		})
	}
	drift := []engine.Change{
		change(longest, config.Live, "", schema.Number(99), schema.Number(140)),
		change("exposure.time", config.Stored, "standard", schema.Text("1/60s"), schema.Text("1/240s")),
	}
	cameras[0].Changes, cameras[0].Unverified = drift, paths[:1]
	cameras[1].Changes = drift[1:]
	cameras[2].OtherUnit = "This camera is not unit A10430 as camform left it."
	cameras[2].Warnings = []string{cameras[2].OtherUnit}
	cameras[3].Unverified = paths[:2]
	for i, err := range map[int]error{4: drivers.ErrGarbled, 22: drivers.ErrSilent, 30: drivers.ErrSilent} {
		cameras[i].Status, cameras[i].Err, cameras[i].Error = engine.Failed, err, err.Error()
	}
	a := auditOf(nil, cameras...)
	a.Site, a.Commit = "Nordhafen Süd", "5f0c2a9e41d7b3860c1e9a7742fd03b6c8e51a94-dirty"
	for i := range 32 {
		a.Cameras[i].Labels = map[string]string{"location": fmt.Sprintf("Hall %d, east gate", 32-i)}
	}
	a.Cameras[30].Labels["contact"] = "Instandhaltungsleitstand"
	return a
}

func TestPageInABrowser(t *testing.T) {
	page := browsertest.Open(t, saved(t, siteAudit(t), "a.html"))
	page.CheckLayout()

	same(t, []string{"Camera audit of Nordhafen Süd", "5f0c2a9e41d7b3860c1e9a7742fd03b6c8e51a94", "with uncommitted changes"}, page.Texts("h1, header code, header b"))
	order := []string{"cam-2", "cam-10", "cam-28", "cam-30", "cam-32", "cam-31", "cam-29", "cam-1", "cam-3"}
	same(t, order, page.Texts(".grid tbody th")[:len(order)])
	same(t, order, page.Texts("article h3")[:len(order)])
	same(t, 1, strings.Count(page.Texts("body")[0], sharedNote))
	same(t, []string{"note 1", "note 1", "note 1"}, page.Texts("article a"))

	darkest := browsertest.Eval[string](page, `{
		const lightness = (mark) => {
			const [red, green, blue] = getComputedStyle(mark).backgroundColor.match(/\d+/g);
			return 0.3 * red + 0.59 * green + 0.11 * blue;
		};
		[...document.querySelectorAll(".tile .mark")].reduce((a, b) => lightness(a) < lightness(b) ? a : b).className
	}`)
	same(t, "mark unreachable", darkest)

	page.Show(browsertest.Paper)
	same(t, []int64{browsertest.Paper.Width}, browsertest.Eval[[]int64](page, `[...new Set([...document.querySelectorAll(".grid, [data-group].list")].map(t => t.offsetWidth))]`))
	page.Show(browsertest.Medium{Name: "tablet", Width: 900})
	same(t, []string{}, page.LayoutFaults())

	page.Show(browsertest.Phone)
	page.Click(".tile.unreachable")
	same(t, []string{"cam-2", "cam-10"}, page.Texts("article h3"))
	page.Type("[type=search]", "leitstand")
	same(t, []string{"Instandhaltungsleitstand · Hall 2, east gate"}, page.Texts("td.where"))
}

func TestTheLongestNamesFitThePage(t *testing.T) {
	a, long := hostileAudit(), strings.Repeat("W", 128)
	a.Site, a.Cameras[0].Name, a.Cameras[0].Unit, a.Cameras[0].Labels = long, long, long, map[string]string{long: long}
	browsertest.Open(t, saved(t, a, "a.html")).CheckLayout()
}
