package store

// SQLite keeps two side files beside a ledger that is open, and even a reader
// creates them, as its own user. Those of a guest can lock the ledger's owner
// out. So a guest reads without them, unless the owner's are there.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

var sideFiles = []string{"-wal", "-shm"}

// readAsGuest reads the ledger and creates no file.
func (f *sqliteFile) readAsGuest(ctx context.Context, fn work) error {
	for deadline := time.Now().Add(patience); ctx.Err() == nil && time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		before, err := os.Stat(f.path)
		if err != nil {
			return err
		}
		if f.hasLog() {
			err := fn(ctx, f.readOnly)
			// The owner may have closed the ledger just before this read opened it.
			if !f.removeOwnLog() {
				return err
			}
			continue
		}
		// The file alone tells the whole story, unless it changes during the read.
		err = fn(ctx, f.frozen)
		if after, _ := os.Stat(f.path); after != nil && after.ModTime().Equal(before.ModTime()) && after.Size() == before.Size() && !f.hasLog() {
			return err
		}
	}
	return errors.Join(ctx.Err(), errors.New("another user keeps changing it, so it cannot be read: try again"))
}

// hasLog reports whether part of the ledger may be in a side file.
func (f *sqliteFile) hasLog() bool {
	for _, suffix := range []string{"-wal", "-journal"} {
		if log, err := os.Stat(f.real + suffix); err == nil && log.Size() > 0 {
			return true
		}
	}
	return false
}

// removeOwnLog removes an empty log that SQLite has made for a guest, and reports whether there was one.
func (f *sqliteFile) removeOwnLog() bool {
	log, err := os.Stat(f.real + "-wal")
	_, inUse := os.Stat(f.real + "-shm")
	return err == nil && inUse != nil && log.Size() == 0 && isOwn(log) && os.Remove(f.real+"-wal") == nil
}

// checkRights refuses a writer before SQLite makes side files for it, and names
// those that another user has left.
func (f *sqliteFile) checkRights() error {
	if isReadOnly(f.path) {
		return errors.New("the file is read-only for this user: check its permissions, or choose another state folder")
	}
	for _, suffix := range sideFiles {
		if isReadOnly(f.real + suffix) {
			return fmt.Errorf("its side file %s belongs to another user and is read-only for this one: give it to the ledger's owner, with chown", f.real+suffix)
		}
	}
	return nil
}
