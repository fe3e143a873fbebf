package store

import (
	"path/filepath"

	"golang.org/x/sys/unix"
)

// isOnNetwork reports whether an absolute path is on a network share. The file need not exist yet.
func isOnNetwork(path string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(path, &stat) != nil {
		return path != "/" && isOnNetwork(filepath.Dir(path))
	}
	return stat.Flags&unix.MNT_LOCAL == 0
}
