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
	"time"
)

// bench holds what all measurements share.
type bench struct {
	// binary is camform, and bare the client that only replays bytes.
	dir, binary, bare string
	roundTrips        []time.Duration
	runs              int
	models            []string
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
	roundTrips := flag.String("round-trips", "0ms,16ms,100ms", "the links to apply over")
	flag.Parse()
	for text := range strings.SplitSeq(*roundTrips, ",") {
		roundTrip, err := time.ParseDuration(text)
		if err != nil || roundTrip < 0 {
			log.Fatalf("-round-trips takes times such as 16ms, not %q", text)
		}
		b.roundTrips = append(b.roundTrips, roundTrip)
	}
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
	if b.bare, err = b.build("cmd/internal/speed/bare"); err == nil && b.binary == "" {
		b.binary, err = b.build("cmd/camform")
	}
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := parts[name](); err != nil {
			return err
		}
	}
	return nil
}

// build compiles a program of this module as a release does, and returns its path.
func (b *bench) build(folder string) (string, error) {
	program := filepath.Join(b.dir, filepath.Base(folder))
	build := exec.Command("go", "build", "-o", program, "github.com/camform/camform/"+folder)
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return "", fmt.Errorf("cannot build %s: %w", folder, err)
	}
	return program, nil
}
