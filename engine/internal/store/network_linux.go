package store

import (
	"os"
	"slices"
	"strings"
)

var networkFileSystems = []string{
	"nfs", "nfs4", "cifs", "smb3", "smbfs", "afs", "ceph", "lustre", "glusterfs", "davfs",
	"fuse.sshfs", "fuse.glusterfs", "fuse.ceph-fuse", "fuse.rclone", "fuse.gvfsd-fuse", "fuse.smbnetfs",
}

// isOnNetwork reports whether an absolute path without symbolic links is on a network share.
func isOnNetwork(path string) bool {
	mounts, _ := os.ReadFile("/proc/self/mounts") // without the table, nothing is known to be a share
	return slices.Contains(networkFileSystems, fileSystemOf(path, string(mounts)))
}

// fileSystemOf returns the type of the last mounted of the deepest mounts that hold path.
func fileSystemOf(path, mounts string) (kind string) {
	deepest, unescape := "", strings.NewReplacer(`\040`, " ", `\011`, "\t", `\134`, `\`)
	for line := range strings.Lines(mounts) {
		if fields := strings.Fields(line); len(fields) > 2 {
			if folder := strings.TrimSuffix(unescape.Replace(fields[1]), "/") + "/"; strings.HasPrefix(path, folder) && len(folder) >= len(deepest) {
				deepest, kind = folder, fields[2]
			}
		}
	}
	return kind
}
