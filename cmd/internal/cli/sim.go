package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

type simFlags struct {
	listen, state, powerCycle string
	pace                      bool
	seed                      uint64
	options                   []string
}

func newSimCommand(a *app) *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "sim MODEL",
		Short: "Serve a simulated camera",
		Long: `Sim serves a simulated camera on a new pseudo-terminal, or on a loopback port, until it is
interrupted. The first line of its output is the port to use. The line "power-cycle" on
standard input, or SIGUSR1, switches the camera off and on.`,
		Example: `  camform sim stc-af56 --pace
  camform sim kp-fd30 --listen 127.0.0.1:4001 --state bench.json
  camform sim stc-hd133dv --power-cycle sim://bench`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := a.findModel(args[0])
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("power-cycle") {
				return a.powerCycle(m, f.powerCycle)
			}
			return a.simulate(cmd.Context(), m.Base, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "", "serve on a loopback `HOST:PORT`; port 0 is any free one")
	flags.BoolVar(&f.pace, "pace", false, "let bytes take their time at the baud rate")
	flags.Uint64Var(&f.seed, "seed", 1, "the `number` that decides the unit's own data")
	flags.StringArrayVar(&f.options, "option", nil, "a variant of the hardware, as `NAME=VALUE` (repeatable)")
	flags.StringVar(&f.state, "state", "", "keep the camera's memory in a `file` between runs")
	flags.StringVar(&f.powerCycle, "power-cycle", "", "serve nothing, but switch the camera at `sim://NAME` off and on")
	for _, serving := range []string{"listen", "pace", "seed", "option", "state"} {
		cmd.MarkFlagsMutuallyExclusive("power-cycle", serving)
	}
	return cmd
}

type simDocument struct {
	view.Header
	Model string `json:"model"`
	Port  string `json:"port"`
}

func (a *app) powerCycle(m *schema.Model, port string) error {
	stateDir, err := a.stateDir()
	if err != nil {
		return err
	}
	camera, saver, err := drivers.Simulator(m, port, stateDir)
	if err != nil {
		return err
	}
	camera.PowerCycle()
	if err := saver.Close(); err != nil {
		return err
	}
	return a.view().Show(simDocument{view.Saying("Power-cycled the %s on %s.", m.Name, port), m.Name, port})
}

func (a *app) simulate(ctx context.Context, model string, f simFlags) error {
	camera, err := f.camera(model)
	if err != nil {
		return err
	}
	ctx, stop := untilHangUp(ctx)
	defer stop()
	cycle := func() {
		camera.PowerCycle()
		a.console.Err.Printf("Power-cycled.")
	}
	onPowerSignal(cycle)
	go a.obey(cycle)
	err = f.serve(ctx, camera, func(port string) {
		_ = a.view().Emit(simDocument{view.Saying("%s", port), model, port}) // Main reports lost output
		a.console.Err.Printf(`Serving a simulated %s. Type "power-cycle" to restart it, or Ctrl-C to stop.`, model)
		if m, err := schema.Builtin(model); err == nil && drivers.CheckPort(m, port) != nil {
			a.console.Err.Printf("It is behind a simulated Bus Pirate, so write the port as buspirate://%s", port)
		}
	})
	if err == nil {
		a.reportSimulation(camera)
	}
	return errors.Join(err, f.save(camera))
}

func (f simFlags) camera(model string) (*sim.Camera, error) {
	camera, err := sim.Load(f.state)
	if f.state == "" || errors.Is(err, fs.ErrNotExist) {
		camera, err = sim.New(model, f.seed)
	}
	if err != nil {
		return nil, err
	}
	if camera.Model() != model {
		return nil, fmt.Errorf("%s holds a %s, not a %s: give --state another file", f.state, camera.Model(), model)
	}
	for _, option := range f.options {
		name, value, ok := strings.Cut(option, "=")
		if !ok {
			return nil, fmt.Errorf("--option takes NAME=VALUE, not %q", option)
		}
		if err := camera.Configure(name, value); err != nil {
			return nil, err
		}
	}
	return camera, f.save(camera)
}

func (f simFlags) save(camera *sim.Camera) error {
	if f.state == "" {
		return nil
	}
	return camera.Save(f.state)
}

func (f simFlags) serve(ctx context.Context, camera *sim.Camera, ready func(port string)) error {
	if f.listen == "" {
		return camera.ServePTY(ctx, f.pace, ready)
	}
	host, port, err := net.SplitHostPort(strings.TrimPrefix(f.listen, "tcp://"))
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if err != nil || !net.ParseIP(host).IsLoopback() {
		return fmt.Errorf("--listen takes a loopback address such as 127.0.0.1:4001, not %q", f.listen)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return err
	}
	ready("tcp://" + listener.Addr().String())
	return camera.ServeTCP(ctx, listener, f.pace)
}

// obey reads commands until standard input ends, which leaves the camera running.
func (a *app) obey(cycle func()) {
	for lines := bufio.NewScanner(a.stdin); lines.Scan(); {
		switch line := strings.TrimSpace(lines.Text()); line {
		case "power-cycle":
			cycle()
		case "":
		default:
			a.console.Err.Printf(`The only command is "power-cycle", not %q.`, line)
		}
	}
}

func (a *app) reportSimulation(camera *sim.Camera) {
	writes := 0
	for _, count := range camera.Wear() {
		writes += count
	}
	violations := camera.Violations()
	for _, violation := range violations {
		a.console.Err.Printf("Violation: %s", violation)
	}
	a.console.Err.Printf("Stopped: %s, %s.", view.Count(len(violations), "violation"), view.Count(writes, "EEPROM write"))
}
