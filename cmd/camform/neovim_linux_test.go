package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// TestNeovim edits a configuration in a headless Neovim, which is set up with
// the very lines of docs/editors.md for its version.
func TestNeovim(t *testing.T) {
	t.Parallel()
	nvim, err := exec.LookPath("nvim")
	if err != nil && os.Getenv("CAMFORM_TEST_SERVERS") != "required" {
		t.Skip("nvim is not on PATH")
	}
	manual, _ := os.ReadFile("../../docs/editors.md")
	setUps := regexp.MustCompile("(?s)```lua\n(.*?)```").FindAllStringSubmatch(string(manual), -1)
	script, _ := filepath.Abs("testdata/neovim.lua")
	if err != nil || len(setUps) != 2 {
		t.Fatalf("the manual has %d set-ups; %v", len(setUps), err)
	}
	home := t.TempDir()
	site := filepath.Join(home, "Halle 2 (grün)")
	if err := os.Mkdir(site, 0o755); err != nil {
		t.Fatal(err)
	}
	for path, text := range map[string]string{
		"init.lua":                    "if vim.fn.has('nvim-0.11') == 1 then\n" + setUps[0][1] + "else\n" + setUps[1][1] + "end\n",
		"Halle 2 (grün)/profiles.hcl": "# Shared.\nprofile \"base\" {\n  model = \"stc-hd133dv\"\n}\n",
		"Halle 2 (grün)/main.hcl": "\uFEFFcamera \"left\" {\r\n  profile=profile.base\r\n  port = \"sim://left\"\r\n" +
			"  /* 📷 é */ image { contrst = 140 }\r\n}\r\n",
	} {
		if err := os.WriteFile(filepath.Join(home, path), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, nvim, "--headless", "-n", "-i", "NONE", "-u", filepath.Join(home, "init.lua"), "main.hcl", "-S", script)
	state := filepath.Join(home, "camform state")
	cmd.Dir, cmd.Env = site, []string{"HOME=" + home, "PATH=" + binDir + ":" + os.Getenv("PATH"), "LANG=C.UTF-8", "CAMFORM_STATE_DIR=" + state}
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Fatalf("%v\n%s", err, out)
	}
	saved, _ := os.ReadFile(filepath.Join(site, "main.hcl"))
	want := "\uFEFFcamera \"left\" {\r\n  profile = profile.base\r\n  port    = \"sim://left\"\r\n" +
		"  /* 📷 é */ image { contrast = 140 }\r\n  exposure { mode = \"fixed\" }\r\n}\r\n"
	if string(saved) != want {
		t.Errorf("Neovim has saved %q", saved)
	}
	if _, err := os.Stat(state); err == nil {
		t.Error("the server has made the folder of the ledger and the simulated cameras")
	}
}
