package store

import (
	"context"
	"errors"
	"net"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/camform/camform/engine/internal/pgtest"
	"github.com/camform/camform/engine/ledger"
)

// A relay stands in for a network that can start to lose everything.
type relay struct {
	address string
	silent  atomic.Bool
}

// newRelay forwards to target. With no target it hangs up on every caller.
func newRelay(t *testing.T, target string) *relay {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	ok(t, err)
	r := &relay{address: listener.Addr().String()}
	context.AfterFunc(t.Context(), func() { listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			if target == "" {
				client.Close()
			} else if server, err := net.Dial("tcp", target); err == nil {
				context.AfterFunc(t.Context(), func() { client.Close() })
				go r.forward(client, server)
				go r.forward(server, client)
			}
		}
	}()
	return r
}

func (r *relay) forward(from, to net.Conn) {
	defer to.Close()
	buffer := make([]byte, 4096)
	for {
		n, err := from.Read(buffer)
		if err == nil && !r.silent.Load() {
			_, err = to.Write(buffer[:n])
		}
		if err != nil {
			return
		}
	}
}

func newDatabase(t *testing.T) *url.URL {
	u, err := url.Parse(pgtest.URL(t))
	ok(t, err)
	return u
}

func TestServerThatHangsMidRun(t *testing.T) {
	u := newDatabase(t)
	r := newRelay(t, u.Host)
	u.Host = r.address
	l := open(t, u.String())
	run, server := begin(t, l), l.backend.(*postgres)
	b := Batch{Run: run.ID, Unit: unitA, Stores: []Cell{cellA}}

	server.timeout = 200 * time.Millisecond
	err := l.write(t.Context(), survivesPowerLoss, func(context.Context, querier) error {
		r.silent.Store(true) // Only the commit is left.
		return nil
	})
	wantError(t, err, "no answer")
	r.silent.Store(true) // Also if a busy machine timed out before that.
	var calls sync.WaitGroup
	errs := make([]error, 3*connectionsPerStation)
	for i := range errs {
		calls.Go(func() { errs[i] = l.Record(t.Context(), b) })
	}
	calls.Wait()
	run.Outcome = ledger.Fail
	_, err = l.MostWorn(t.Context(), unitA)
	for _, err := range append(errs, err, l.Finish(t.Context(), run, unitA, nil, Memos{})) {
		wantError(t, err, r.address, "no answer")
	}

	r.silent.Store(false)
	server.timeout = patience
	ok(t, l.Record(t.Context(), b))
	same(t, mostWorn(t, l, unitA), 1)
}

func TestServerThatIsSilentFromTheStart(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	ok(t, err)
	defer listener.Close()
	location := "postgres://u@" + listener.Addr().String() + "/db?connect_timeout=1&sslmode=disable"
	_, err = Open(t.Context(), location)
	wantError(t, err, listener.Addr().String(), "cannot be reached")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Open(ctx, location)
	same(t, errors.Is(err, context.Canceled), true)
}

func TestReadOnlyDatabase(t *testing.T) {
	u := newDatabase(t)
	store(t, open(t, u.String()), unitA, Limits{}, cellA)
	l := open(t, u.String()+"&default_transaction_read_only=on")
	same(t, mostWorn(t, l, unitA), 1)
	wantError(t, l.Begin(t.Context(), &Run{}), "read-only", "rights")
}

func wantNoPassword(t *testing.T, location, want string) {
	t.Helper()
	_, err := Open(t.Context(), location)
	wantError(t, err, want)
	for ; err != nil; err = errors.Unwrap(err) {
		if strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: the password is in %q", location, err)
		}
	}
}

func TestBadLocationsHideThePassword(t *testing.T) {
	address := newRelay(t, "").address
	for want, locations := range map[string][]string{
		"cannot be reached": {
			"postgres://u:s3cret@HOST/db", " PostgreSQL://u:s3cret@HOST/db\r\n", "postgres://u@HOST/db?password=s3cret",
			"postgres://s3cret:%733cret@HOST/s3cret",
		},
		"URL is not valid": {
			"postgres://u:s3cret%zz@HOST/db", "postgres://HOST/s3cret@HOST/db", "postgres://u:a@s3cret@HOST/db",
			"postgres://HOST#s3cret@HOST/db", "postgres://HOST?s3cret@HOST/db", "postgres://u:s3cret@HOSTx/db",
			"postgres://u@HOST/db?password=s3cret&sslmode=no", "postgres://u@HOST/db&password=s3cret",
		},
		"cannot be read": {"postgres://u:s3cret@HOST/db?sslmode=verify-full&sslrootcert=testdata/missing.pem"},
		"neither a file nor": {
			"", "mysql://u:s3cret@HOST/db", "postgres:/u:s3cret@HOST/db", "u:s3cret@HOST/db", "'postgres://u:s3cret@HOST'",
			"host=HOST password=s3cret", "User Id=u;Pwd=s3cret", "jdbc:postgresql://HOST/db?password=s3cret",
		},
	} {
		for _, location := range locations {
			wantNoPassword(t, strings.ReplaceAll(location, "HOST", address), want)
		}
	}
}

func TestRefusedLoginsHideThePassword(t *testing.T) {
	u := newDatabase(t)
	wantNoPassword(t, u.String()+"&s3cret=1", "URL is not valid")
	wantNoPassword(t, strings.Replace(u.String(), u.Path+"?", "/missing?", 1), "does not exist")
	wantNoPassword(t, strings.Replace(u.String(), pgtest.Password, "wrong-s3cret", 1), "check the user, the password")
}
