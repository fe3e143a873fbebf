package pgtest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Bouncer returns the address of a new, empty database behind a PgBouncer in
// transaction mode. All its clients share two connections to the server.
func Bouncer(t testing.TB) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil && !required() {
		t.Skip("PgBouncer is not installed (Debian: apt-get install pgbouncer)")
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(err)
	address, err := url.Parse(URL(t))
	must(err)
	port, err := freePort()
	must(err)
	dir := filepath.Join(shared.dir, fmt.Sprint("bouncer", port))
	must(os.Mkdir(dir, 0o755))
	must(os.WriteFile(filepath.Join(dir, "users"), fmt.Appendf(nil, "%q %q\n", "station", Password), 0o644))
	must(os.WriteFile(filepath.Join(dir, "settings"), fmt.Appendf(nil, `[databases]
* = host=127.0.0.1 port=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
`, address.Port(), port), 0o644))
	bouncer, err := command(dir, program, "--quiet", "settings")
	must(err)
	must(bouncer.Start())
	t.Cleanup(func() {
		_ = bouncer.Process.Kill() // It may have ended already.
		_ = bouncer.Wait()
	})
	address.Host = fmt.Sprint("127.0.0.1:", port)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		conn, err := pgx.Connect(context.Background(), address.String())
		if err == nil || time.Now().After(deadline) {
			must(err)
			must(conn.Close(context.Background()))
			return address.String()
		}
	}
}
