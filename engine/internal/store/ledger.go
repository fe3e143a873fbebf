// Package store keeps the ledger, in SQLite or PostgreSQL, with one body of
// code. Package ledger has its public types and says what it holds.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/camform/camform/engine/ledger"
)

// The public types, under their own names.
//
//nolint:revive // each is documented in package ledger
type (
	Cell       = ledger.Cell
	CellWear   = ledger.CellWear
	Change     = ledger.Change
	Entry      = ledger.Entry
	Filter     = ledger.Filter
	LimitError = ledger.LimitError
	Run        = ledger.Run
	Unit       = ledger.Unit
	UnitWear   = ledger.UnitWear
)

// patience bounds the wait for a server, or for another process's lock.
const patience = 15 * time.Second

// A Ledger is safe for concurrent use, also by several processes.
type Ledger struct {
	backend  backend
	dialect  dialect
	current  atomic.Bool // the tables were seen to exist in this build's format
	added    atomic.Bool // they were seen to have the additions
	adding   sync.Once
	warnings []string
}

// A backend is what SQLite and PostgreSQL do differently, apart from a dialect.
type backend interface {
	// read calls fn, perhaps twice, or not at all if there is nothing to read.
	read(ctx context.Context, fn work) error
	// write calls fn in a transaction, which is committed if fn succeeds.
	write(ctx context.Context, d durability, fn work) error
	// confirmEmpty is called where no tables are seen, and fails if that would hide a ledger.
	confirmEmpty(ctx context.Context, q querier) error
	// warnings says what is unsafe about the ledger's place.
	warnings(ctx context.Context) ([]string, error)
	// explain names the ledger and the likely cure, and never a password.
	explain(err error) error
	close() error
}

// A dialect holds the pieces of SQL that the two databases do not share.
type dialect struct {
	id        string // the type of a key that counts up by itself
	now       string // Unix time by the database's clock, which all stations share
	hasFormat string // counts the tables named camform_format
	hasSteps  string // counts the columns of camform_runs named steps
	exclusive string // keeps other migrations out until the transaction ends
	impatient string // makes the statements that follow give up rather than hold up other stations
	indexUpTo int64  // the most runs that are indexed without being asked, since stations wait meanwhile
}

type durability int

const (
	survivesKill durability = iota
	survivesPowerLoss
)

type work func(ctx context.Context, q querier) error

type querier interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// notAPath matches URLs, user:password@host and key=value strings, but no drive letter.
var notAPath = regexp.MustCompile(`://|^\W?[\w+.-]{2,}:|^\w:[^\\/].*@|^\W?[\w ]+=|(?i:password)\s*=`)

// Open opens the ledger at a postgres:// or postgresql:// URL, or in the SQLite
// file at a path. Nothing is created before the first write: until then every
// read is empty. A file can also be read in a read-only folder.
func Open(ctx context.Context, location string) (*Ledger, error) {
	l := &Ledger{}
	var err error
	trimmed := strings.TrimSpace(location)
	scheme, rest, isURL := strings.Cut(trimmed, "://")
	switch {
	case isURL && (strings.EqualFold(scheme, "postgres") || strings.EqualFold(scheme, "postgresql")):
		l.dialect = postgresDialect
		l.backend, err = openPostgres(rest)
	case trimmed == "" || notAPath.MatchString(trimmed):
		err = errors.New("the ledger's location is neither a file nor a PostgreSQL URL: " +
			"give a path, or postgres://USER@HOST/DATABASE")
	default:
		l.dialect = sqliteDialect
		l.backend, err = openSQLite(location)
	}
	if err != nil {
		return nil, err
	}
	err = l.read(ctx, func(ctx context.Context, q querier) error {
		added, err := l.hasAdditions(ctx, q)
		l.added.Store(added)
		return err
	})
	if err == nil {
		l.warnings, err = l.backend.warnings(ctx)
		err = l.explain(err)
	}
	if err != nil {
		_ = l.backend.close() // The first error says more.
		return nil, err
	}
	return l, nil
}

// Prepare creates the ledger or brings it up to date, as the first write
// otherwise does. A caller that is sure to write can have it done meanwhile.
func (l *Ledger) Prepare(ctx context.Context) error {
	if l.current.Load() {
		return nil
	}
	return l.write(ctx, survivesKill, func(context.Context, querier) error { return nil })
}

// CheckWritable tries each kind of statement that a run needs, on no row.
func (l *Ledger) CheckWritable(ctx context.Context, steps bool) error {
	return l.write(ctx, survivesKill, func(ctx context.Context, tx querier) error {
		_, err := tx.ExecContext(ctx, `
			INSERT INTO camform_runs SELECT * FROM camform_runs WHERE false;
			INSERT INTO camform_journal SELECT * FROM camform_journal WHERE false;
			INSERT INTO camform_units SELECT * FROM camform_units WHERE false;
			UPDATE camform_runs SET outcome = outcome WHERE false;
			UPDATE camform_units SET wear = wear WHERE false`)
		if err != nil || !steps {
			return err
		}
		if added, err := l.hasAdditions(ctx, tx); err != nil || added {
			return err
		}
		return errNoAdditions
	})
}

// Warnings says what is unsafe about the ledger's place.
func (l *Ledger) Warnings() []string { return l.warnings }

// Close releases the ledger's connections.
func (l *Ledger) Close() error {
	return l.explain(l.backend.close())
}

// Shared reports whether the ledger is on a server, where other stations may use it.
func (l *Ledger) Shared() bool {
	_, shared := l.backend.(*postgres)
	return shared
}

// read calls fn unless the ledger is still empty. It may call it again after a failure.
func (l *Ledger) read(ctx context.Context, fn work) error {
	outdated := false
	err := l.backend.read(ctx, func(ctx context.Context, q querier) error {
		if !l.current.Load() {
			version, err := l.formatVersion(ctx, q)
			if err != nil || version < len(migrations) {
				outdated = version > 0
				return err
			}
			l.current.Store(true)
		}
		return fn(ctx, q)
	})
	if err == nil && outdated {
		return l.write(ctx, survivesPowerLoss, fn)
	}
	return l.explain(err)
}

// write calls fn in one transaction. It checks the format every time, since
// another station may upgrade the ledger in the middle of a shift.
func (l *Ledger) write(ctx context.Context, d durability, fn work) error {
	l.tryToAdd(ctx)
	err := l.backend.write(ctx, d, func(ctx context.Context, q querier) error {
		if err := l.migrate(ctx, q); err != nil {
			return err
		}
		return fn(ctx, q)
	})
	if err == nil {
		l.current.Store(true)
	}
	return l.explain(err)
}

func (l *Ledger) explain(err error) error {
	var limit *LimitError
	if err == nil || errors.As(err, &limit) {
		return err
	}
	return fmt.Errorf("ledger %w", l.backend.explain(err))
}

// transact reads committed data whatever the server's default, so that a
// statement that waited for a lock sees what the holder wrote.
func transact(ctx context.Context, conn *sql.Conn, fn work) error {
	tx, err := conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return err
	}
	if err := fn(ctx, tx); err != nil {
		_ = tx.Rollback() // A connection that cannot roll back is dropped, which does the same.
		return err
	}
	return tx.Commit()
}

// queryAll returns every row of a query, so that no connection stays in use.
func queryAll[T any](ctx context.Context, q querier, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, rows.Err()
}
