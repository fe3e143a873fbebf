package store

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/camform/camform/engine/internal/pgtest"
	"github.com/camform/camform/engine/ledger"
)

// newRole makes a role with a schema of its own, and returns its name and its address of the database.
func newRole(t *testing.T, admin *Ledger, database *url.URL, prefix string) (role, location string) {
	t.Helper()
	role, u := prefix+"_"+strings.TrimPrefix(database.Path, "/"), *database
	execSQL(t, admin, fmt.Sprintf(`CREATE ROLE %s LOGIN PASSWORD '%s'; CREATE SCHEMA AUTHORIZATION %[1]s`, role, pgtest.Password))
	u.User = url.UserPassword(role, pgtest.Password)
	return role, u.String()
}

func TestSecondRoleGetsNoSecondLedger(t *testing.T) {
	database := newDatabase(t)
	admin := open(t, database.String())
	a, asA := newRole(t, admin, database, "a")
	b, asB := newRole(t, admin, database, "b")
	early := open(t, asB) // while the database is still empty
	store(t, open(t, asA), unitA, Limits{}, cellA)

	wantError(t, early.Begin(t.Context(), &Run{}), `in the schema "`+a+`"`)
	_, err := Open(t.Context(), asB+"&search_path="+a+","+b)
	wantError(t, err, "does not see")
	_, err = Open(t.Context(), asB)
	wantError(t, err, `in the schema "`+a+`"`, `role "`+b+`" does not see`)

	// The statements in the message are the whole cure.
	_, cure, _ := strings.Cut(err.Error(), "let it in: ")
	cure, _, _ = strings.Cut(cure, ". For a separate")
	execSQL(t, admin, cure)
	joined := open(t, asB)
	ok(t, joined.CheckWritable(t.Context(), true))
	store(t, joined, unitA, Limits{}, cellA)
	same(t, mostWorn(t, open(t, asA), unitA), 2)
	same(t, joined.Warnings(), nil)
}

func TestLedgerThatWasAskedForStaysSeparate(t *testing.T) {
	database := newDatabase(t)
	admin := open(t, database.String())
	a, asA := newRole(t, admin, database, "a")
	b, asB := newRole(t, admin, database, "b")
	store(t, open(t, asA), unitA, Limits{}, cellA, cellA)
	asked := open(t, asB+"&options=-c%20search_path%3D"+b)
	store(t, asked, unitA, Limits{}, cellA)
	same(t, asked.Warnings(), nil)

	// Two ledgers that exist both keep working, and say what is wrong with that.
	for location, want := range map[string]int64{asA: 2, asB: 1} {
		l := open(t, location)
		same(t, mostWorn(t, l, unitA), want)
		same(t, strings.Contains(strings.Join(l.Warnings(), ""), "2 ledgers, in the schemas "+a+", "+b), true)
	}
}

func TestEachMissingRightIsFoundBeforeTheFirstRun(t *testing.T) {
	database := newDatabase(t)
	admin := open(t, database.String())
	ok(t, admin.Prepare(t.Context()))
	role, location := newRole(t, admin, database, "r")
	for _, right := range []string{"INSERT ON camform_runs", "UPDATE ON camform_runs", "INSERT ON camform_journal", "INSERT ON camform_units", "UPDATE ON camform_units"} {
		execSQL(t, admin, `GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA public TO `+role+`; REVOKE `+right+` FROM `+role)
		wantError(t, open(t, location).CheckWritable(t.Context(), false), "check this user's rights")
	}
	same(t, history(t, admin, Filter{}), nil)
}

func TestStationThatDoesNotOwnAReleasedLedger(t *testing.T) {
	database := newDatabase(t)
	loadVersion1(t, database.String())
	owner := open(t, database.String())
	role, location := newRole(t, owner, database, "r")
	execSQL(t, owner, `GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA public TO `+role)

	station := open(t, location)
	ok(t, station.CheckWritable(t.Context(), false))
	ok(t, station.Begin(t.Context(), &Run{Unit: "1", Outcome: ledger.Fail, Reason: "no answer; check the cable", Cause: "silent"}))
	same(t, attempts(t, station, Filter{Unit: "1"}, true)[0].Cause, "no answer")
	wantError(t, station.CheckWritable(t.Context(), true), "only the owner")

	ok(t, owner.CheckWritable(t.Context(), true))
	run := runWithSteps()
	ok(t, station.Begin(t.Context(), &run))
	same(t, history(t, station, Filter{ID: run.ID}), []Run{run})
}

func TestBehindPgBouncer(t *testing.T) {
	location := pgtest.Bouncer(t)
	eightStations(t, location, func(l *Ledger, _ string) error {
		for range 5 {
			if err := apply(t.Context(), l, Run{Unit: unitA.Serial}, unitA, []Cell{cellA}, Limits{}); err != nil {
				return err
			}
		}
		return nil
	})
	l := open(t, location)
	same(t, mostWorn(t, l, unitA), 40)
	same(t, len(history(t, l, Filter{Outcome: ledger.Pass})), 40)
	same(t, len(attempts(t, l, Filter{}, true)), 40)
}
