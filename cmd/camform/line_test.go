package main

import (
	"bufio"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/ledger"
)

const lineExample = "../../examples/line"

// lineProcess is a running camform line --json.
type lineProcess struct {
	*exec.Cmd
	scanner io.WriteCloser
	results *bufio.Reader
	// said is its standard error, complete after Wait.
	said strings.Builder
}

func startLine(tb testing.TB, args ...string) *lineProcess {
	tb.Helper()
	p := &lineProcess{Cmd: exec.CommandContext(tb.Context(), filepath.Join(binDir, "camform"), append([]string{"line", "--json"}, args...)...)}
	p.Env = append(os.Environ(), "CAMFORM_LEDGER=")
	p.Stderr = &p.said
	results, err := p.StdoutPipe()
	if err == nil {
		p.scanner, err = p.StdinPipe()
	}
	if err == nil {
		err = p.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = p.Wait() })
	p.results = bufio.NewReader(results)
	return p
}

// expect reads the next line, which must be of this unit and outcome.
func (p *lineProcess) expect(tb testing.TB, unit, outcome string) {
	tb.Helper()
	text, err := p.results.ReadBytes('\n')
	var got struct{ Unit, Outcome string }
	if err != nil || json.Unmarshal(text, &got) != nil || got.Unit != unit || got.Outcome != outcome {
		tb.Fatalf("want %s for %s, got %q (%v)", outcome, unit, text, err)
	}
}

// end waits for the process, and checks its exit code and its summary.
func (p *lineProcess) end(tb testing.TB, code int, summary string) {
	tb.Helper()
	_ = p.Wait()
	if said := p.said.String(); p.ProcessState.ExitCode() != code || !strings.Contains(said, summary) {
		tb.Errorf("want exit code %d and %q, got %v after:\n%s", code, summary, p.ProcessState, said[max(0, len(said)-2000):])
	}
}

func TestLineAnswersEachScanAndEndsOnInterrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an interrupt cannot be sent to one process")
	}
	p := startLine(t, lineExample, "--state-dir", t.TempDir())
	for _, unit := range []string{"1", "002"} {
		fmt.Fprint(p.scanner, unit, "\r")
		p.expect(t, unit, "pass")
	}
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	p.end(t, 0, "2 attempts: 2 passed, 0 failed.")
}

func TestLineOutlivesItsLedger(t *testing.T) {
	state := t.TempDir()
	p := startLine(t, lineExample, "--state-dir", state)
	fmt.Fprintln(p.scanner, "1")
	p.expect(t, "1", "pass")
	db, err := sql.Open("sqlite", filepath.Join(state, "ledger.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for _, step := range []struct{ from, to, unit, outcome string }{{"camform_runs", "away", "2", "fail"}, {"away", "camform_runs", "3", "pass"}} {
		if _, err := db.Exec("ALTER TABLE " + step.from + " RENAME TO " + step.to); err != nil {
			t.Fatal(err)
		}
		fmt.Fprintln(p.scanner, step.unit)
		p.expect(t, step.unit, step.outcome)
	}
	p.scanner.Close()
	p.end(t, 1, "This attempt is not on record")
	if late, err := exec.Command(p.Path, "history", "--unit", "2", "--state-dir", state).Output(); !strings.Contains(string(late), "put on record later") {
		t.Errorf("history: %s (%v)", late, err)
	}
	// A simulated camera has a file once it has been written to.
	if written, _ := filepath.Glob(filepath.Join(state, "simulators", "*.json")); len(written) != 2 {
		t.Errorf("written: %v", written)
	}
}

func TestLineReportsAUnitWhileItsNeighborHangs(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	dir := t.TempDir()
	fixture := fmt.Sprintf(`camera "fixture" {
  for_each = { a = "tcp://%s", b = "sim://b" }
  model    = "stc-hd133dv"
  port     = each.value
  timeout  = "10m"
  image { contrast = 140 }
}`, listener.Addr())
	if err := os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(fixture), 0o644); err != nil {
		t.Fatal(err)
	}
	p := startLine(t, dir, "--state-dir", dir)
	fmt.Fprint(p.scanner, "A\nB\n")
	hanging, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	p.expect(t, "B", "pass")
	hanging.Close()
	p.expect(t, "A", "fail")
	p.scanner.Close()
	p.end(t, 1, "1 passed, 1 failed")
}

