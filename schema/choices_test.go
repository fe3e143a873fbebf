package schema_test

import (
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

func TestChoices(t *testing.T) {
	for _, c := range []struct{ model, path, want string }{
		{"stc-hd133dv", "image.mirror", "true false"},
		{"stc-hd133dv", "image.contrast", "0 255"},
		{"stc-hd133dv", "exposure.mode", `"fixed" "auto"`},
		{"kp-fd30", "title.text", ""},
	} {
		model, err := schema.Builtin(c.model)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, v := range model.Setting(c.path).Choices(nil) {
			got = append(got, v.HCL())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s offers %v", c.path, got)
		}
	}
}
