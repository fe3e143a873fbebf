package engine

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// job is the work on one camera.
type job struct {
	*Engine
	policy config.Policy
	// origin returns the configuration's git commit.
	origin func() string
	// began is the start of the call, and started that of this job.
	began, started time.Time

	index  int
	camera *config.Camera
	result *CameraPlan
	resend bool
	// portIdentity is looked up once, since that may mean a search for the device.
	portIdentity string

	readTime time.Duration
	planned  *planner.Plan
	// memos is what is known of the unit now; the other two are as the ledger has them.
	memos, unitMemos, portMemos planner.Memos
}

// visit runs work for each camera of cfg. One that is not valid, or shares its
// port, has failed before its work starts.
func (e *Engine) visit(cfg *config.Config, work func(*job)) *Plan {
	plan := &Plan{
		FormatVersion: FormatVersion, Cameras: make([]CameraPlan, len(cfg.Cameras)),
		policy: cfg.Policy, gitCommit: e.commits.start(cfg.Dir),
	}
	onPort, identities := map[string]int{}, make([]string, len(cfg.Cameras))
	for i := range cfg.Cameras {
		camera := &cfg.Cameras[i]
		plan.Cameras[i] = newCameraPlan(camera)
		identities[i] = drivers.PortIdentity(camera.Port)
		if first, taken := onPort[identities[i]]; taken && camera.Model != nil {
			err := fmt.Errorf("the cameras %q and %q are on one port, %s", cfg.Cameras[first].Name, camera.Name, camera.Port)
			plan.Cameras[first].fail(err)
			plan.Cameras[i].fail(err)
		} else if camera.Model != nil {
			onPort[identities[i]] = i
		}
	}
	began := time.Now()
	e.each(len(cfg.Cameras), func(i int) {
		j := &job{
			Engine: e, policy: cfg.Policy, origin: plan.gitCommit, began: began, started: time.Now(),
			index: i, camera: &cfg.Cameras[i], result: &plan.Cameras[i], resend: e.opts.Resend, portIdentity: identities[i],
		}
		if j.camera.Model == nil {
			j.result.fail(errors.New("it has no model"))
		} else {
			j.result.fail(j.camera.Validate())
			work(j)
		}
		e.progress(j.camera.Name, Done, 0)
	})
	return plan
}

// withReader runs use with the reading half of the camera's driver.
func (j *job) withReader(ctx context.Context, use func(*drivers.Reader) error) {
	with(ctx, j, drivers.OpenReader, use)
}

// withCamera runs use with the whole driver, behind its gate.
func (j *job) withCamera(ctx context.Context, use func(*drivers.Camera) error) {
	with(ctx, j, drivers.Open, use)
}

func with[T interface{ Close() error }](ctx context.Context, j *job, open func(context.Context, drivers.Options) (T, error), use func(T) error) {
	if j.result.Err != nil {
		return
	}
	err := ctx.Err()
	if err == nil {
		j.progress(j.camera.Name, Reading, 0)
		var connection T
		if connection, err = open(ctx, j.driverOptions()); err == nil {
			err = use(connection)
			defer func() { j.result.fail(connection.Close()) }()
		}
	}
	if errors.Is(err, context.Canceled) {
		err = interrupted{err}
	}
	j.result.fail(err)
}

type interrupted struct{ cause error }

func (interrupted) Error() string   { return "interrupted" }
func (i interrupted) Unwrap() error { return i.cause }

func (j *job) driverOptions() drivers.Options {
	c := j.camera
	return drivers.Options{
		Model: c.Model, Port: c.Port, Bauds: bauds(c), Timeout: c.Timeout, AllowCalibration: c.AllowCalibration,
		StateDir: j.opts.StateDir, Trace: j.opts.Trace, Label: c.Name,
	}
}

// bauds returns the rates to try. A declared rate of the link is among them,
// since an earlier apply has moved the camera there.
func bauds(c *config.Camera) []int {
	var rates []int
	add := func(rate int) {
		if rate > 0 && !slices.Contains(rates, rate) {
			rates = append(rates, rate)
		}
	}
	add(c.Baud)
	for _, declared := range c.Settings {
		if s := c.Model.Setting(declared.Path); s.Baud {
			p, _ := s.Encode(declared.Value, nil)
			add(s.Rate(p))
		}
	}
	if c.Baud == 0 {
		for _, rate := range c.Model.Bauds {
			add(rate)
		}
	}
	return rates
}

// read reads those of cells that are not yet known, in the least time.
func (j *job) read(ctx context.Context, reader *drivers.Reader, cells []schema.Cell) error {
	spans, expected := planner.Spans(cells, reader.Memory(), reader.Costs())
	if len(spans) > 0 && j.planned == nil {
		j.progress(j.camera.Name, Reading, expected)
	}
	if err := reader.Read(ctx, spans); err != nil {
		return err
	}
	// The first read may have found another baud rate.
	costs := reader.Costs()
	for _, span := range spans {
		j.readTime += costs.Read + time.Duration(span.Count)*costs.ReadCell
	}
	return nil
}

// readAll reads in rounds, since a selector decides which bank is needed next.
// Even where nothing is, it makes sure that the camera answers.
func (j *job) readAll(ctx context.Context, reader *drivers.Reader, needs func() []schema.Cell) error {
	for {
		known := len(reader.Memory())
		if err := j.read(ctx, reader, needs()); err != nil {
			return err
		}
		if len(reader.Memory()) == known {
			return reader.Probe(ctx)
		}
	}
}

// fingerprint hashes the per-unit data, on a model that has any.
func (j *job) fingerprint(ctx context.Context, reader *drivers.Reader) error {
	var cells []schema.Cell
	for _, z := range j.camera.Model.Zones {
		area := z.LiveArea()
		if j.camera.Model.Store == schema.StoreSeparate {
			area = z.StoredArea(0)
		}
		for _, address := range z.Fingerprint {
			cells = append(cells, schema.Cell{Area: area, Address: address})
		}
	}
	if err := j.read(ctx, reader, cells); err != nil || len(cells) == 0 {
		return err
	}
	var data []byte
	for _, cell := range cells {
		data = binary.BigEndian.AppendUint16(data, reader.Memory()[cell])
	}
	sum := sha256.Sum256(data)
	j.result.Fingerprint = hex.EncodeToString(sum[:8])
	return nil
}

func (j *job) declares(s *schema.Setting) bool {
	return slices.ContainsFunc(j.camera.Settings, func(declared config.Setting) bool { return j.camera.Model.Setting(declared.Path) == s })
}
