package engine

// This file walks the way to a camera, and stops at the first thing that is wrong.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/schema"
)

const (
	// patientTimeout is what a silent camera is given to show that it is only far away.
	patientTimeout = 5 * time.Second
	// slowNetwork is the round trip from which a link is worth a warning.
	slowNetwork = 20 * time.Millisecond
)

// Diagnose checks the way to each camera of cfg. Where a camera answers, it reads
// everything twice and holds that against the model. It changes no setting, and
// records nothing. A camera that stays silent takes about a minute.
func (e *Engine) Diagnose(ctx context.Context, cfg *config.Config) []Diagnosis {
	all := make([]Diagnosis, len(cfg.Cameras))
	result := e.sideBySide(e.tasks(cfg), func(i int, t task) CameraPlan {
		v := e.newVisit(t)
		v.examine(ctx)
		all[i] = v.finish()
		return CameraPlan{}
	})
	for i, c := range result.Cameras {
		if c.Err != nil { // it has no model, and so was not visited
			all[i] = Diagnosis{Name: c.Name, Port: c.Port, Checks: []Check{{"configuration", CheckFailed, c.Error}}}
		}
	}
	return all
}

// DiagnosePort is Diagnose for whichever camera of a built-in model is on a port.
func (e *Engine) DiagnosePort(ctx context.Context, port string) Diagnosis {
	t := task{terms: terms{Camera: config.Camera{Name: "camera", Port: port}}, device: drivers.PortIdentity(port)}
	v := e.newVisit(t)
	defer e.progress(t.Camera.Name, Done, 0)
	e.progress(t.Camera.Name, Reading, 0)
	found, err := v.detect(ctx)
	if err == nil {
		v.family, v.Camera.Baud = found.Models, found.Baud
		v.Camera.Model, err = schema.Builtin(found.Models[0])
	}
	if err == nil {
		v.examine(ctx)
	} else if v.checkPort(err) {
		v.note("answer", CheckFailed, "%s", sentence(err))
	}
	return v.finish()
}

// visit is the work on one Diagnosis.
type visit struct {
	task
	engine *Engine
	result Diagnosis
	trace  strings.Builder
	// family has the models that the camera may be, if it was detected.
	family []string
}

func (e *Engine) newVisit(t task) *visit {
	t.Camera.Timeout = cmp.Or(e.opts.Timeout, t.Camera.Timeout)
	return &visit{task: t, engine: e}
}

func (v *visit) finish() Diagnosis {
	d := v.result
	d.Name, d.Port, d.Unit, d.Trace = v.Camera.Name, v.Camera.Port, v.Camera.Unit, v.trace.String()
	if v.Camera.Model != nil {
		d.Model = v.Camera.Model.Name
	}
	return d
}

// note adds a check, and reports whether the visit goes on.
func (v *visit) note(name string, outcome CheckOutcome, format string, args ...any) bool {
	v.result.Checks = append(v.result.Checks, Check{name, outcome, fmt.Sprintf(format, args...)})
	return outcome != CheckFailed
}

func (v *visit) driverOptions() drivers.Options {
	opts := drivers.Options{Port: v.Camera.Port, Label: v.Camera.Name, Timeout: v.Camera.Timeout, StateDir: v.engine.opts.StateDir, Trace: &v.trace}
	if v.engine.opts.Trace != nil {
		opts.Trace = io.MultiWriter(&v.trace, v.engine.opts.Trace)
	}
	return opts
}

func (v *visit) detect(ctx context.Context) (drivers.Detection, error) {
	return drivers.Detect(ctx, v.driverOptions())
}

// call opens a camera and waits for an answer. It leaves the port open only if one comes.
func (v *visit) call(ctx context.Context, camera config.Camera) (*connection.Reader, error) {
	announce := func(expected time.Duration) { v.engine.progress(camera.Name, Reading, expected) }
	announce(0)
	conn, err := connection.Open(ctx, &camera, v.driverOptions(), announce)
	if err != nil {
		return nil, err
	}
	if err = conn.Probe(ctx); err == nil && conn.Link().Echoes {
		err = errEchoes
	}
	if err != nil {
		_ = conn.Close() // the first failure says more
		return nil, err
	}
	return conn.Reader, nil
}

