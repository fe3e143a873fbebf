// Camform configures industrial cameras from HCL files.
package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/camform/camform/cmd/internal/cli"
)

func main() {
	delayFirstCollection()
	os.Exit(cli.Main(os.Args[1:]))
}

// delayFirstCollection lets the heap reach 32 MB in place of 4, so that a short
// command collects no garbage at all. Later collections are paced as usual.
func delayFirstCollection() {
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