func TestLineStationsShareOneLedger(t *testing.T) {
	const stations, units = 8, 10
	path := filepath.Join(t.TempDir(), "ledger.db")
	serial := func(station, unit int) string { return fmt.Sprintf("%02d%03d", station, unit) }
	var lines []*lineProcess
	for s := range stations {
		lines = append(lines, startLine(t, lineExample, "--state-dir", t.TempDir(), "--ledger", path, "--station", fmt.Sprint(s)))
	}
	// Each station has a new camera of its own under the number 0, so all count on the same cells.
	for s, p := range lines {
		fmt.Fprintln(p.scanner, "0")
		for u := range units {
			fmt.Fprintln(p.scanner, serial(s, u))
		}
		p.scanner.Close()
	}
	for s, p := range lines {
		p.expect(t, "0", "pass")
		for u := range units {
			p.expect(t, serial(s, u), "pass")
		}
		p.end(t, 0, "11 passed")
	}

	e, err := engine.Open(t.Context(), engine.Options{Ledger: path, StateDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	book := e.Ledger()
	recorded := map[string]int{}
	for run, err := range book.History(t.Context(), ledger.Filter{Outcome: ledger.Pass}) {
		if err != nil {
			t.Fatal(err)
		}
		recorded[run.Station+"/"+run.Unit]++
	}
	for run, count := range recorded {
		if count != 1 {
			t.Errorf("%s is on record %d times", run, count)
		}
	}
	wear, err := book.Wear(t.Context(), "", 0)
	if err != nil || len(recorded) != stations*(units+1) || len(wear) != stations*units+1 {
		t.Fatalf("%d runs and %d units are on record (%v)", len(recorded), len(wear), err)
	}
	if wear[0].Serial != "0" || wear[0].Most != stations || wear[1].Most != 1 {
		t.Errorf("the most worn units are %+v", wear[:2])
	}
}

// BenchmarkLine takes 10,000 new simulated cameras through one process, and
// compares the second thousand, when the process is warm, with the last.
func BenchmarkLine(b *testing.B) {
	const units, block = 10_000, 1_000
	for b.Loop() {
		p := startLine(b, lineExample, "--state-dir", b.TempDir())
		var times, sizes []float64
		for first := 0; first < units; first += block {
			start := time.Now()
			for u := first; u < first+block; u++ {
				serial := fmt.Sprintf("%07d", u)
				fmt.Fprint(p.scanner, serial, "\r\n")
				p.expect(b, serial, "pass")
			}
			times, sizes = append(times, time.Since(start).Seconds()*1000/block), append(sizes, residentMiB(b, p.Process.Pid))
		}
		p.scanner.Close()
		p.end(b, 0, "10,000 passed")
		b.Logf("for each thousand:\nms/unit %.1f\nMiB     %.1f", times, sizes)
		b.ReportMetric(times[1], "ms/unit-early")
		b.ReportMetric(times[len(times)-1], "ms/unit-late")
		b.ReportMetric(sizes[1], "MiB-early")
		b.ReportMetric(sizes[len(sizes)-1], "MiB-late")
	}
}

func residentMiB(b *testing.B, pid int) float64 {
	var size, resident int
	data, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if err == nil {
		_, err = fmt.Sscan(string(data), &size, &resident)
	}
	if err != nil {
		b.Skipf("a process's memory cannot be read here: %v", err)
	}
	return float64(resident*os.Getpagesize()) / (1 << 20)
}
