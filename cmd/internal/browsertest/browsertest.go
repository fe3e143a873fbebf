// Package browsertest opens camform's HTML reports in a real browser, for tests.
package browsertest

import (
	"context"
	_ "embed"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// Medium is something that a page is read on.
type Medium struct {
	Name string
	// Width is in CSS pixels.
	Width int64
	print bool
}

// The media. Paper is A4 in landscape, within margins of 12 mm.
var (
	Phone   = Medium{Name: "phone", Width: 375}
	Desktop = Medium{Name: "desktop", Width: 1280}
	Paper   = Medium{Name: "paper", Width: 1031, print: true}
)

//go:embed layout.js
var layoutScript string

// Page is a page in a browser. Its methods end the test if the browser fails.
type Page struct {
	t   *testing.T
	ctx context.Context
}

// Open shows html on a Desktop in a browser of its own, which ends with the test.
// Without Chromium the test is skipped, or fails if CAMFORM_TEST_SERVERS=required.
func Open(t *testing.T, html []byte) *Page {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findBrowser(t)), chromedp.StartTimeout(time.Minute), chromedp.DisableGPU,
		// Chromium does not start as root with its sandbox.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		// These keep it off the network.
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html") // as with a file, the page must name its own encoding
		_, _ = w.Write(html)
	}))
	t.Cleanup(server.Close)
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	p := &Page{t, ctx}
	p.Show(Desktop)
	run(p, chromedp.Navigate(server.URL))
	return p
}

func findBrowser(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CAMFORM_TEST_SERVERS") == "required" {
		t.Fatal("chromium is not on PATH")
	}
	t.Skip("chromium is not on PATH")
	return ""
}

func run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx, action)
	if err != nil {
		p.t.Fatal(err)
	}
	return result
}

// Eval returns the value of a JavaScript expression.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return run(p, chromedp.Evaluate[T](expression))
}

// Texts returns the text of each visible element that a CSS selector matches.
func (p *Page) Texts(selector string) []string {
	p.t.Helper()
	return Eval[[]string](p, "[...document.querySelectorAll(`"+selector+"`)].filter(e => e.checkVisibility()).map(e => e.innerText)")
}

// Click clicks the element that a CSS selector matches.
func (p *Page) Click(selector string) {
	p.t.Helper()
	run(p, chromedp.Click(chromedp.CSS(selector)))
}

// Type types into the element that a CSS selector matches.
func (p *Page) Type(selector, keys string) {
	p.t.Helper()
	run(p, chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// Show lays the page out for a medium.
func (p *Page) Show(m Medium) {
	p.t.Helper()
	media := "screen"
	if m.print {
		media = "print"
	}
	run(p, chromedp.EmulateViewport(m.Width, 800))
	if _, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media}); err != nil {
		p.t.Fatal(err)
	}
}

// LayoutFaults lists what is wrong on the present medium: a page that scrolls
// sideways, a box that hides or spills its content, or a word that is split between lines.
func (p *Page) LayoutFaults() []string {
	p.t.Helper()
	return Eval[[]string](p, layoutScript)
}

// CheckLayout fails the test for the LayoutFaults on each medium, and leaves the page on a Desktop.
// If CAMFORM_TEST_PICTURES names a folder, it also saves there what each medium shows.
func (p *Page) CheckLayout() {
	p.t.Helper()
	for _, m := range []Medium{Phone, Paper, Desktop} {
		p.Show(m)
		for _, fault := range p.LayoutFaults() {
			p.t.Errorf("%s: %s", m.Name, fault)
		}
		if folder := os.Getenv("CAMFORM_TEST_PICTURES"); folder != "" {
			p.savePicture(folder, m)
		}
	}
}

func (p *Page) savePicture(folder string, m Medium) {
	p.t.Helper()
	picture, extension := chromedp.FullScreenshot(100), ".png"
	if m.print {
		picture, extension = chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4), chromedp.PDFPreferCSSPageSize()), ".pdf"
	}
	name := strings.ReplaceAll(p.t.Name(), "/", "-") + "-" + m.Name + extension
	if err := os.WriteFile(filepath.Join(folder, name), run(p, picture), 0o644); err != nil {
		p.t.Fatal(err)
	}
}
