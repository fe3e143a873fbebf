//go:build !linux

package pgtest

import "os/exec"

// command prepares a program to run in dir.
func command(dir, program string, args ...string) (*exec.Cmd, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd, nil
}
