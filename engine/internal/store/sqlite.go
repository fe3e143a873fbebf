package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"math"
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
	hasSteps:  "SELECT count(*) FROM pragma_table_info('camform_runs') WHERE name = 'steps'",
	indexUpTo: math.MaxInt64,
}

// sqliteFile is a ledger in a file. It has a write-ahead log unless it is on a
// network share, where the log's shared memory does not work.
type sqliteFile struct {
	path       string
	real       string // path without symbolic links; the side files lie beside it
	onNetwork  bool
	db         *sql.DB
	readOnly   *sql.DB     // reads through the side files of another user
	frozen     *sql.DB     // reads without side files
	statements statements  // of db
	prepared   atomic.Bool // the file exists, and this process may write it
}

func openSQLite(path string) (*sqliteFile, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, fmt.Errorf("ledger: %w", err)
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	f := &sqliteFile{path: path, real: resolve(path)}
	f.statements.parsed, f.statements.repeated = map[string]*sql.Stmt{}, map[string]bool{}
	f.onNetwork = isOnNetwork(f.real)
	connect := func(options string, idle int) *sql.DB {
		db, failure := sql.Open("sqlite", fmt.Sprintf("%s?_pragma=busy_timeout(%d)&%s", &uri, patience.Milliseconds(), options))
		if err = cmp.Or(err, failure); err == nil {
			// Goroutines queue for one connection much faster than they poll for SQLite's lock.
			db.SetMaxOpenConns(1)
			db.SetMaxIdleConns(idle)
		}
		return db
	}
	f.db = connect("_txlock=immediate&_pragma=foreign_keys(1)&_pragma=fullfsync(1)", 1)
	// Neither of these is used twice: one would keep the owner from tidying up, and the other never notices a change.
	f.readOnly, f.frozen = connect("mode=ro&readonly_shm=1", 0), connect("mode=ro&immutable=1", 0)
	return f, err
}

// resolve follows the symbolic links in as much of an absolute path as exists.
func resolve(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if folder := filepath.Dir(path); folder != path {
		return filepath.Join(resolve(folder), filepath.Base(path))
	}
	return path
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
	case !f.prepared.Load() && (!isOwn(info) && !f.onNetwork || isReadOnly(f.path)):
		return f.readAsGuest(ctx, fn)
	}
	f.statements.prepare(ctx, f.db)
	err = f.statements.around(fn)(ctx, f.db)
	if code := sqliteCode(err); code == sqlite3.SQLITE_READONLY || code == sqlite3.SQLITE_CANTOPEN {
		return f.readAsGuest(ctx, fn) // a read-only folder takes no side files
	}
	return err
}

func (f *sqliteFile) confirmEmpty(context.Context, querier) error { return nil }

func (f *sqliteFile) warnings(context.Context) ([]string, error) {
	if !f.onNetwork {
		return nil, nil
	}
	return []string{"The ledger " + f.path + " is on a network share, where SQLite's locks are not reliable and the file can be damaged. " +
		"Keep it on a local disk, or share a ledger through PostgreSQL, with --ledger postgres://..."}, nil
}

func (f *sqliteFile) write(ctx context.Context, d durability, fn work) error {
	if err := f.prepare(ctx); err != nil {
		return err
	}
	f.statements.prepare(ctx, f.db)
	conn, err := f.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	pragma := "PRAGMA synchronous = NORMAL"
	if d == survivesPowerLoss || f.onNetwork { // without the log, less could damage the file
		pragma = "PRAGMA synchronous = FULL"
	}
	if _, err := conn.ExecContext(ctx, pragma); err != nil {
		return err
	}
	return transact(ctx, conn, f.statements.around(fn))
}

// prepare creates the file and its folder, and chooses its kind of journal.
func (f *sqliteFile) prepare(ctx context.Context) error {
	if f.prepared.Load() {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return fmt.Errorf("%w: choose a state folder that can be written", err)
	}
	if err := f.checkRights(); err != nil {
		return err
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
	journal := "WAL"
	if f.onNetwork {
		journal = "DELETE"
	}
	// When two processes do this at once, SQLite fails one without waiting.
	for deadline := time.Now().Add(patience); ; time.Sleep(2 * time.Millisecond) {
		_, err = f.db.ExecContext(ctx, "PRAGMA synchronous = NORMAL; PRAGMA journal_mode = "+journal)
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
	return errors.Join(f.db.Close(), f.readOnly.Close(), f.frozen.Close())
}
