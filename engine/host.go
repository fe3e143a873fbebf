package engine

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

// version is set when a release is built.
var version string

// Version returns camform's version.
func Version() string {
	const module = "github.com/camform/camform"
	built := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "(devel)" {
				built = m.Version
			}
		}
	}
	return cmp.Or(version, built, "devel")
}

// DefaultStateDir returns CAMFORM_STATE_DIR, or else camform's folder among
// the user's state. Wear belongs to a unit, not to a configuration, so there
// is one such folder for each user.
func DefaultStateDir() (string, error) {
	if dir := os.Getenv("CAMFORM_STATE_DIR"); dir != "" {
		return dir, nil
	}
	var base string
	var err error
	switch xdg := os.Getenv("XDG_STATE_HOME"); {
	case runtime.GOOS == "windows":
		base, err = os.UserCacheDir() // LocalAppData, which does not roam
	case runtime.GOOS == "darwin":
		base, err = os.UserConfigDir()
	case filepath.IsAbs(xdg):
		base = xdg
	default:
		base, err = os.UserHomeDir()
		base = filepath.Join(base, ".local", "state")
	}
	if err != nil {
		return "", fmt.Errorf("there is no state folder (%w): set CAMFORM_STATE_DIR", err)
	}
	return filepath.Join(base, "camform"), nil
}

func currentUser() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return ""
}

// commitCache remembers the git commit of each configuration folder.
type commitCache struct {
	mu      sync.Mutex
	commits map[string]func() string
}

// start looks the commit up in the background, and returns a function that waits for it.
func (c *commitCache) start(dir string) func() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.commits == nil {
		c.commits = map[string]func() string{}
	}
	if c.commits[dir] == nil {
		c.commits[dir] = sync.OnceValue(func() string { return gitCommit(dir) })
		go c.commits[dir]()
	}
	return c.commits[dir]
}

// gitCommit returns "" where there is no git, no repository or no commit. It
// adds "-dirty" if the folder has a changed file, or an HCL file that is not in git.
func gitCommit(dir string) string {
	if dir == "" {
		return ""
	}
	out, err := exec.Command("git", "-C", dir, "--no-optional-locks", "status", "--porcelain=v2", "-z",
		"--branch", "--no-ahead-behind", "--untracked-files=all", "--", ".").Output()
	commit, mark := "", ""
	for entry := range strings.SplitSeq(string(out), "\x00") {
		switch kind, rest, _ := strings.Cut(entry, " "); {
		case kind == "#" && strings.HasPrefix(rest, "branch.oid "):
			commit = strings.TrimPrefix(rest, "branch.oid ")
		case kind == "1", kind == "2", kind == "u", kind == "?" && strings.EqualFold(filepath.Ext(rest), ".hcl"):
			mark = "-dirty"
		}
	}
	if err != nil || commit == "" || commit == "(initial)" {
		return ""
	}
	return commit + mark
}
