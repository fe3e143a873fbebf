// Package pgtest gives tests a real PostgreSQL server of their own, on a
// loopback port and in a temporary folder.
package pgtest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Password is in every URL that this package returns.
const Password = "pgtest-s3cret"

var errNotInstalled = errors.New("no PostgreSQL server is installed (Debian: apt-get install postgresql)")

var (
	shared    server
	start     = sync.OnceValue(shared.start)
	databases atomic.Int64
)

// URL returns the address of a new, empty database, starting the server on
// first use. Where none is installed it skips the test, or fails it if
// CAMFORM_TEST_SERVERS is "required". The package's TestMain must defer Stop.
func URL(t testing.TB) string {
	t.Helper()
	err := start()
	if errors.Is(err, errNotInstalled) && !required() {
		t.Skip(err)
	}
	name := fmt.Sprintf("test%d", databases.Add(1))
	if err == nil {
		err = shared.exec("CREATE DATABASE " + name)
	}
	if err != nil {
		t.Fatal(err)
	}
	return shared.url(name)
}

func required() bool { return os.Getenv("CAMFORM_TEST_SERVERS") == "required" }

// Stop ends the server, if one was started, and removes its files.
func Stop() {
	shared.stop()
	if shared.dir != "" {
		_ = os.RemoveAll(shared.dir) // It is in the temporary folder.
	}
}

type server struct {
	dir, address string
	process      *os.Process
	exited       chan struct{}
}

func (s *server) url(database string) string {
	return fmt.Sprintf("postgres://station:%s@%s/%s?sslmode=disable", Password, s.address, database)
}

func (s *server) exec(statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, s.url("postgres"))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}

func binaries() (string, error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1]), nil
	}
	if initdb, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(initdb), nil
	}
	return "", errNotInstalled
}

func (s *server) start() error {
	bin, err := binaries()
	if err != nil {
		return err
	}
	if s.dir, err = os.MkdirTemp("", "pgtest"); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(s.dir, "password"), []byte(Password), 0o644); err != nil {
		return err
	}
	initdb, err := command(s.dir, filepath.Join(bin, "initdb"), "--pgdata=data", "--username=station",
		"--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync")
	if err != nil {
		return err
	}
	if output, err := initdb.CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, output)
	}
	// Another process can take the free port before the server does.
	for range 3 {
		if err = s.serve(bin); err == nil {
			break
		}
		s.stop()
	}
	return err
}

func freePort() (int, error) {
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return probe.Addr().(*net.TCPAddr).Port, probe.Close()
}

func (s *server) serve(bin string) error {
	port, err := freePort()
	if err != nil {
		return err
	}
	s.address = fmt.Sprint("127.0.0.1:", port)
	postgres, err := command(s.dir, filepath.Join(bin, "postgres"), "-D", "data", "-h", "127.0.0.1", "-p", fmt.Sprint(port),
		"--unix_socket_directories=", "--fsync=off", "--external_pid_file=../pid")
	if err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(s.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	postgres.Stderr = log
	if err := postgres.Start(); err != nil {
		return err
	}
	s.process, s.exited = postgres.Process, make(chan struct{})
	go func() {
		_ = postgres.Wait() // The log says why it ended.
		close(s.exited)
	}()
	if err := s.awaitReady(); err != nil {
		output, _ := os.ReadFile(log.Name())
		return fmt.Errorf("postgres: %w\n%s", err, output)
	}
	return nil
}

// awaitReady connects only once the server has written its pid file, which it
// does when the port is its own.
func (s *server) awaitReady() error {
	for timeout := time.After(time.Minute); ; {
		select {
		case <-s.exited:
			return errors.New("ended at start")
		case <-timeout:
			return errors.New("not ready after a minute")
		case <-time.After(20 * time.Millisecond):
			if _, err := os.Stat(filepath.Join(s.dir, "pid")); err == nil && s.exec("SELECT 1") == nil {
				return nil
			}
		}
	}
}

func (s *server) stop() {
	if s.process == nil {
		return
	}
	if s.process.Signal(os.Interrupt) != nil {
		_ = s.process.Kill() // It has ended already, or this is Windows.
	}
	<-s.exited
	s.process = nil
}
