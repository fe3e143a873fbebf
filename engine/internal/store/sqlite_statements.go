package store

// SQLite takes longer to parse most of the ledger's statements than to run them,
// so those that come again, as they do for each write and each unit, are kept parsed.

import (
	"context"
	"database/sql"
	"sync"
)

// maxStatements bounds how many texts are remembered. Each filter of a history makes another.
const maxStatements = 64

// statements are those of one database.
type statements struct {
	mu sync.Mutex
	// parsed has nil for a text that was seen but is not parsed.
	parsed map[string]*sql.Stmt
	// repeated are the texts that prepare is to parse.
	repeated map[string]bool
}

// find returns the parsed form of a text, or nil.
func (s *statements) find(query string) *sql.Stmt {
	s.mu.Lock()
	defer s.mu.Unlock()
	statement, seen := s.parsed[query]
	switch {
	case seen && statement == nil:
		s.repeated[query] = true
	case !seen && len(s.parsed) < maxStatements:
		s.parsed[query] = nil
	}
	return statement
}

// prepare parses the texts that have come again. It waits for the database's one
// connection, so it cannot be done within a transaction.
func (s *statements) prepare(ctx context.Context, db *sql.DB) {
	s.mu.Lock()
	repeated := s.repeated
	s.repeated = map[string]bool{}
	s.mu.Unlock()
	for query := range repeated {
		// A text that fails here is run as it is, and reports its error then. The database closes the others.
		if statement, err := db.PrepareContext(ctx, query); err == nil { //nolint:sqlclosecheck // see above
			s.mu.Lock()
			s.parsed[query] = statement
			s.mu.Unlock()
		}
	}
}

// around returns work that runs parsed statements where there are any.
func (s *statements) around(fn work) work {
	return func(ctx context.Context, q querier) error { return fn(ctx, reusing{q, s}) }
}

// reusing is a database or a transaction, with the statements that are parsed for it.
type reusing struct {
	plain      querier
	statements *statements
}

func (r reusing) find(ctx context.Context, query string) *sql.Stmt {
	statement := r.statements.find(query)
	if tx, inTransaction := r.plain.(*sql.Tx); inTransaction && statement != nil {
		return tx.StmtContext(ctx, statement)
	}
	return statement
}

func (r reusing) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	if statement := r.find(ctx, query); statement != nil {
		return statement.ExecContext(ctx, args...)
	}
	return r.plain.ExecContext(ctx, query, args...)
}

func (r reusing) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	if statement := r.find(ctx, query); statement != nil {
		return statement.QueryContext(ctx, args...)
	}
	return r.plain.QueryContext(ctx, query, args...)
}

func (r reusing) QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row {
	if statement := r.find(ctx, query); statement != nil {
		return statement.QueryRowContext(ctx, args...)
	}
	return r.plain.QueryRowContext(ctx, query, args...)
}
