package store

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// readOnly calls test as a user who can read dir but not write to it.
func readOnly(t *testing.T, dir string, test func()) {
	t.Helper()
	ok(t, os.Chmod(filepath.Dir(dir), 0o755))
	ok(t, os.Chmod(dir, 0o555))
	defer func() { ok(t, os.Chmod(dir, 0o755)) }()
	if os.Geteuid() == 0 {
		const nobody = 65534
		if err := syscall.Seteuid(nobody); err != nil {
			t.Skip("permissions do not bind root, and it cannot become another user:", err)
		}
		defer func() { ok(t, syscall.Seteuid(0)) }()
	}
	test()
}

func TestReadOnlyFolder(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "ledger.db")
	readOnly(t, dir, func() {
		wantError(t, open(t, path).Begin(t.Context(), &Run{}), path, "read-only")
		wantError(t, open(t, filepath.Join(dir, "new", "ledger.db")).Begin(t.Context(), &Run{}), "permission denied")
	})

	var reader *Ledger
	for count := range int64(2) {
		writer := open(t, path)
		store(t, writer, unitA, Limits{}, cellA)
		ok(t, writer.Close())
		readOnly(t, dir, func() {
			if reader == nil {
				reader = open(t, path)
			}
			same(t, mostWorn(t, reader, unitA), count+1)
			wantError(t, reader.Begin(t.Context(), &Run{}), path, "read-only")
		})
	}
}
