package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

var sqliteDialect = dialect{
	id:        "INTEGER PRIMARY KEY",
	now:       "unixepoch()",
	hasFormat: "SELECT count(*) FROM sqlite_schema WHERE name = 'camform_format'",
	exclusive: "SELECT 1", // Every write transaction already excludes all others.
}

// sqliteFile is a ledger in a file, with a write-ahead log.
type sqliteFile struct {
	path     string
	db       *sql.DB
	frozen   *sql.DB     // reads without the side files, which a read-only folder cannot take
	prepared atomic.Bool // the file exists and has its log turned on
}

func openSQLite(path string) (*sqliteFile, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, fmt.Errorf("ledger: %w", err)
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	f := &sqliteFile{path: path}
	options := fmt.Sprintf("?_txlock=immediate&_pragma=busy_timeout(%d)&_pragma=foreign_keys(1)&_pragma=fullfsync(1)",
		patience.Milliseconds())
	if f.db, err = sql.Open("sqlite", uri.String()+options); err != nil {
		return nil, err
	}
	if f.frozen, err = sql.Open("sqlite", uri.String()+"?mode=ro&immutable=1"); err != nil {
		return nil, err
	}
	// Goroutines queue for one connection much faster than they poll for SQLite's lock.
	f.db.SetMaxOpenConns(1)
	f.frozen.SetMaxOpenConns(1)
	// Such a connection never notices a change, so none is used twice.
	f.frozen.SetMaxIdleConns(0)
	return f, nil
}

func (f *sqliteFile) read(ctx context.Context, fn work) error {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a folder: give the path of a file")
	}
	err = fn(ctx, f.db)
	if code := sqliteCode(err); code == sqlite3.SQLITE_READONLY || code == sqlite3.SQLITE_CANTOPEN {
		// The file alone tells the whole story only if no log lies beside it.
		if log, err := os.Stat(f.path + "-wal"); errors.Is(err, fs.ErrNotExist) || err == nil && log.Size() == 0 {
			return fn(ctx, f.frozen)
		}
	}
	return err
}

func (f *sqliteFile) write(ctx context.Context, d durability, fn work) error {
	if err := f.prepare(ctx); err != nil {
		return err
	}
	conn, err := f.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	pragma := "PRAGMA synchronous = NORMAL"
	if d == survivesPowerLoss {
		pragma = "PRAGMA synchronous = FULL"
	}
	if _, err := conn.ExecContext(ctx, pragma); err != nil {
		return err
	}
	return transact(ctx, conn, fn)
}

// prepare creates the file and its folder, and turns the log on.
func (f *sqliteFile) prepare(ctx context.Context) error {
	if f.prepared.Load() {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return fmt.Errorf("%w: choose a state folder that can be written", err)
	}
	var foreign bool
	err := f.db.QueryRowContext(ctx,
		`SELECT count(*) > 0 AND sum(name = 'camform_format') = 0 FROM sqlite_schema`).Scan(&foreign)
	if err != nil {
		return err
	}
	if foreign {
		return errors.New("it is another program's database: give the path of a ledger, or of a new file")
	}
	// When two processes do this at once, SQLite fails one without waiting.
	for deadline := time.Now().Add(patience); ; time.Sleep(2 * time.Millisecond) {
		_, err = f.db.ExecContext(ctx, "PRAGMA synchronous = NORMAL; PRAGMA journal_mode = WAL")
		if sqliteCode(err) != sqlite3.SQLITE_BUSY || time.Now().After(deadline) {
			f.prepared.Store(err == nil)
			return err
		}
	}
}

// sqliteCode returns the primary result code of an error from SQLite, else 0.
func sqliteCode(err error) int {
	var cause *sqlite.Error
	if errors.As(err, &cause) {
		return cause.Code() & 0xFF
	}
	return 0
}

func (f *sqliteFile) explain(err error) error {
	var cure string
	switch sqliteCode(err) {
	case sqlite3.SQLITE_FULL:
		cure = "the disk is full: free some space"
	case sqlite3.SQLITE_IOERR:
		cure = "the disk failed or is full: check it and its free space"
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM:
		cure = "the file or its folder is read-only or forbidden: check their permissions, or choose another state folder"
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		cure = "the file is damaged or is not a ledger: restore a copy, or move it away to count wear from zero"
	case sqlite3.SQLITE_BUSY:
		cure = "another program keeps it locked: close that program and try again"
	default:
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return fmt.Errorf("%s: %s (SQLite: %w)", f.path, cure, err)
}

func (f *sqliteFile) close() error {
	return errors.Join(f.db.Close(), f.frozen.Close())
}
