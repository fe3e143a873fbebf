//go:build linux

// Speed builds camform, measures it against paced simulators, and prints the
// tables of docs/performance.md.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// bench holds what all measurements share.
type bench struct {
	dir, binary string
	runs        int
	models      []string
}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == meterCommand {
		if err := meter(os.Args[2], os.Args[3:]); err != nil {
			log.Fatal(err)
		}
		return
	}
	var b bench
	flag.StringVar(&b.binary, "binary", "", "measure this camform, and build none")
	flag.IntVar(&b.runs, "runs", 3, "runs of a measurement; short ones get more, and those of over 5 s a third")
	models := flag.String("models", "stc-af56,stc-hd133dv,kp-fd30,dxc-990,ss-11rm", "the models to measure")
	parts := flag.String("parts", "apply,fleet,validate", "the tables to print")
	flag.Parse()
	b.models = strings.Split(*models, ",")
	if err := b.run(strings.Split(*parts, ",")); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(names []string) (err error) {
	parts := map[string]func() error{"apply": b.apply, "fleet": b.fleet, "validate": b.validate}
	if b.runs < 1 || slices.ContainsFunc(names, func(name string) bool { return parts[name] == nil }) {
		return fmt.Errorf("-runs must be at least 1, and -parts some of apply, fleet and validate")
	}
	if i := slices.IndexFunc(b.models, func(name string) bool { return families[name].floor == nil }); i >= 0 {
		return fmt.Errorf("there is no benchmark of the model %q; -help lists them", b.models[i])
	}
	if b.dir, err = os.MkdirTemp("", "camform-speed"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if b.binary == "" {
		b.binary = filepath.Join(b.dir, "camform")
		build := exec.Command("go", "build", "-o", b.binary, "github.com/camform/camform/cmd/camform")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
		if err := build.Run(); err != nil {
			return fmt.Errorf("cannot build camform: %w", err)
		}
	}
	for _, name := range names {
		if err := parts[name](); err != nil {
			return err
		}
	}
	return nil
}
