package review_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/cmd/internal/review"
)

func write(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "main.hcl")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// camera returns a camera block. A semicolon stands for a line end.
func camera(model, lines string) string {
	return strings.ReplaceAll(fmt.Sprintf("camera \"c\" {;port = \"sim://c\";model = %q;%s;};", model, lines), ";", "\n")
}

func compare(t testing.TB, r review.Request) *review.Diff {
	t.Helper()
	d, err := r.Compare()
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func words(c review.CameraDiff) string {
	var all []string
	for _, a := range c.Attributes {
		all = append(all, a.Name)
	}
	for _, change := range c.Changes {
		all = append(all, strings.TrimPrefix(fmt.Sprintf("%s:%s=%s>%s", change.Bank, change.Setting, change.From, change.To), ":"))
	}
	return strings.Join(all, " ")
}

func TestOnlyWhatTheCameraWouldNoticeDiffers(t *testing.T) {
	const hd, at50, at60 = "stc-hd133dv", `video { frame_rate = "50Hz" };`, `video { frame_rate = "60Hz" };`
	time := func(value string) string { return "exposure { time = " + value + " }" }
	for _, c := range [][4]string{
		{hd, "image { contrast = 140 }", "IMAGE { contrast = raw(0x8C) }", ""},
		{hd, "image { mirror = true }", `image { mirror = "ON" }`, ""},
		{hd, "image { contrast = 140 }", `image { contrast = "141" }`, "image.contrast=140>141"},
		{hd, "image { contrast = 140 }", "image { contrast = null }", "image.contrast=140>"},
		{hd, "image { contrast = 140 }", `bank "03" {;image { contrast = 140 };}`, "image.contrast=140> 3:image.contrast=>140"},
		{hd, time(`"1/240s"`), time(`"4.17ms"`), ""},
		{hd, at60 + time(`"1/240s"`), at60 + time("raw(128)"), ""},
		{hd, time(`"1/240s"`), at60 + time(`"4.17ms"`), "video.frame_rate=>60Hz"},
		// Both are step 0, each at its own frame rate.
		{hd, time(`"1/60s"`), time(`"1/50s"`), "exposure.time=1/60s>1/50s"},
		{hd, time(`"1/240s"`), time("raw(128)"), "exposure.time=1/240s>raw(128)"},
		{hd, at60 + time(`"1/120s"`), at50 + time(`"1/100s"`), "exposure.time=1/120s>1/100s video.frame_rate=60Hz>50Hz"},
		{hd, at60 + time(`"1/100s"`), at50 + time(`"1/100s"`), "exposure.time=1/100s>1/100s video.frame_rate=60Hz>50Hz"},
		{hd, "", `persist = false;unit = "7";labels = { hall = "2" }`, "unit labels.hall persist"},
		{"stc-af56", "lens { iris = 500 }", `lens { iris = "50%" }`, ""},
		{"stc-af56", `step "pin" {;run = "zoom_voltage";min = "0.4V";}`, `step "pin" {;run = "zoom_voltage";min = "400mV";}`, ""},
		{"stc-af56", `step "pin" {;run = "zoom_voltage";min = "0.4V";}`, `step "pin" {;run = "zoom_voltage";min = "0.3V";}`, "step 1"},
		// A KP-FD30 has one glyph for the letter O and the digit.
		{"kp-fd30", `title { text = "GO" }`, `title { text = "G0" }`, ""},
		{"kp-fd30", `title { text = { A1 = "X" }[unit.serial] }`, `title { text = { A1 = "Y" }[unit.serial] }`,
			`title.text={ A1 = "X" }[unit.serial]>{ A1 = "Y" }[unit.serial]`},
	} {
		got := ""
		for _, differing := range compare(t, review.Request{Old: write(t, camera(c[0], c[1])), New: write(t, camera(c[0], c[2]))}).Cameras {
			got += words(differing)
		}
		if got != c[3] {
			t.Errorf("from %s\nto %s\ngot %q, want %q", c[1], c[2], got, c[3])
		}
	}
}

func TestProfilesWithoutAModelAreComparedForEachModel(t *testing.T) {
	path := write(t, strings.ReplaceAll(`profile "a" {;image { mirror = true };lens { zoom = 100 };no { such = 1 };};`+
		`profile "b" {;extends = profile.a;image { mirror = "on" };no { such = 2 };model "stc-af56" {;lens { zoom = 200 };};};`, ";", "\n")+camera("stc-hd133dv", ""))
	var got []string
	for _, c := range compare(t, review.Request{Old: "profile.a", New: "profile.b", Config: path}).Cameras {
		got = append(got, c.Name+" "+words(c))
	}
	if want := "b on stc-af56 lens.zoom=100>200 no.such=1>2|b on stc-hd133dv no.such=1>2"; strings.Join(got, "|") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func fleet(cameras, contrast int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "profile \"base\" {\nmodel = \"stc-hd133dv\"\nimage { contrast = %d }\n}\n", contrast)
	for i := range cameras {
		fmt.Fprintf(&text, "camera \"cam-%d\" {\nport = \"sim://%[1]d\"\nprofile = profile.base\nimage { pedestal = %d }\n}\n", i+1, i%100)
	}
	return text.String()
}

func TestCamerasThatChangeAlikeAreOneGroup(t *testing.T) {
	after := strings.Replace(fleet(12, 150), "pedestal = 4 ", "pedestal = 9 ", 1)
	var got []string
	for _, group := range compare(t, review.Request{Old: write(t, fleet(11, 140)), New: write(t, after)}).Groups() {
		got = append(got, fmt.Sprint(len(group), " ", group[0].Status, " to ", group[len(group)-1].Name))
	}
	if want := "10 changed to cam-11|1 changed to cam-5|1 added to cam-12"; strings.Join(got, "|") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func BenchmarkDiffOfAThousandCameras(b *testing.B) {
	request := review.Request{Old: write(b, fleet(1000, 140)), New: write(b, fleet(1000, 150))}
	for b.Loop() {
		if groups := compare(b, request).Groups(); len(groups) != 1 {
			b.Fatal(len(groups))
		}
	}
}
