package store

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestFileSystemOfAPath(t *testing.T) {
	const mounts = `/dev/sda1 / ext4 rw 0 0
systemd-1 /mnt/line\0403 autofs rw 0 0
//files/plant /mnt/line\0403 cifs rw 0 0
tmpfs /mnt/line\0403/local tmpfs rw 0 0
`
	for path, want := range map[string]string{
		"/var/ledger.db": "ext4", "/mnt/line 3/ledger.db": "cifs", "/mnt/line 30/ledger.db": "ext4", "/mnt/line 3/local/ledger.db": "tmpfs",
	} {
		same(t, fileSystemOf(path, mounts), want)
	}
}

func TestLedgerOnAShareLosesItsLog(t *testing.T) {
	path := newFile(t)
	local := open(t, path)
	store(t, local, unitA, Limits{}, cellA)
	same(t, local.Warnings(), nil)
	ok(t, local.Close())

	l := open(t, path)
	file := l.backend.(*sqliteFile)
	file.onNetwork = true
	store(t, l, unitA, Limits{}, cellA)
	same(t, mostWorn(t, l, unitA), 2)
	files, err := filepath.Glob(path + "*")
	ok(t, err)
	same(t, files, []string{path})
	warnings, err := file.warnings(t.Context())
	ok(t, err)
	same(t, strings.Contains(strings.Join(warnings, ""), "PostgreSQL"), true)
}
