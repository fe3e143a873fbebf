package engine

import (
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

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
