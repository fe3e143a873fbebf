// Picture tunes the simulated camera of examples/quickstart on a pseudo-terminal,
// and saves the screen as docs/tune.svg. Run it from the top of the repository:
//
//	go run ./cmd/internal/picture
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/camform/camform/cmd/internal/termtest"
	"github.com/camform/camform/schema/textfile"
)

// script has the keys to press, each with what the screen then shows.
var script = []struct{ keys, shows string }{
	{"", `exposure.mode +fixed +fixed`},
	{"/exposure.time" + termtest.Enter + "1/500s" + termtest.Enter, `\* exposure.time +1/240s +1/500s`},
	{"/color.red_gain" + termtest.Enter + termtest.ShiftRight, `\* color.red_gain`},
	{"/image.contrast" + termtest.Enter + termtest.ShiftRight + termtest.Right + termtest.Right, `\* image.contrast +150 +168`},
	{termtest.Escape, `3 changes(?s).*gain.digital +\d.*image.pedestal +\d.*color.blue_hue +-?\d.*gamma.mode +\w`},
}

func main() {
	dir, err := os.MkdirTemp("", "picture")
	if err == nil {
		err = errors.Join(take(dir), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func take(dir string) error {
	camform := func(args ...string) *exec.Cmd {
		cmd := exec.Command(filepath.Join(dir, "camform"), args...)
		cmd.Dir, cmd.Env = "examples/quickstart", []string{"TERM=xterm-256color", "CAMFORM_STATE_DIR=" + dir}
		return cmd
	}
	for _, cmd := range []*exec.Cmd{exec.Command("go", "build", "-o", dir, "./cmd/camform"), camform("apply", "--auto-approve")} {
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%v: %w\n%s", cmd.Args, err, output)
		}
	}
	terminal, err := termtest.Start(camform("tune", "left"), 100, 28)
	if err != nil {
		return err
	}
	defer terminal.Close()
	for _, step := range script {
		if err := errors.Join(terminal.Press(step.keys), terminal.Await(step.shows)); err != nil {
			return err
		}
	}
	return textfile.Write("docs/tune.svg", drawing(terminal.Cells()))
}
