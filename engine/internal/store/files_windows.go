package store

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

// isOwn is always true: on Windows a new file takes its rights from the folder, whoever makes it.
func isOwn(fs.FileInfo) bool { return true }

func isReadOnly(path string) bool {
	file, err := os.Stat(path)
	return err == nil && file.Mode().Perm()&0o200 == 0
}

// isOnNetwork reports whether an absolute path is on a share or a mapped drive.
func isOnNetwork(path string) bool {
	volume := strings.ToUpper(filepath.VolumeName(path))
	if device, found := strings.CutPrefix(strings.Replace(volume, `\\.\`, `\\?\`, 1), `\\?\`); found {
		volume = strings.Replace(device, "UNC", `\\`, 1)
	}
	root, err := windows.UTF16PtrFromString(volume + `\`)
	return strings.HasPrefix(volume, `\\`) || err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
