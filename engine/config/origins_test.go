package config_test

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestRangesLeadBackToTheText(t *testing.T) {
	own := "camera \"c\" {\n  port = \"sim://c\"\n  model = \"stc-hd133dv\"\n  profile = profile.base\n  gain { mode = \"auto\" }\n}"
	folder := files{
		"cameras.hcl":  "# é\n" + own + "\n",
		"profiles.hcl": block(`profile "base"`, `gain { mode = "fixed" }`, `image { contrast = 0x8C }`),
	}
	c := folder.load(t, none)[0]
	expect(t, string(c.Range.SliceBytes([]byte(folder[filepath.Base(c.Range.Filename)]))), own)
	var texts []string
	for _, s := range c.Settings {
		texts = append(texts, s.Profile+":"+string(s.Range.SliceBytes([]byte(folder[filepath.Base(s.Range.Filename)]))))
	}
	expect(t, strings.Join(texts, "; "), `:mode = "auto"; base:contrast = 0x8C`)
}
