//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"
)

// meterCommand makes this program a small parent for one process. Linux counts
// a parent's peak memory as its child's, and the benchmark's own is large.
const meterCommand = "meter"

// sample is one run of camform, from its start to its exit.
type sample struct {
	Wall, CPU time.Duration
	Peak      int64 // resident bytes
	Output    []byte
}

// meter runs a command no earlier than start, and prints its sample.
func meter(start string, command []string) error {
	at, err := time.Parse(time.RFC3339Nano, start)
	if err != nil {
		return err
	}
	var output bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &output, os.Stderr
	time.Sleep(time.Until(at))
	began := time.Now()
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%w\n%.2000s", err, output.Bytes())
	}
	wall, state := time.Since(began), cmd.ProcessState
	return json.NewEncoder(os.Stdout).Encode(sample{
		Wall: wall, CPU: state.UserTime() + state.SystemTime(),
		Peak: int64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024, Output: output.Bytes(), //nolint:unconvert // 32 bits on some systems
	})
}

// measure runs camform on a configuration, with a new state folder.
func (b *bench) measure(configuration string, start time.Time, args ...string) (sample, error) {
	dir, err := os.MkdirTemp(b.dir, "run")
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(configuration), 0o600)
	}
	if err != nil {
		return sample{}, err
	}
	environment := []string{"CAMFORM_LEDGER=", "CAMFORM_STATE_DIR=" + filepath.Join(dir, "state")}
	return timed(start, environment, slices.Concat([]string{b.binary}, args, []string{dir})...)
}

// timed runs a command no earlier than start, with more variables in its environment.
func timed(start time.Time, environment []string, command ...string) (s sample, err error) {
	self, err := os.Executable()
	if err != nil {
		return s, err
	}
	var diagnostics bytes.Buffer
	cmd := exec.Command(self, append([]string{meterCommand, start.Format(time.RFC3339Nano)}, command...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), environment...), &diagnostics
	output, err := cmd.Output()
	if err != nil {
		return s, fmt.Errorf("%s %s: %w\n%.4000s", filepath.Base(command[0]), command[1], err, diagnostics.Bytes())
	}
	return s, json.Unmarshal(output, &s)
}

// samples are runs of one measurement, the fastest first.
type samples []sample

func repeat(n int, run func() (sample, error)) (samples, error) {
	all := make(samples, n)
	for i := range all {
		var err error
		if all[i], err = run(); err != nil {
			return nil, err
		}
	}
	all.sort()
	return all, nil
}

func (s samples) sort() {
	slices.SortFunc(s, func(a, b sample) int { return cmp.Compare(a.Wall, b.Wall) })
}

func (s samples) median() sample { return s[len(s)/2] }

// wall shows the median time and the best.
func (s samples) wall() string { return fmt.Sprintf("%s (%s)", ms(s.median().Wall), ms(s[0].Wall)) }

func (s samples) peak() int64 {
	return slices.MaxFunc(s, func(a, b sample) int { return cmp.Compare(a.Peak, b.Peak) }).Peak
}
