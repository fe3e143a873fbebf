// Camform configures industrial cameras from HCL files.
package main

import (
	"os"

	"github.com/camform/camform/cmd/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
