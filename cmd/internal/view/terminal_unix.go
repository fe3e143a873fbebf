//go:build unix

package view

import (
	"os"
	"syscall"
)

// errHungUp is what writing gives once a terminal has hung up.
const errHungUp = syscall.EIO

func enableANSI(*os.File) bool { return true }
