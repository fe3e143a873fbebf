package store

// PostgreSQL looks tables up along each role's search_path, which starts with
// the role's own schema. Two roles can so end up with a ledger each, and with
// wear counts that are too low in both. This file keeps a database to one ledger.

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// ledgerSchemas lists the schemas that hold a ledger. Every role can read the catalog.
func ledgerSchemas(ctx context.Context, q querier) ([]string, error) {
	scan := func(rows *sql.Rows) (name string, err error) {
		err = rows.Scan(&name)
		return name, err
	}
	return queryAll(ctx, q, scan, `SELECT schemaname::text FROM pg_catalog.pg_tables WHERE tablename = 'camform_format' ORDER BY 1`)
}

// chosenSchemas returns the schemas of a search_path that the URL itself sets.
func chosenSchemas(parameters map[string]string) []string {
	path := parameters["search_path"]
	if _, rest, found := strings.Cut(parameters["options"], "search_path="); found {
		path, _, _ = strings.Cut(rest, " ")
	}
	return strings.FieldsFunc(path, func(r rune) bool { return r == ',' || r == ' ' || r == '"' })
}

// confirmEmpty refuses to take the database for one without a ledger if it has
// one that this role does not see. A URL that names another schema asks for a second one.
func (p *postgres) confirmEmpty(ctx context.Context, q querier) error {
	schemas, err := ledgerSchemas(ctx, q)
	if err != nil || len(schemas) == 0 {
		return err
	}
	var role, current string
	var sees bool
	err = q.QueryRowContext(ctx, `SELECT current_user::text, coalesce(current_schema()::text, ''), (`+postgresDialect.hasFormat+`) > 0`).Scan(&role, &current, &sees)
	if err != nil || sees { // another station has just created it
		return err
	}
	meant := slices.IndexFunc(schemas, func(schema string) bool { return slices.Contains(p.chosen, schema) })
	if meant < 0 && slices.Contains(p.chosen, current) {
		return nil
	}
	schema, role := pgx.Identifier{schemas[max(meant, 0)]}.Sanitize(), pgx.Identifier{role}.Sanitize()
	return fmt.Errorf("the ledger is in the schema %s, which the role %s does not see. An administrator can let it in: "+
		"GRANT USAGE ON SCHEMA %[1]s TO %[2]s; GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA %[1]s TO %[2]s; "+
		"ALTER ROLE %[2]s SET search_path = %[1]s. For a separate ledger, add search_path=SCHEMA to the URL", schema, role)
}

func (p *postgres) warnings(ctx context.Context) (warnings []string, err error) {
	if len(p.chosen) > 0 {
		return nil, nil
	}
	err = p.read(ctx, func(ctx context.Context, q querier) error {
		schemas, err := ledgerSchemas(ctx, q)
		if len(schemas) > 1 {
			warnings = []string{fmt.Sprintf("The database %s holds %d ledgers, in the schemas %s, and each has only a part of the wear counts. "+
				"Give all stations the same one, or add search_path=SCHEMA to the URL if they are meant to be separate.",
				p.redact(p.name), len(schemas), strings.Join(schemas, ", "))}
		}
		return err
	})
	return warnings, err
}
