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
		asNobody(t, test)
	} else {
		test()
	}
}

func asNobody(t *testing.T, test func()) {
	t.Helper()
	const nobody = 65534
	if err := syscall.Seteuid(nobody); err != nil {
		t.Skip("this needs a second user, which only root can become:", err)
	}
	defer func() { ok(t, syscall.Seteuid(0)) }()
	test()
}

func TestGuestLeavesNoSideFiles(t *testing.T) {
	for _, mode := range []os.FileMode{0o644, 0o666} {
		dir := t.TempDir()
		path := filepath.Join(dir, "ledger.db")
		ok(t, os.Chmod(filepath.Dir(dir), 0o755))
		ok(t, os.Chmod(dir, 0o777))
		owner := open(t, path)
		store(t, owner, unitA, Limits{}, cellA)
		ok(t, os.Chmod(path, mode))

		var guest *Ledger
		asNobody(t, func() {
			guest = open(t, path)
			same(t, mostWorn(t, guest, unitA), 1) // from the owner's log
		})
		store(t, owner, unitA, Limits{}, cellA)
		ok(t, owner.Close())
		asNobody(t, func() {
			same(t, mostWorn(t, guest, unitA), 2)
			if mode == 0o644 {
				wantError(t, guest.CheckWritable(t.Context(), false), path, "read-only")
			}
		})
		files, err := filepath.Glob(path + "*")
		ok(t, err)
		same(t, files, []string{path})
	}
}

func TestSideFileOfAnotherUserIsNamed(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "ledger.db")
	ok(t, os.Chmod(filepath.Dir(dir), 0o755))
	ok(t, os.Chmod(dir, 0o777))
	ok(t, os.WriteFile(path+"-shm", nil, 0o644))
	asNobody(t, func() { wantError(t, open(t, path).CheckWritable(t.Context(), false), path+"-shm", "another user") })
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
