// Manpages writes a man page for each command: manpages FOLDER VERSION.
package main

import (
	"log"
	"os"

	"github.com/spf13/cobra/doc"

	"github.com/camform/camform/cmd/internal/cli"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: manpages FOLDER VERSION")
	}
	header := &doc.GenManHeader{Section: "1", Source: "camform " + os.Args[2], Manual: "Camform Manual"}
	if err := doc.GenManTree(cli.Root(), header, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