var errEchoes = fmt.Errorf("%w. camform can tell its own bytes from the camera's only while the line loses none, "+
	"so turn off the echo of the adapter or the serial server", drivers.ErrEcho)

func (v *visit) examine(ctx context.Context) {
	if v.refusal != nil {
		v.note("configuration", CheckFailed, "%s", sentence(v.refusal))
		return
	}
	reader, err := v.call(ctx, v.Camera)
	if !v.checkPort(err) {
		return
	}
	if err != nil {
		v.explainSilence(ctx, err)
		return
	}
	// The link is judged after the reads, which measure it best.
	linkAt := len(v.result.Checks)
	v.checkBaud(reader)
	v.checkFamily()
	if v.checkUnit(ctx, reader) {
		v.checkValues(ctx, reader)
	}
	v.result.Checks = slices.Insert(v.result.Checks, linkAt, v.latency(reader.Link()))
	if err := reader.Close(); err != nil && v.result.Healthy() {
		v.note("answer", CheckFailed, "%s", sentence(err))
	}
}

// checkPort notes the checks that come before any answer, up to the one that err is about.
func (v *visit) checkPort(err error) bool {
	server, simulated := strings.HasPrefix(v.device, "tcp://"), strings.HasPrefix(v.device, "sim://")
	device := "The port exists."
	if server {
		device = "The serial server takes the connection."
	}
	checks := []struct {
		name    string
		cause   error
		applies bool
		passed  string
	}{
		{"device", drivers.ErrPort, true, device},
		{"rights", drivers.ErrRights, !server && !simulated, "You may open it."},
		{"lock", drivers.ErrLocked, true, "No other program holds it."},
		{"telnet", drivers.ErrTelnet, server, "The server speaks the protocol that the address names."},
		{"echo", drivers.ErrEcho, true, "The line does not return what is sent on it."},
	}
	failed := len(checks)
	for i, check := range checks {
		if errors.Is(err, check.cause) {
			failed = i // the other causes are kinds of ErrPort, so the last one that fits is the one
		}
	}
	if failed == len(checks) && err != nil && !isAboutAnswer(err) {
		failed = 0
	}
	for _, check := range checks[:failed] {
		if check.applies {
			v.note(check.name, CheckPassed, "%s", check.passed)
		}
	}
	return failed == len(checks) || v.note(checks[failed].name, CheckFailed, "%s", sentence(err))
}

func isAboutAnswer(err error) bool {
	kinds := []error{drivers.ErrSilent, drivers.ErrGarbled, drivers.ErrWrongModel, drivers.ErrRefused}
	return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
}

// explainSilence finds out what would make a camera answer: another rate, more time, or another protocol.
func (v *visit) explainSilence(ctx context.Context, cause error) {
	camera, m := v.Camera, v.Camera.Model
	answers := func(camera config.Camera) (baud int, link drivers.Link, ok bool) {
		reader, err := v.call(ctx, camera)
		if err != nil {
			return 0, link, false
		}
		defer func() { _ = reader.Close() }()
		return reader.Baud(), reader.Link(), true
	}
	if anyRate := camera; camera.Baud != 0 && len(m.Bauds) > 0 && !errors.Is(cause, drivers.ErrWrongModel) {
		anyRate.Baud = 0
		if baud, _, ok := answers(anyRate); ok && baud != camera.Baud {
			v.note("baud", CheckFailed, "The camera answers at %d baud, not at %d. Write baud = %[1]d in its camera block, or take that line out.", baud, camera.Baud)
			return
		}
	}
	if patient := camera; !errors.Is(cause, drivers.ErrWrongModel) && camera.Timeout < patientTimeout && len(m.Bauds) > 0 {
		patient.Timeout, patient.Baud = patientTimeout, cmp.Or(camera.Baud, m.Bauds[0])
		if _, link, ok := answers(patient); ok {
			needed := max(link.RoundTrip, link.Late, time.Second).Round(time.Second) + time.Second
			v.note("latency", CheckFailed, "The camera answers only if it is given more time. Check the network and the serial server. "+
				"To work over this link as it is, write timeout = %q in the camera block, or use --timeout %[1]s.", max(needed, patientTimeout))
			return
		}
	}
	switch found, err := v.detect(ctx); {
	case err == nil && slices.Contains(found.Models, m.Base):
		v.note("answer", CheckFailed, "The camera answers only now and then. At first: %s", sentence(cause))
	case err == nil:
		v.note("family", CheckFailed, "The camera on this port is a %s, not a %s. Correct the model or the port.", strings.Join(found.Models, " or "), m.Name)
	case errors.Is(cause, drivers.ErrWrongModel):
		v.note("family", CheckFailed, "%s", sentence(cause))
	case len(m.Bauds) == 0:
		v.note("answer", CheckFailed, "%s", sentence(cause))
	default:
		v.note("answer", CheckFailed, "%s More time and the other models' protocols were tried too.", sentence(cause))
	}
}

