// Package driver is the contract between the gate and the protocol packages.
// A driver only moves cells; what they mean is in the model.
package driver

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// Driver speaks one protocol to one camera. It is not safe for concurrent use.
//
// Every method returns in bounded time. A cancelled context stops a method
// between exchanges, never inside one or inside a sequence.
type Driver interface {
	// Probe makes sure that a camera of the right family answers. It sends
	// nothing if one already has, and never changes a setting.
	Probe(ctx context.Context) error
	// Read returns the cells of all spans, in order. It retries by itself, and
	// never takes a late or repeated reply for a fresh one.
	Read(ctx context.Context, spans []Span) ([]uint16, error)
	// Write sends a frame. It never repeats what may have been a store: then
	// it returns ErrUnconfirmed, and the caller decides and counts. Every
	// other error means that no part of a store was taken.
	Write(ctx context.Context, frame Frame) error
	// Baud returns the serial rate in use, or 0.
	Baud() int
	// Close leaves the camera in its normal mode, as far as the link allows,
	// and closes the link.
	Close() error
}

// Committer is a Driver whose camera stores all of its live cells at once.
type Committer interface {
	// Commit stores into a bank and waits until that is done. Errors are as for Write.
	Commit(ctx context.Context, bank int) error
}

// Reloader is a Driver whose camera can replace its live cells by the stored ones.
type Reloader interface {
	Reload(ctx context.Context) error
}

// Follower is a Driver whose camera's baud rate is a setting.
type Follower interface {
	// Follow finds the camera again after that setting may have been written:
	// at the new rate, or still at the old one.
	Follow(ctx context.Context, baud int) error
}

// Commander is a Driver with actions that are not writes of cells.
type Commander interface {
	// Command runs an action of kind schema.RunCommand, once, and returns a key
	// of its Results or Failures, a reading in words, or "". Errors are as for Write.
	Command(ctx context.Context, run *schema.Run) (string, error)
}

// Measurer is a Commander with commands that measure something.
type Measurer interface {
	// Measure is Command for an action with Readings, and also returns their values.
	Measure(ctx context.Context, run *schema.Run) (words string, values []float64, err error)
}

// Span is a run of cells to read.
type Span struct {
	schema.Area
	First, Count int
}

// Frame is a run of cells to write. Where a model stores by a flag, a frame
// for a stored area changes the live cell too. A schema.Sequence is always
// one whole Frame.
type Frame struct {
	schema.Area
	First  int
	Values []uint16
}

// Options is what a driver needs besides its link.
type Options struct {
	Model *schema.Model
	// Bauds are the rates to try, in order. The link is open at the first.
	Bauds []int
	// Timeout is how long the camera may take to answer, beyond the time that
	// the bytes need. Zero means the driver's own choice.
	Timeout time.Duration
	// Meter is told how long each exchange takes, and adds the link's share to the timeouts.
	Meter *link.Meter
}

// Costs are a protocol's limits, and its times on one link, for schedules and estimates.
type Costs struct {
	// MaxRead and MaxWrite are the most cells of one Span and one Frame.
	MaxRead, MaxWrite int
	// Reading n cells in one span takes Read + n*ReadCell; writing is alike.
	Read, ReadCell, Write, WriteCell time.Duration
	// Connect is the time of opening and closing.
	Connect, Commit, Reload time.Duration
	// Select is the wait after a write of the live selector. The gate sets it.
	Select time.Duration
	// Adapter says that the camera was found behind an adapter that takes some settings
	// only in certain modes, as a CMA-D3 does. The gate sets it.
	Adapter bool
	// Sequence, if set, returns how many wire frames a schema.Sequence takes, and how long.
	Sequence func(Frame) (int, time.Duration)
}

// The kinds of failure. A port that cannot be used is link.ErrPort.
var (
	// ErrSilent means that nothing answers.
	ErrSilent = errors.New("the camera does not answer")
	// ErrGarbled means that what arrives is not this protocol, or stays damaged.
	ErrGarbled = errors.New("the camera's replies make no sense")
	// ErrWrongModel means that another kind of camera answers.
	ErrWrongModel = errors.New("the camera is another model")
	// ErrRefused means that the camera said no, or stayed busy.
	ErrRefused = errors.New("the camera refused")
	// ErrRestarted means that the camera has lost live values, as it does when its power fails.
	ErrRestarted = errors.New("the camera has restarted")
	// ErrUnconfirmed means that a write was sent and may or may not have been
	// taken. The error may be of another kind as well, such as link.ErrPort.
	ErrUnconfirmed = errors.New("the camera did not confirm a write")
)

// Errorf returns an error of a kind, with a message of its own.
func Errorf(kind error, format string, args ...any) error {
	return &kindError{kind, fmt.Errorf(format, args...)}
}

type kindError struct{ kind, cause error }

func (e *kindError) Error() string   { return e.cause.Error() }
func (e *kindError) Unwrap() []error { return []error{e.kind, e.cause} }

// ByteTime returns how long n bytes take at a baud rate, 8N1.
func ByteTime(n, baud int) time.Duration {
	return time.Duration(n) * 10 * time.Second / time.Duration(baud)
}

// Rates lists baud rates for a message.
func Rates(bauds []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(bauds), "[]"), " ", ", ")
}
