package cli

// This file keeps a slip in a flag from destroying a ledger, a configuration or another input.

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// usedFile is a file that the running command reads, or writes for a flag.
type usedFile struct {
	path string
	// role says what the file is to the command, as in "part of the configuration".
	role string
}

// uses notes files that no output may replace.
func (a *app) uses(role string, paths ...string) {
	for _, path := range paths {
		a.used = append(a.used, usedFile{path, role})
	}
}

// claimOutput checks the file that a flag is about to write. Call it once the
// command's inputs are noted, and before any camera is read.
func (a *app) claimOutput(flag, path string) error {
	if strings.EqualFold(filepath.Ext(path), ".hcl") {
		return fmt.Errorf("%s would pass for a configuration file: give %s a name that does not end in .hcl", path, flag)
	}
	role := "the file of " + flag
	for _, used := range a.used {
		if used.role != role && sameFile(used.path, path) {
			return fmt.Errorf("%s would overwrite %s, which is %s: choose another name", flag, path, used.role)
		}
	}
	a.uses(role, path)
	return a.checkOutput(flag, path)
}

// checkOutput is the part of claimOutput that holds even with --force.
func (a *app) checkOutput(flag, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s cannot write %s: it is a folder", flag, path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s cannot write %s: there is no folder %s", flag, path, filepath.Dir(path))
	}
	dir, _ := a.stateDir() // without one there is nothing in it to protect
	if a.isLedger(path, dir) {
		return fmt.Errorf("%s would overwrite %s, which belongs to a ledger: choose another name", flag, path)
	}
	if sameFile(filepath.Dir(path), filepath.Join(dir, "simulators")) {
		return fmt.Errorf("%s would write %s among the sim:// cameras: choose another folder", flag, path)
	}
	return nil
}

// isLedger reports whether path is a SQLite ledger or one of its side files, or will be this command's.
func (a *app) isLedger(path, stateDir string) bool {
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		base, has := strings.CutSuffix(path, suffix)
		if has && (isSQLite(base) || sameFile(base, a.namedLedger()) || sameFile(base, filepath.Join(stateDir, "ledger.db"))) {
			return true
		}
	}
	return false
}

func isSQLite(path string) bool {
	const magic = "SQLite format 3\x00"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, int64(len(magic))))
	return bytes.Equal(start, []byte(magic))
}

// sameFile reports whether two paths lead to one file or folder, which need not exist yet.
// A device such as /dev/null may be named twice.
func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	switch {
	case a == "" || b == "":
		return false
	case errX == nil && errY == nil:
		return os.SameFile(x, y) && (x.Mode().IsRegular() || x.IsDir())
	case errX == nil || errY == nil:
		return false
	}
	if target, err := os.Readlink(a); err == nil {
		a = linked(a, target)
	}
	x, errX = os.Stat(filepath.Dir(a))
	y, errY = os.Stat(filepath.Dir(b))
	return filepath.Base(a) == filepath.Base(b) && errX == nil && errY == nil && os.SameFile(x, y)
}

// linked returns where a symbolic link at path leads.
func linked(path, target string) string {
	if filepath.IsAbs(target) {
		return target
	}
	return filepath.Join(filepath.Dir(path), target)
}
