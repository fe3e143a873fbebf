package store

import (
	"context"
	"fmt"
	"strings"
)

// migrations[n] takes a ledger from format version n to n+1. A released
// migration never changes: append another, and add its dump to testdata.
var migrations = []string{`
CREATE TABLE camform_format (format_version BIGINT NOT NULL);
INSERT INTO camform_format VALUES (0);

CREATE TABLE camform_runs (
	id          {id},
	command     TEXT NOT NULL,
	camera      TEXT NOT NULL,
	model       TEXT NOT NULL,
	unit        TEXT NOT NULL,
	port        TEXT NOT NULL,
	station     TEXT NOT NULL,
	operator    TEXT NOT NULL,
	started_us  BIGINT NOT NULL,
	finished_us BIGINT,
	outcome     TEXT NOT NULL,
	reason      TEXT NOT NULL,
	version     TEXT NOT NULL,
	config_hash TEXT NOT NULL,
	git_commit  TEXT NOT NULL,
	fingerprint TEXT NOT NULL,
	changed     BOOLEAN NOT NULL,
	connection  TEXT NOT NULL,
	changes     TEXT NOT NULL
);
CREATE INDEX camform_runs_by_unit ON camform_runs (unit, id);

CREATE TABLE camform_journal (
	id      {id},
	run     BIGINT NOT NULL REFERENCES camform_runs (id),
	entries TEXT NOT NULL
);
CREATE INDEX camform_journal_by_run ON camform_journal (run, id);

CREATE TABLE camform_units (
	serial    TEXT NOT NULL,
	model     TEXT NOT NULL,
	port      TEXT NOT NULL,
	last_port TEXT NOT NULL,
	endurance BIGINT NOT NULL DEFAULT 0,
	most      BIGINT NOT NULL DEFAULT 0,
	total     BIGINT NOT NULL DEFAULT 0,
	memos     TEXT NOT NULL DEFAULT '[]',
	wear      TEXT NOT NULL DEFAULT '{}',
	PRIMARY KEY (serial, model, port)
);`,
}

// formatVersion is 0 for an empty database, and an error for a newer format.
func (l *Ledger) formatVersion(ctx context.Context, q querier) (int, error) {
	if !l.current.Load() {
		var tables int
		if err := q.QueryRowContext(ctx, l.dialect.hasFormat).Scan(&tables); err != nil {
			return 0, err
		}
		if tables == 0 {
			return 0, l.backend.confirmEmpty(ctx, q)
		}
	}
	var version int
	err := q.QueryRowContext(ctx, `SELECT coalesce(max(format_version), 0) FROM camform_format`).Scan(&version)
	switch {
	case err != nil:
		return 0, err
	case version < 1:
		return 0, fmt.Errorf("%w: it has no format_version", errDamaged)
	case version > len(migrations):
		return 0, fmt.Errorf("its format_version is %d, but this camform knows only up to %d: install a newer camform",
			version, len(migrations))
	}
	return version, nil
}

// migrate brings the ledger to this build's format, within the caller's transaction.
func (l *Ledger) migrate(ctx context.Context, tx querier) error {
	version, err := l.formatVersion(ctx, tx)
	if err != nil || version == len(migrations) {
		return err
	}
	if _, err := tx.ExecContext(ctx, l.dialect.exclusive); err != nil {
		return err
	}
	// Another station may have done the work while this one waited.
	if version, err = l.formatVersion(ctx, tx); err != nil || version == len(migrations) {
		return err
	}
	for _, migration := range migrations[version:] {
		if _, err := tx.ExecContext(ctx, strings.ReplaceAll(migration, "{id}", l.dialect.id)); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `UPDATE camform_format SET format_version = $1`, len(migrations))
	if err != nil {
		return err
	}
	return l.add(ctx, tx)
}