func (v *visit) latency(link drivers.Link) Check {
	v.result.RoundTrip = link.RoundTrip.Round(100 * time.Microsecond).Seconds()
	measured := fmt.Sprintf("An exchange takes %s longer than its bytes need.", link.RoundTrip.Round(time.Millisecond))
	switch {
	case link.Late > 0:
		return Check{"latency", CheckWarning, fmt.Sprintf("A request had to be repeated: its answer was lost, or took up to %s. "+
			"Check the cable and the network.", link.Late.Round(100*time.Millisecond))}
	case !link.Measured:
		return Check{"latency", CheckSkipped, "No exchange could be timed."}
	case link.Advice != "":
		return Check{"latency", CheckWarning, link.Advice}
	case link.RoundTrip >= slowNetwork && filepath.IsAbs(v.device):
		return Check{"latency", CheckWarning, measured + " That works, but slowly. The time includes the camera's own; another adapter shows whose it is."}
	case link.RoundTrip >= slowNetwork:
		return Check{"latency", CheckWarning, measured + " That works, but slowly. Turn off any delay with which the serial server " +
			"collects bytes (in ser2net, chardelay: false), or run camform nearer to the camera."}
	case link.RoundTrip < time.Millisecond:
		measured = "An exchange takes no longer than its bytes need."
	}
	return Check{"latency", CheckPassed, measured}
}

func (v *visit) checkBaud(reader *connection.Reader) {
	camera, baud := v.Camera, reader.Baud()
	declared := camera.Baud != 0 || slices.ContainsFunc(camera.Settings, func(s config.Setting) bool { return camera.Model.Setting(s.Path).Baud })
	switch {
	case baud == 0:
		return
	case reader.FixedRate():
		v.note("baud", CheckPassed, "The camera answers at the rate that is set on the server.")
		return
	case !declared && baud != camera.Model.Bauds[0]:
		v.note("baud", CheckWarning, "The camera answers at %d baud, which every command must first search for. Write baud = %[1]d in its camera block.", baud)
	default:
		v.note("baud", CheckPassed, "The camera answers at %d baud.", baud)
	}
	v.result.Baud = baud
}

func (v *visit) checkFamily() {
	if m := v.Camera.Model; len(v.family) > 1 {
		v.note("family", CheckPassed, "It is a %s, which the wire cannot tell apart. Its values are checked as those of the %s; --model names another.", strings.Join(v.family, " or "), m.Name)
	} else {
		v.note("family", CheckPassed, "It speaks the protocol of the %s.", m.Name)
	}
}

func (v *visit) checkUnit(ctx context.Context, reader *connection.Reader) bool {
	if v.Camera.Unit == "" {
		return true
	}
	switch who, err := v.engine.identify(ctx, v.task, reader, false); {
	case err != nil:
		return v.note("unit", CheckFailed, "%s", sentence(err))
	case who.stranger:
		return v.note("unit", CheckFailed, "%s Check the cables and the ports. If the camera was replaced, change its unit, or apply with --replaced.", who.describe(v.task))
	case who.expected == "" || who.fingerprint != who.expected:
		return v.note("unit", CheckSkipped, "The ledger has no certain fingerprint of unit %s to compare with.", v.Camera.Unit)
	}
	return v.note("unit", CheckPassed, "Its fingerprint is the one on record for unit %s.", v.Camera.Unit)
}

// sentence gives an error a full stop, and a capital unless it starts with a name such as /dev/ttyUSB0.
func sentence(err error) string {
	text := strings.TrimSuffix(err.Error(), ".") + "."
	if first, _, _ := strings.Cut(text, " "); strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
