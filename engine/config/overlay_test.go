package config_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/camform/camform/engine/config"
)

func TestOverlayStandsInForFiles(t *testing.T) {
	t.Chdir(files{"main.hcl": "broken {", "n.txt": "1"}.write(t))
	unsaved, _ := filepath.Abs("new.hcl")
	overlay := config.Overlay{
		"main.hcl": []byte("\uFEFF" + hd133(`profile = "p"`)), "n.txt": []byte("2"),
		unsaved: []byte("profile \"p\" {\r\nimage { contrast = file(\"n.txt\") }\r\n}"),
	}
	c, err := overlay.Load(".", none)
	if err != nil {
		t.Fatal(err)
	}
	s := c.Cameras[0].Settings[0]
	expect(t, fmt.Sprint(declared(c.Cameras[0]), " ", s.Profile, " ", s.Range), `image.contrast="2" p new.hcl:2,9-33`)
}

func TestCheckGivesWarningsBesideErrors(t *testing.T) {
	text := "variable \"v\" {}\n" + hd133("image { contrst = var.v }", `step "a" {}`)
	got := ""
	for _, d := range (config.Overlay{"main.hcl": []byte(text)}).Check("main.hcl", none) {
		got += fmt.Sprintf("%s %d:%d-%d:%d %s\n", d.Severity, d.Line, d.Column, d.EndLine, d.EndColumn, d.Range.SliceBytes([]byte(text)))
	}
	expect(t, got, "error 5:9-5:24 contrst = var.v\nwarning 6:1-6:9 step \"a\"\n")
}
